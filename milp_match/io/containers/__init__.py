"""From bytes or Python objects to grids of text. Nothing here knows how lists are laid out."""
