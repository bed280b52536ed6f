"""The ways in which lists are laid out."""
