"""The text formats of the research literature, each of which holds a whole market."""
