"""`nightcast search`: find FRED ids."""

from dataclasses import astuple, fields

from nightcast.cli.output import Format, note, print_rows
from nightcast.errors import ConfigError

# One page of FRED's results.
_MOST_MATCHES = 1_000


def search(*words: str, limit: int = 20, format: Format = "table") -> None:
    """Find the ids of FRED series. Needs FRED_API_KEY.

    Examples

    ```
    nightcast search housing starts
    nightcast search unemployment --limit 5 --format csv
    ```

    Parameters
    ----------
    words
        Words from a series' title, or its id.
    limit
        The most matches to show, best first.
    format
        How to print them.
    """
    text = " ".join(words).strip()
    if not text:
        raise ConfigError("Give some words to look for, as in `nightcast search housing starts`.")
    if not 1 <= limit <= _MOST_MATCHES:
        raise ConfigError(f"--limit must be from 1 to {_MOST_MATCHES:,}, not {limit}.")

    from nightcast.sources.fred import FRED_NOTICE, Match, search_fred

    matches = search_fred(text, limit)
    if matches or format != "table":
        print_rows([field.name for field in fields(Match)], list(map(astuple, matches)), format)
    note(FRED_NOTICE if matches else f'FRED has no series that matches "{text}". Try fewer words.')
