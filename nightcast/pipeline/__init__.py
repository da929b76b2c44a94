"""What a run does, as plain functions. The flows and tasks only orchestrate these."""
