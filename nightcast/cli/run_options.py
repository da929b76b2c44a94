"""The options that `run` and `schedule` share."""

from typing import Annotated

from cyclopts import Parameter

WorkersOption = Annotated[
    int | None,
    Parameter(help="How many batches to fit at once. Default: one for each core, up to 8."),
]
DaskOption = Annotated[
    str | None, Parameter(help="Fit on the Dask cluster whose scheduler has this address.")
]
VerboseOption = Annotated[bool, Parameter(help="Show Prefect's own log.")]
