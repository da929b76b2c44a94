"""The Prefect flow, the server that it runs on, and the schedule."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from nightcast.flows.nightly import nightly_run

__all__ = ["nightly_run"]


def __getattr__(name: str) -> object:
    """Prefect reads its settings on import, so it is imported only once they are in place."""
    if name != "nightly_run":
        raise AttributeError(f"module 'nightcast.flows' has no attribute {name!r}")
    from nightcast.flows.session import turn_off_telemetry

    turn_off_telemetry()
    from nightcast.flows.nightly import nightly_run

    return nightly_run
