"""Every tuned number of the package, with its reason.

They were set on FRED-MD and on the real-time cases of even years; `docs/related.md` has the scores.
Lengths are in months. `span` converts them, so that weekly and daily data count periods instead.
"""

from nightcast.periods import Frequency

# The sample. Older data than 35 years forecast no better, and cost grows with the square.
SAMPLE = 420
SAMPLE_HALF_LIFE = 240
# Growth and inflation drift over decades, and volatility over years. What finer series leave
# unexplained in a coarser one, such as productivity in output, drifts sooner than their means.
MEAN_HALF_LIFE = 150
COARSER_MEAN_HALF_LIFE = 30
CORRELATION_HALF_LIFE = 100
VOLATILITY_HALF_LIFE = 48
# A coarser series' period weighs less if the series was volatile within about this long of it.
LOCAL_HALF_LIFE = 18
SEASON_HALF_LIFE = 4  # cycles

# A series stays in levels only if a unit root is beyond doubt, since changes survive a break. The
# first is the Dickey-Fuller statistic. A trend that slows down passes it, so the second asks that
# this share of a deviation be undone each period.
STATIONARY_STATISTIC = -4.5
LEAST_REVERSION = 0.05

# A year of lags, or a few weeks of finer data. Prior scales fall as this power of the lag.
LAG_DECAY = 1.4
LAGS = {
    Frequency.ANNUAL: 2,
    Frequency.QUARTERLY: 4,
    Frequency.MONTHLY: 12,
    Frequency.WEEKLY: 8,
    Frequency.BUSINESS_DAILY: 10,
    Frequency.DAILY: 7,
}
# Smoothed changes are a level's distance from its past, which a VAR in changes would not see.
# Slower ones span too few cycles to estimate, and overshoot after a recession.
SMOOTHER_HALF_LIVES = (2, 5, 15)
SMOOTHER_LENGTH = 72
SMOOTHER_SCALE = 0.6
OWN_SMOOTHER_SCALE = 0.1
# Finer series say far more of their own period than of the next, and a few of them say most of it:
# prior scales go with this power of the correlation.
CURRENT_SCALE = 4.0
FINER_LAG_SCALE = 0.15
RELEVANCE_POWER = 4
# Prior standard deviations of a series' first own lag, among which the likelihood chooses.
OWN_TIGHTNESS = (0.03, 0.1, 0.3, 1.0)

# Pure noise clears each of these about once in 40 equations: the gain in log likelihood before
# other series count at all, and the χ², beyond a Bonferroni bound, before one is left unshrunk.
LEAST_EVIDENCE = 2.0
SELECTION_MARGIN = 5.0
MOST_SELECTED = 4

# In standard deviations. Relations of ordinary times do not stretch to an upheaval, so a move
# counts for no more than the first in estimates and as a lag, and the second as news of its period.
# The third is for averages over a coarser period, whose ties are nearly those of accounting.
CLIP = 5.0
LARGEST_SURPRISE = 8.0
LARGEST_CURRENT_MOVE = 25.0
# A period loses weight once the mean square of all series' moves is above this. An ordinary
# recession stays below it, and is the best evidence there is on how series move together.
TURMOIL = 4.0

# The VAR's weight beside plain `auto`. Errors in its coefficients compound with the horizon.
NEAR_WEIGHT, FAR_WEIGHT = 0.8, 0.3
WEIGHT_HALF_LIFE = 4


def span(months: float, frequency: Frequency) -> float:
    """A length in periods of `frequency`. Annual data is so short that it counts as quarterly."""
    return months if frequency.per_year >= Frequency.MONTHLY.per_year else months / 3
