"""The processes that large runs fit in."""

import pandas as pd
import psutil
import pytest

from nightcast.errors import NightcastError
from nightcast.pipeline.assignments import Assignment
from nightcast.pipeline.fitting import fit_all
from nightcast.pipeline.identity import inputs_of
from nightcast.workers.pool import WorkerPool
from tests.support.cases import seasonal_values, series_of, settings_for


def test_a_worker_that_dies_is_replaced_and_results_are_those_of_this_process():
    series, settings = series_of(seasonal_values()), settings_for("drift")
    inputs = inputs_of(series, settings.canonical_json(), None)
    assignments = [Assignment("x", series, None, settings, inputs, previous=None, reusable=None)]
    others = set(psutil.Process().children())
    with WorkerPool(1, on_compile=lambda: None) as pool:
        [worker] = set(psutil.Process().children()) - others
        worker.kill()
        with pytest.raises(NightcastError, match="died"):
            pool.call(fit_all, assignments)
        [there], [here] = pool.call(fit_all, assignments), fit_all(assignments)
    assert set(psutil.Process().children()) == others
    for name, table in here.analysis.tables.items():
        pd.testing.assert_frame_equal(there.analysis.tables[name], table, check_exact=True)
