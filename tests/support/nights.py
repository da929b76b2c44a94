"""Fills a real database the way the flow does, without a Prefect server."""

import datetime as dt
from pathlib import Path

import duckdb

from nightcast.batches import batched
from nightcast.config.job import Job
from nightcast.pipeline.derive import derive
from nightcast.pipeline.fitting import fit_all
from nightcast.pipeline.forecast import reuse_results, store_results
from nightcast.pipeline.inputs import fit_requests
from nightcast.pipeline.publish import publish
from nightcast.pipeline.pull import pull_in_turn
from nightcast.pipeline.request import Options, Request, check, find_job, utc_now
from nightcast.pipeline.run import open_run
from nightcast.pipeline.store import store_observations
from nightcast.storage.warehouse import warehouse_path


def request_for(config, *, db=None, at=None, **options):
    """`config` is a path or a Job, and `at` the run's time in UTC, as a datetime or ISO text."""
    job = config if isinstance(config, Job) else find_job(config)
    if db is not None:
        job = job.model_copy(update={"database": Path(db).absolute()})
    moment = dt.datetime.fromisoformat(at) if isinstance(at, str) else at
    request = Request(job, Options(**options), clock=(lambda: moment) if moment else utc_now)
    check(request)
    return request


def run_night(config, **keys):
    """Run `config` and return the RunSummary. The keys are those of `request_for`."""
    with open_run(request_for(config, **keys)) as run:
        for answers in pull_in_turn(run.request):
            store_observations(run, answers)
        derive(run)
        for batch in batched(reuse_results(run), 20):
            store_results(run, fit_all(fit_requests(run, batch)))
        return publish(run)


def rows(database, sql, *parameters):
    """A query's rows, read the way an analyst would."""
    with duckdb.connect(database, read_only=True) as connection:
        return connection.execute(sql, parameters).fetchall()


def table_sizes(database):
    """The number of rows in each table of the warehouse beside `database`."""
    with duckdb.connect(warehouse_path(database), read_only=True) as connection:
        tables = [name for (name,) in connection.execute("SHOW TABLES").fetchall()]
        count = "SELECT count(*) FROM {}"
        return {name: connection.execute(count.format(name)).fetchall()[0][0] for name in tables}
