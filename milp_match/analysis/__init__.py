"""The public functions: from a Market to a result."""
