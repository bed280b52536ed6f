"""Files in, files out. All tolerance for messy input lives here."""
