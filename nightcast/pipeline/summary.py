"""What a run did."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from nightcast.phrases import some_of


@dataclass(frozen=True)
class RunSummary:
    """A published run.

    `failed` and `stale` give the cause for each such series, `caveats` what its data or its new fit
    warn of, and `alerts` those that this run opened. `warnings` concern the run as a whole.
    """

    run_id: int
    database: Path
    as_of: dt.date | None
    series: tuple[str, ...] = field(repr=False)
    series_fitted: int
    series_reused: int
    failed: Mapping[str, str]
    stale: Mapping[str, str]
    caveats: Mapping[str, str]
    warnings: tuple[str, ...]
    alerts: Mapping[str, str]

    @property
    def series_failed(self) -> int:
        return len(self.failed)

    @property
    def status(self) -> str:
        return "partial" if self.failed else "ok"

    @property
    def troubles(self) -> list[str]:
        return [*by_cause(self.failed, "failed. "), *by_cause(self.stale, "stale. ")]

    @property
    def headline(self) -> str:
        stale = f", {len(self.stale)} stale" if self.stale else ""
        return (
            f"Run {self.run_id}: {self.series_fitted} series fitted, {self.series_reused} reused, "
            f"{self.series_failed} failed{stale}."
        )


def by_cause(causes: Mapping[str, str], label: str = "") -> list[str]:
    """A line for each distinct cause, naming its first few series."""
    sharing: dict[str, list[str]] = {}
    for series_id, cause in causes.items():
        sharing.setdefault(cause, []).append(series_id)
    return [f"{some_of(names)}: {label}{cause}" for cause, names in sharing.items()]
