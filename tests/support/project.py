"""A folder with a config and data files, as a user would keep one."""

import pandas as pd

from nightcast.cli.main import main
from tests.support.cases import seasonal_values
from tests.support.nights import rows, run_night

# Simple models keep these tests about the pipeline. Drift depends on the first and last values.
DEFAULTS = 'models = ["drift"]\nhorizon = 3\nholdout = 2\ntransform = "none"\nstale_after = 999'


def monthly(n=36, seed=0):
    """The first `n` months, from January 2020, of a series that a seed fixes."""
    dates = pd.date_range("2020-01-01", periods=n, freq="MS", name="date")
    return pd.Series(seasonal_values(240, seed)[:n].round(2), dates, name="value")


def from_file(name, keys=""):
    return f'source = "file"\npath = "{name}.csv"\n{keys}'


def from_fred(series_id, keys=""):
    return f'source = "fred"\nid = "{series_id}"\n{keys}'


def derived(formula, keys=""):
    return f'source = "derived"\nformula = "{formula}"\n{keys}'


class Project:
    """Starts with the series `a` and `b`, each in a file of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.config = folder / "nightcast.toml"
        self.database = folder / "nightcast.duckdb"
        self.warehouse = folder / "nightcast-warehouse.duckdb"
        self.save("a", monthly(seed=1))
        self.save("b", monthly(seed=2))
        self.configure(a=from_file("a"), b=from_file("b"))

    def save(self, name, data):
        data.to_csv(self.folder / f"{name}.csv")

    def configure(self, top="", **series):
        tables = "".join(f"\n[series.{name}]\n{keys}\n" for name, keys in series.items())
        self.config.write_text(f"{top}\n[defaults]\n{DEFAULTS}\n{tables}")

    def run(self, **keys):
        return run_night(self.config, **keys)

    def rows(self, sql, *parameters):
        return rows(self.database, sql, *parameters)

    def column(self, sql, *parameters):
        return [row[0] for row in self.rows(sql, *parameters)]

    def statuses(self):
        return dict(self.rows("SELECT series_id, status FROM series_status"))

    def forecasts(self):
        return self.rows("FROM forecasts")

    def health(self):
        """The exit status of `nightcast status`."""
        return main(["status", "--db", str(self.database)])
