"""The structural model's tuned numbers, which `benchmarks.weekly_daily` scores."""

from dataclasses import dataclass

from nightcast.periods import Frequency


@dataclass(frozen=True)
class Tuning:
    """`Dynamics.point` has a normal prior with spread `leeway` around one of the `usual` ones."""

    years: float  # of the latest data, which is all that is used
    harmonics: int
    damping: float
    volatility_half_life: float  # periods
    usual: tuple[tuple[float, ...], ...]
    leeway: tuple[float, ...]
    shares: tuple[float, float, float]  # of the three estimates of the errors' variance


WEEKLY = Tuning(
    years=12,
    harmonics=25,
    damping=0.95,
    volatility_half_life=8,
    usual=((-1, 0, -1.5, -5.5, 0, 1.2),),
    leeway=(2, 2, 2, 2, 1, 0.8),
    shares=(0.6, 0.45, 0.15),
)
DAILY = Tuning(
    years=6,
    harmonics=14,
    damping=0.9,
    volatility_half_life=45,
    # Activity comes back to its level. A price, which has no pattern of weekdays, wanders.
    usual=((-1, 0, -4, -11, -4, 1), (-4, -3, 0, -9, -9, 1)),
    leeway=(2, 2, 1.5, 1, 1.5, 0.8),
    shares=(0.15, 0.35, 0.8),
)

# In years. A pattern is seen once a year and so needs a long memory; the dynamics show every day.
PATTERN_HALF_LIFE, DYNAMICS_HALF_LIFE = 4.0, 1.0
ERROR_DF = 12.0
# In years, for the recent one-step errors, those of the longer run, and the h-step ones.
ERROR_HALF_LIVES = (0.1, 0.5, 0.25)
TAIL_DF = 5.0
# A holiday's effect differs from one year to the next by about this share of its size.
HOLIDAY_VARIATION = 0.15
# The same for the change that the season and the drift bring, and for that of the recent slope.
PATTERN_VARIATION, SLOPE_VARIATION = 0.15, 1.2


def tuning_for(frequency: Frequency) -> Tuning:
    return WEEKLY if frequency is Frequency.WEEKLY else DAILY
