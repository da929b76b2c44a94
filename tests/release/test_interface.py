"""Whatever a program could use in the release is still there. `test_stored` has the views."""

import json
from pathlib import Path

import pytest

from benchmarks.release import TODAY

# Were the reading to miss these, the comparison would prove nothing.
LANDMARKS = {
    "command_line": {"--version", "run --as-of", "sql --format json", "forecast --month-first"},
    "config": {".schedule.cron", ".series.*.events.*.end", ".defaults.models.*.method = css"},
    "python": {
        "nightcast.forecast: model at 2",
        "nightcast.run: offline defaults to False",
        "theory.simulate: seed by name",
        "result.update: new_observations at 0",
        "result.table: series_id at 0",
    },
}


def interface_of(checkout):
    interface = json.loads(checkout.python(Path(__file__).with_name("interface.py")))
    assert Path(interface["package"]).is_relative_to(checkout.folder)
    return interface


@pytest.fixture(scope="module")
def interfaces(release):
    return interface_of(release), interface_of(TODAY)


@pytest.mark.parametrize("part", LANDMARKS)
def test_nothing_released_is_gone(interfaces, part):
    released, today = (set(interface[part]) for interface in interfaces)
    assert LANDMARKS[part] <= released
    assert sorted(released - today) == []
