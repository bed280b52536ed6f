"""The classic methods. They use no solver, and break ties by a seeded lottery."""
