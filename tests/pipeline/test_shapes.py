"""Awkward series go from a file to the views and the report."""

import json

import pandas as pd

from benchmarks.hard_series import KINDS, case_of, is_right
from nightcast.report.build import build_report
from tests.support.project import from_file

COLUMNS = ["target_date", "forecast", "lower_95", "upper_95", "specification", "note"]


def test_every_hard_kind_is_published_and_reported(project):
    cases, tables = {kind: case_of(kind, 4) for kind in KINDS}, {}
    for kind, case in cases.items():
        project.save(kind, case.history.rename("value").rename_axis("date"))
        keys = case.keys | {"models": ["auto", "arma"], "transform": "auto"}
        lines = (f"{key} = {json.dumps(v, separators=(', ', ' = '))}" for key, v in keys.items())
        tables[kind] = from_file(kind, "\n".join(lines))
    project.configure(**tables)
    project.run()
    for kind, case in cases.items():
        query = f"SELECT {', '.join(COLUMNS)} FROM forecasts WHERE series_id = ? ORDER BY 1"
        table = pd.DataFrame(project.rows(query, kind), columns=COLUMNS)
        assert is_right(kind, table.astype({"target_date": "M8[ns]"}), case.later), kind
    assert (
        project.column("SELECT note FROM models WHERE status != 'ok' OR note LIKE '%failed%'") == []
    )
    pages = build_report(project.database, project.folder / "report").parent.rglob("*.html")
    assert any("taken as launched" in page.read_text() for page in pages)
