"""A forecast distribution for each horizon."""

from dataclasses import dataclass

from scipy import special

from nightcast.arrays import Floats
from nightcast.models.transform import Transform


@dataclass(frozen=True, eq=False)
class Prediction:
    """A normal variable on the model's scale."""

    centre: Floats
    std_error: Floats
    transform: Transform

    @property
    def median(self) -> Floats:
        return self.transform.invert(self.centre)

    @property
    def mean(self) -> Floats:
        return self.transform.mean(self.centre, self.std_error)

    def interval(self, level: float) -> tuple[Floats, Floats]:
        """The central interval that holds `level` percent, in the series' own units."""
        reach = float(special.ndtri(0.5 + level / 200)) * self.std_error
        lower, upper = self.centre - reach, self.centre + reach
        return self.transform.invert(lower), self.transform.invert(upper)
