"""Where series come from: one module per provider, and the file reader."""
