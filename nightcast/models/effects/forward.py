"""Forward selection in a regression with ARIMA errors, whose ARMA parameters are held fixed."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from nightcast.arrays import Floats, Ints
from nightcast.models.arma import kalman
from nightcast.models.least_squares import inverse_normal
from nightcast.models.regarima import RegArima
from nightcast.models.regressors import Regressor, design_matrix

# A column with less than this share of its variation left is already in the model.
_NOVELTY = 1e-6
# In place of zero, it keeps a fading column from reaching subnormal numbers, which are slow.
_FLOOR = 1e-100


class Candidates:
    """Whitened candidate columns, and the model's errors as some of them are added.

    There can be hundreds of long columns, so they are never rewritten. What is new in them is
    `_columns` − `_basis` @ `_weights`, and only its sums of squares and products are kept up.
    """

    def __init__(self, model: RegArima, differences: Floats, count: int) -> None:
        """`differences` is `kalman.padded`, and used up. It may leave out leading rows of zeros."""
        self.errors = model.errors
        self._start = len(self.errors) - len(differences)
        self._columns = kalman.filter_in_place(
            differences, count, model.process, self._start
        ).errors
        self._basis = model.whitened[:, 1:]
        self._links = self._basis[self._start :].T @ self._columns
        self._weights = model.unit_covariance @ self._links
        norms = np.einsum("ij,ij->j", self._columns, self._columns)
        self._least_norms = _NOVELTY * norms + _FLOOR
        self._norms = norms - (self._links * self._weights).sum(axis=0)
        self._products = self.errors[self._start :] @ self._columns

    @classmethod
    def of(cls, model: RegArima, regressors: Sequence[Regressor]) -> Self:
        levels = design_matrix(regressors, model.series.calendar, model.series.periods)
        differences = kalman.padded(len(model.errors), len(regressors))
        differences[:, : len(regressors)] = model.structure.differenced(levels)
        return cls(model, differences, len(regressors))

    @classmethod
    def of_shocks(cls, model: RegArima, rows: Ints, responses: Sequence[Floats]) -> Self:
        """Columns whose differences are `responses` from `rows` on, which may precede the first."""
        n, start = len(model.errors), max(int(rows.min()), 0)
        differences = kalman.padded(n - start, len(rows))
        differences += _FLOOR
        for column, (row, response) in enumerate(zip(rows.tolist(), responses, strict=True)):
            seen, first = response[max(-row, 0) : n - row], max(row, 0) - start
            differences[first : first + len(seen), column] = seen
        return cls(model, differences, len(rows))

    def scores(self) -> Floats:
        """Each column's t statistic times σ, were it the next to be added."""
        is_novel = self._norms > self._least_norms
        return np.abs(self._products) / np.sqrt(np.where(is_novel, self._norms, np.inf))

    def gain(self, group: Sequence[int]) -> float:
        """The share of the errors' sum of squares that these columns would explain together."""
        novel = [index for index in group if self._norms[index] > self._least_norms[index]]
        if len(novel) <= 1:
            explained = sum(self._products[index] ** 2 / self._norms[index] for index in novel)
        else:
            normal = self._normal[novel][:, novel]
            normal -= self._links[:, novel].T @ self._weights[:, novel]
            explained = self._products[novel] @ inverse_normal(normal) @ self._products[novel]
        return float(explained / (self.errors @ self.errors))

    def add(self, group: Sequence[int]) -> None:
        for index in group:
            if self._norms[index] > self._least_norms[index]:
                unit = -(self._basis @ self._weights[:, index])
                unit[self._start :] += self._columns[:, index]
                unit /= np.sqrt(unit @ unit)
                links, share = unit[self._start :] @ self._columns, unit @ self.errors
                self.errors = self.errors - share * unit
                self._norms -= links**2
                self._products -= share * links
                self._basis = np.concatenate((self._basis, unit[:, None]), axis=1)
                self._links = np.concatenate((self._links, links[None]))
                self._weights = np.concatenate((self._weights, links[None]))

    @cached_property
    def _normal(self) -> Floats:
        return self._columns.T @ self._columns
