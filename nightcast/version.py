"""The versions of the package and of its numbers."""

__version__ = "0.2.0"

# Part of every stored result's key. Raise it when the same data and settings give other numbers.
ENGINE_VERSION = 11
