"""What the public functions return. Every figure here is the checker's."""
