"""The Python interface: pandas in and pandas out, with no flow and no database."""
