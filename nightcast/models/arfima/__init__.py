"""The exact likelihood of a long-memory cycle, for the classical model."""
