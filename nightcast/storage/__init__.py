"""The DuckDB warehouse and its published snapshot. All SQL is here."""
