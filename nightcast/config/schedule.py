"""When `nightcast schedule` runs."""

import datetime as dt
import zoneinfo

from cronsim import CronSim, CronSimError
from pydantic import field_validator

from nightcast.config.spelling import nearest, shown
from nightcast.config.table import Table

_SHORTHANDS = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
}


class Schedule(Table):
    """When `nightcast schedule` runs the config."""

    cron: str = "0 2 * * *"
    """Minute, hour, day of the month, month and day of the week."""
    timezone: str = "UTC"
    """The IANA time zone of `cron`, such as "America/Chicago"."""

    @field_validator("cron")
    @classmethod
    def _fires(cls, cron: str) -> str:
        fields = _SHORTHANDS.get(cron.strip().lower(), cron).split()
        try:
            # Prefect reads a sixth field as seconds; cronsim expects them first.
            CronSim(" ".join(fields[5:] + fields[:5]), dt.datetime(2000, 1, 1))
        except CronSimError as error:
            raise ValueError(
                f"{shown(cron)} is not a cron line ({str(error).lower()}). Give minute, hour, day, "
                'month and weekday: "0 2 * * *" is 02:00 every day.'
            ) from None
        return " ".join(fields)

    @field_validator("timezone")
    @classmethod
    def _exists(cls, timezone: str) -> str:
        zones = {zone.lower(): zone for zone in sorted(zoneinfo.available_timezones())}
        typed = timezone.strip().lower().replace(" ", "_")
        if typed in zones:
            return zones[typed]
        by_city = {name.rpartition("/")[2]: zone for name, zone in zones.items()}
        match = by_city.get(typed) or nearest(typed, zones.values())
        cure = f'Did you mean "{match}"?' if match else 'Use a name such as "America/Chicago".'
        raise ValueError(f"{shown(timezone)} is not a time zone. {cure}")
