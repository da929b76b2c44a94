"""The task that forecasts a batch of series."""

from prefect import task
from prefect.cache_policies import NO_CACHE

from nightcast.pipeline.assignments import Assignment, Fitter, Outcome
from nightcast.tasks.sealed import Sealed


@task(name="fit", cache_policy=NO_CACHE, persist_result=False)
def fit_batch(assignments: Sealed[list[Assignment]], fit: Fitter) -> Sealed[list[Outcome]]:
    return Sealed(fit(assignments.value))
