"""Fills a real database the way the flow does, without a Prefect server."""

import datetime as dt
from functools import partial
from pathlib import Path

import duckdb

from nightcast.config.job import Job
from nightcast.pipeline.deliveries import deliver_each
from nightcast.pipeline.fitting import fit_all
from nightcast.pipeline.forecast import forecast, settle_unchanged
from nightcast.pipeline.ingest import ingest
from nightcast.pipeline.lifecycle import open_night, publish
from nightcast.pipeline.plan import Options, Plan, check, find_job, utc_now
from nightcast.storage.warehouse import warehouse_path


def plan_for(config, *, db=None, at=None, **options):
    """`config` is a path or a Job, and `at` the run's time in UTC, as a datetime or ISO text."""
    job = config if isinstance(config, Job) else find_job(config)
    if db is not None:
        job = job.model_copy(update={"database": Path(db).absolute()})
    moment = dt.datetime.fromisoformat(at) if isinstance(at, str) else at
    plan = Plan(job, Options(**options), clock=(lambda: moment) if moment else utc_now)
    check(plan)
    return plan


def run_night(config, **keys):
    """Run `config` and return the RunSummary. The keys are those of `plan_for`."""
    with open_night(plan_for(config, **keys)) as night:
        ingest(night, deliver_each)
        if work := settle_unchanged(night):
            forecast(night, work, partial(map, fit_all))
        return publish(night)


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
