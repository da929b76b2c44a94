import sys
from importlib.util import find_spec

import pytest

import nightcast
from nightcast.config.models import ChronosSpec
from nightcast.errors import ConfigError, SourceError
from nightcast.models.guarded import fit_model
from tests.support.cases import dated, known_of, noise

pytestmark = pytest.mark.skipif(find_spec("chronos") is not None, reason="the extra is installed")


@pytest.mark.parametrize(
    "keys", [{"model": "chronos"}, {"model": "combination", "of": ["auto", "chronos"]}]
)
def test_the_error_says_how_to_install_it(keys):
    with pytest.raises(ConfigError, match=r'pip install "\.\[chronos\]"'):
        nightcast.forecast(dated(noise(40)), **keys)
    assert "torch" not in sys.modules


def test_a_worker_that_lacks_it_fails_and_does_not_fall_back():
    with pytest.raises(SourceError, match="No module named 'chronos'"):
        fit_model(ChronosSpec().model("auto"), known_of(noise(40)))
