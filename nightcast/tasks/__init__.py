"""Prefect tasks: one per source pull or batch of series."""
