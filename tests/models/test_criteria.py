from math import inf

from pytest import approx
from statsmodels.tools import eval_measures

from nightcast.models.criteria import information_criteria


def test_criteria_equal_statsmodels():
    criteria = information_criteria(-1300.897, n_parameters=5, n=212)
    for name in ("aic", "aicc", "bic"):
        assert criteria.by(name) == approx(getattr(eval_measures, name)(-1300.897, 212, 5))


def test_aicc_rules_out_a_fit_with_no_spare_values():
    assert information_criteria(-3.0, n_parameters=4, n=5).aicc == inf
