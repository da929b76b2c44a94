"""Fixtures that start a stand-in and point this process, and its children, at it."""

import pytest

from tests.support.stand_in.server import StandIn


@pytest.fixture
def stand_in(monkeypatch):
    """Providers with synthetic data."""
    yield from _serving(StandIn(), monkeypatch)


@pytest.fixture
def paced_stand_in(monkeypatch):
    """Providers that clients ask at their real pace, and a FRED that refuses bursts."""
    yield from _serving(StandIn(is_paced=True), monkeypatch)


@pytest.fixture
def real_stand_in(shared, monkeypatch):
    """Providers with the reference data. Skips the test where there is none."""
    yield from _serving(StandIn(shared), monkeypatch)


def _serving(server, monkeypatch):
    for name, value in server.environment.items():
        monkeypatch.setenv(name, value)
    with server:
        yield server
