"""Goals and the frontier. Start at ``loop``."""
