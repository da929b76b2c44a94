"""Forward selection in a regression with ARIMA errors, whose ARMA parameters are held fixed."""

from collections.abc import Sequence

import numpy as np

from nightcast.arrays import Floats
from nightcast.models.arma import kalman
from nightcast.models.regarima import RegArima
from nightcast.models.regressors import Regressor, design_matrix

# A column with less than this share of its variation left is already in the model.
_NOVELTY = 1e-6


class Candidates:
    """Whitened candidate columns and errors, kept orthogonal to everything in the model."""

    def __init__(self, model: RegArima, regressors: Sequence[Regressor]) -> None:
        series, process, known = model.series, model.process, model.whitened[:, 1:]
        levels = design_matrix(regressors, series.calendar, series.periods)
        columns, _ = kalman.whiten(model.structure.differenced(levels), process.ar, process.ma)
        self._least_norms = _NOVELTY * (columns**2).sum(axis=0)
        self._columns = columns - known @ (model.unit_covariance @ (known.T @ columns))
        self.errors = model.errors

    def scores(self) -> Floats:
        """Each column's t statistic times σ, were it the next to be added."""
        norms = np.einsum("ij,ij->j", self._columns, self._columns)
        return np.abs(self.errors @ self._columns) / np.sqrt(
            np.where(norms > self._least_norms, norms, np.inf)
        )

    def gain(self, group: Sequence[int]) -> float:
        """The share of the errors' sum of squares that these columns would explain together."""
        columns = self._novel(group)
        solution = np.linalg.lstsq(columns.T @ columns, self.errors @ columns)[0]
        return float(self.errors @ columns @ solution / (self.errors @ self.errors))

    def add(self, group: Sequence[int]) -> None:
        for index in group:
            for column in self._novel([index]).T:
                unit = column / np.linalg.norm(column)
                self.errors = self.errors - unit * (unit @ self.errors)
                self._columns -= np.outer(unit, unit @ self._columns)

    def _novel(self, group: Sequence[int]) -> Floats:
        columns = self._columns[:, group]
        return np.asarray(columns[:, (columns**2).sum(axis=0) > self._least_norms[group]])
