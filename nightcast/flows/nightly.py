"""The nightly flow."""

from prefect import flow

from nightcast.flows import stages
from nightcast.flows.announce import announce, announce_failure
from nightcast.pipeline.derive import derive
from nightcast.pipeline.forecast import reuse_results, store_results
from nightcast.pipeline.publish import publish
from nightcast.pipeline.request import Options, Request, check, find_job
from nightcast.pipeline.run import open_run
from nightcast.pipeline.store import store_observations
from nightcast.pipeline.summary import RunSummary


@flow(name="nightcast", persist_result=False)
def nightly_run(
    config: str | None = None,
    db: str | None = None,
    series: list[str] | str | None = None,
    offline: bool = False,
    force: bool = False,
    accept_shrunk: bool = False,
    as_of: str | None = None,
    workers: int | None = None,
    dask: str | None = None,
) -> RunSummary:
    """Pull the series, forecast those that changed, and publish the results.

    Args:
        config: The config's path where the flow runs. Default: nightcast.toml there, else the demo.
        db: Another database than the config's.
        series: Run only these series, and leave the others as they are.
        offline: Use the stored data, and read no source.
        force: Refit even where nothing has changed.
        accept_shrunk: Accept data that lacks most of its stored history.
        as_of: Forecast from what was known on this date, into the view as_of_forecasts.
        workers: The most series to fit at once.
        dask: The address of a Dask scheduler to fit on.
    """
    options = Options.read(series, offline, force, accept_shrunk, as_of, workers, dask)
    request = Request(find_job(config, db), options)
    try:
        check(request)
        with open_run(request) as run:
            for answers in stages.pull(request):
                store_observations(run, answers)
            derive(run)
            for responses in stages.fit(run, reuse_results(run)):
                store_results(run, responses)
            summary = publish(run)
    except Exception as error:
        announce_failure(request.job, error)
        raise
    return announce(request.job, summary)
