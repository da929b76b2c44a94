"""The `nightcast` command: its subcommands, and how failures become exit statuses.

A subcommand is a plain function that returns its exit status, or None for 0. It imports anything
heavy inside its body, so that help stays quick.
"""

import os
import signal
import sys
from collections.abc import Callable, Sequence

from cyclopts import App, CycloptsError, Parameter

from nightcast.cli import (
    check,
    demo,
    digest,
    export,
    forecast,
    init,
    report,
    run,
    schedule,
    search,
    sql,
    status,
)
from nightcast.cli.output import escape_what_the_locale_lacks, note
from nightcast.errors import ConfigError, DataError, ModelError, NightcastError
from nightcast.version import __version__

_FAILED = 1
_BAD_USAGE = 2
_KILLED_BY = 128

_HELP = """Forecast economic series, and publish the results as SQL tables.

Examples

```
nightcast demo
nightcast run
nightcast sql "SELECT * FROM forecasts"
nightcast forecast sales.csv --horizon 12
```

Exit status: 0 all well; 1 something failed; 2 bad usage or config, and nothing was touched.
"""

app = App(
    name="nightcast",
    help=_HELP,
    version=__version__,
    default_parameter=Parameter(negative=()),
    result_action="return_value",
)
_COMMANDS: tuple[Callable[..., int | None], ...] = (
    run.run,
    digest.digest,
    sql.sql,
    forecast.forecast,
    schedule.schedule,
    status.status,
    report.report,
    export.export,
    demo.demo,
    init.init,
    check.check,
    search.search,
)
for place, command in enumerate(_COMMANDS):
    app.command(command, sort_key=place)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    # BLAS threads only spin on matrices this small. numpy reads this when it is first imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    escape_what_the_locale_lacks()
    try:
        status: int | None = app(arguments, exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        note(f"error: {error} See `nightcast --help`.")
        return _BAD_USAGE
    except NightcastError as error:
        note(f"error: {error}")
        return _BAD_USAGE if isinstance(error, ConfigError | DataError | ModelError) else _FAILED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _KILLED_BY + signal.SIGINT
    return status or 0
