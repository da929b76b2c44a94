"""The tuned numbers of `auto` for monthly and coarser data, each with its reason.

`python -m benchmarks.tuning` fits the weights, the variance's shares and the tails again. The
penalties and the outliers' settings also serve `sarima` and `arma`.
"""

# --- Calendar effects and events, in units of deviance

# To enter at all, by whether the source calls the series adjusted. If so, it has removed calendar
# effects, and they need far more evidence.
ENTRY_PENALTY = {False: 4.0, None: 6.0, True: 25.0}
REGRESSOR_PENALTY = 2.5  # between AIC's and BIC's
# Few series feel Chinese New Year, and winter weather mimics it in the rest. A country has many
# holidays, and so many chances of a fluke.
EXTRA_PENALTIES = {"chinese_new_year": 8.0, "holidays": 4.0}
# The user's word counts as evidence: an event needs only |t| of about 1.6.
EVENT_PENALTY = 0.0

# --- Outliers

# |t| in a series of 100 values. Economic errors have heavy tails, which 3 or 3.5 would trim away.
CRITICAL_AT_100 = 4.0
# The share of a shock that is left a period later: an outlier, X-13's temporary change, a shift.
PERSISTENCES = (0.0, 0.7, 1.0)
# A shock that unwinds slowly, taken for a level shift, would leave a false trend behind it. These
# are close to a shift, so they must beat it by a margin in χ², and have faded to this share.
SLOW_PERSISTENCES, SLOW_PENALTY, SLOW_SHARE_LEFT = (0.88, 0.96), 8.0, 0.4
# More than this is the series' nature, and no exception to it.
MOST_OUTLIERS, VALUES_PER_OUTLIER = 20, 12

# --- Members

# Set in advance, since weights fitted to each series did worse. A polynomial trend extrapolates
# badly, but the classical model's pull to the long-run path helps in a small dose.
WEIGHTS = {"sarima": 0.35, "ets": 0.31, "theta": 0.31, "arma": 0.03}
# A few dozen values say little about orders and forms, so the member that chooses none does best.
# The weights move from these to the usual ones between the two lengths.
SHORT_WEIGHTS = {"sarima": 0.15, "ets": 0.29, "theta": 0.55, "arma": 0.01}
SHORT_AND_LONG = (25, 120)
# The ETS forms share their weight by exp(−ΔAICc / this). Akaike's 2 trusts the criterion far more
# than forecast errors bear out. A form with less than the least odds is not worth carrying.
AICC_SCALE, LEAST_ODDS = 20.0, 0.1
# A member loses weight once its errors are this many times the best one's, as a straight line's
# are on compound growth. Smaller differences say little. The horizon is fixed, so that the weights
# do not depend on how far ahead the user asks.
TOLERATED_RATIO, JUDGED_HORIZON = 3.0, 8
# After logs, a member that works in levels is held to this share of the series' recent low.
LOWEST_RATIO = 0.25

# --- Intervals

# The variance is a sum of six estimates, which `auto.calibration` defines. The shares are near
# those with the least interval score on seven panels. The last two are higher, which costs under
# 1% of that score and brings the 80% intervals' coverage closer to 80%.
VARIANCE_SHARES = {
    "multi_step": 0.48,
    "one_step": 0.29,
    "long_run": 0.17,
    "drift": 0.16,
    "fresh_shocks": 0.33,
    # The members share their data and most mistakes, so their spread understates the doubt.
    "disagreement": 1.7,
}
# The monthly and quarterly panels reach no further. Beyond it, width grows as a random walk's does.
YEARS_OF_DRIFT = 2
# In periods. Volatility comes and goes within a year, so that a longer memory keeps intervals wide
# for years after a shock. Ten half-lives of the longest are all that is looked at.
RECENT_HALF_LIFE, LONG_HALF_LIFE, FRESH_HALF_LIFE = 4, 48, 3
# In standard deviations. It fades with age, so that even a slipped decimal is forgotten.
LARGEST_FRESH_SHOCK = 100.0
# Errors within the sample flatter a model, by about this many periods' worth.
OPTIMISM = 12
# Of Student's t. A variance that rests on a few recent errors is itself in doubt.
TAIL_DF = 5.0
