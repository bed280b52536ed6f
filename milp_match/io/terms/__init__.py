"""What the text in a header or a cell means."""
