import numpy as np
import pytest
from pytest import approx
from scipy import stats

import nightcast
from nightcast.config.load import settings_from
from nightcast.errors import ConfigError
from nightcast.models.tabulated import Tabulated
from nightcast.models.transform import Transform
from tests.support.cases import ORDERED, dated, known_of, noise, seasonal_values

SALES = dated(seasonal_values())


@pytest.mark.parametrize("transform", ["auto", "log"])
def test_each_quantile_is_the_weighted_mean_of_the_members(transform):
    def forecast(kind, **keys):
        return nightcast.forecast(SALES, 6, kind, transform=transform, **keys)

    both = forecast("combination", of=["auto", "drift"], weights=[3, 1])
    auto, drift = (forecast(kind).table[ORDERED].to_numpy() for kind in ("auto", "drift"))
    assert both.table[ORDERED].to_numpy() == approx(0.75 * auto + 0.25 * drift)
    assert both.members.set_index("member").weight.to_dict() == {"auto": 0.75, "drift": 0.25}


def test_a_member_may_be_another_model_of_the_series():
    models = {"ar1": {"kind": "arma", "p": 1, "q": 0}, "combination": {"of": ["ar1", "Naive"]}}
    settings = settings_from({"models": models})
    assert settings.model("combination").of[0] == settings.model("ar1")


def test_a_member_that_fails_is_named_and_the_rest_carry_on():
    short = SALES[:20]
    both = nightcast.forecast(short, 3, "combination", of=["seasonal_naive", "drift"])
    assert both.table.forecast.tolist() == approx(
        nightcast.forecast(short, 3, "drift").table.forecast
    )
    assert "seasonal_naive failed: too short" in both.table.note[0]
    assert both.members.status.tolist() == ["failed", "ok"]


def test_events_reach_the_members_and_are_refused_if_none_takes_them():
    events = [{"name": "fair", "date": "2003-05"}]
    result = nightcast.forecast(SALES, 1, "combination", of=["sarima", "ets"], events=events)
    assert "fair" in result.table.note[0]
    with pytest.raises(ConfigError, match="no model uses them"):
        nightcast.forecast(SALES, 1, "combination", of=["theta", "ets"], events=events)


def test_paths_keep_the_members_dependence():
    model = settings_from({"models": {"combination": {"of": ["naive", "naive"]}}}).model(
        "combination"
    )
    paths = model.fit(known_of(noise(50).cumsum())).predict(4).paths(2000)
    assert np.corrcoef(paths[:, 0], paths[:, 3])[0, 1] == approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"of": ["auto", "thetta"]}, 'Did you mean "theta"'),
        ({"of": "auto"}, "from 2 to"),
        ({"of": ["auto", "combination"]}, "cannot hold another"),
        ({"of": ["auto", {"p": 1}]}, "kind"),
        ({"of": ["auto", "ets"], "weights": [1, 2, 3]}, "one for each of the 2"),
        ({"of": ["auto", "ets"], "weights": [1, -1]}, "weights"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(ConfigError, match=message):
        nightcast.forecast(SALES, 1, "combination", **keys)


def test_a_few_quantiles_of_a_lognormal_give_back_the_whole():
    truth, known = stats.lognorm(0.3, scale=50), np.array([0.1, 0.4, 0.9])
    table = np.log(truth.ppf(known))[:, None]
    tabulated = Tabulated.of(known, table, Transform.LOG, lambda: np.eye(1))
    assert tabulated.quantile([0.001, 0.5, 0.975])[:, 0] == approx(truth.ppf([0.001, 0.5, 0.975]))
    assert (tabulated.std_error[0], tabulated.mean[0]) == approx((0.3, truth.mean()), rel=1e-4)
