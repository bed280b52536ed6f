"""Results for people: in the terminal, in a notebook, and as a page."""
