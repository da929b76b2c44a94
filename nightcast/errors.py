"""Expected failures. Each message gives the cause and the cure, and is shown with no traceback."""


class NightcastError(Exception):
    """A failure that the user can act on."""


class ConfigError(NightcastError, ValueError):
    """Bad usage or a bad config, found before anything is touched."""


class DataError(NightcastError, ValueError):
    """Data that cannot be read as a series."""


class ModelError(NightcastError, ValueError):
    """A model that cannot be fitted to this series as asked."""


class RefusedError(ModelError):
    """A request that no model could meet, so that a fallback would only hide the mistake."""


# What a model's own arithmetic can raise, ModelError included. Anything else, such as MemoryError,
# is a fault of the machine: a failure to try again, and never grounds for a fallback.
NUMERICAL_FAILURES = (ArithmeticError, LookupError, ValueError)


class SourceError(NightcastError):
    """A provider did not deliver, and asking again would not help."""


class TransientSourceError(SourceError):
    """A provider did not deliver, but may on another try."""


class StorageError(NightcastError):
    """The database cannot be read or written."""
