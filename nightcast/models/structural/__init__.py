"""The default for weekly and daily data: a structural model with shrunken calendar effects."""
