"""Faults on the way from any provider: each is named, and only passing ones ask for a retry."""

import datetime as dt
import gzip
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import format_datetime

import pytest

from nightcast.errors import ConfigError, SourceError, TransientSourceError
from nightcast.sources import download
from tests.support.pulls import ELECTRICITY, RETAIL, UNRATE, pull_one
from tests.support.stand_in import faults

each_provider = pytest.mark.parametrize(
    "source", [UNRATE, RETAIL, ELECTRICITY], ids=lambda source: source.source
)

PASSING = {
    "423": (faults.status(423), "HTTP 423"),
    "429": (faults.status(429), "HTTP 429"),
    "500": (faults.status(500), "HTTP 500"),
    "504 page": (faults.reply("<html><title>Gateway</title></html>", 504), r"504 \(Gateway\)"),
    "dropped": (faults.dropped, "connection dropped"),
    "truncated": (faults.truncated, "truncated"),
    "truncated silently": (faults.truncated_silently, "truncated"),
    "no body": (faults.reply(""), "truncated: it is empty"),
}
LASTING = {
    "403": (faults.status(403), "HTTP 403"),
    "page": (faults.html_page, r"an HTML page \(Down for maintenance\)"),
    "204": (faults.no_content, "an empty reply.*HTTP 204"),
    "text": (faults.reply("All is well"), r"something other than \w+ \(All is well\)"),
    "binary": (faults.reply(bytes(range(128, 256))), "something other than"),
    "other JSON": (faults.reply('{"ok": true}'), "instead of data"),
    "bad gzip": (faults.reply("text", headers={"Content-Encoding": "gzip"}), "unusable reply"),
    "redirect loop": (faults.reply("", 302, {"Location": "again"}), "redirects"),
}


def failure_of(source, cause, **changes):
    with pytest.raises(SourceError, match=cause) as failure:
        pull_one(source, **changes)
    return failure.value


@each_provider
@pytest.mark.parametrize(("fault", "cause"), PASSING.values(), ids=PASSING)
def test_a_passing_fault_asks_for_a_retry_that_then_works(stand_in, source, fault, cause):
    stand_in.inject(fault, times=1)
    assert isinstance(failure_of(source, cause), TransientSourceError)
    assert len(stand_in.requests) == 1
    assert pull_one(source).series.n_observed > 300


@each_provider
@pytest.mark.parametrize(("fault", "cause"), LASTING.values(), ids=LASTING)
def test_any_other_fault_does_not(stand_in, source, fault, cause):
    stand_in.inject(fault)
    assert not isinstance(failure_of(source, cause), TransientSourceError)


def test_a_refused_connection_asks_for_a_retry(stand_in, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("NIGHTCAST_FRED_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        assert isinstance(failure_of(UNRATE, "Cannot reach FRED"), TransientSourceError)


def test_a_failed_tls_handshake_does_not(stand_in, monkeypatch):
    def answer_in_plain_text():
        with server.accept()[0] as connection:
            connection.recv(2**16)
            connection.sendall(b"HTTP/1.1 400 Not TLS\r\n\r\n")

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=answer_in_plain_text, daemon=True).start()
        monkeypatch.setenv("NIGHTCAST_FRED_URL", f"https://127.0.0.1:{server.getsockname()[1]}")
        assert not isinstance(failure_of(UNRATE, "SSL_CERT_FILE"), TransientSourceError)


@pytest.mark.parametrize("fault", [faults.hanging, faults.dripping_body, faults.dripping_headers])
def test_a_reply_that_never_ends_is_cut_off_and_asks_for_a_retry(stand_in, monkeypatch, fault):
    monkeypatch.setenv("NIGHTCAST_HTTP_TIMEOUT", "0.1")
    stand_in.inject(fault)
    assert isinstance(failure_of(UNRATE, "FRED timed out"), TransientSourceError)


def test_a_hanging_provider_is_given_a_rest(stand_in, monkeypatch):
    monkeypatch.setenv("NIGHTCAST_HTTP_TIMEOUT", "0.3")
    stand_in.inject(faults.hanging)
    for series_id in ("HOUST", "PAYEMS", "INDPRO"):
        failure_of(UNRATE, r"timed out\.", id=series_id)
    failure = failure_of(UNRATE, "timed out on several requests in a row")
    assert not isinstance(failure, TransientSourceError)


def test_one_series_that_keeps_hanging_does_not_fail_the_others(stand_in, monkeypatch):
    stand_in.inject(faults.hanging, matching="HOUST")
    with monkeypatch.context() as impatient:
        impatient.setenv("NIGHTCAST_HTTP_TIMEOUT", "0.1")
        for _ in range(4):
            failure_of(UNRATE, r"timed out\.", id="HOUST")
    assert pull_one(UNRATE).series.n_observed > 300


@each_provider
@pytest.mark.parametrize("fault", [faults.status(503), faults.truncated_silently])
def test_in_an_outage_no_retry_is_asked_for_until_a_series_arrives(stand_in, source, fault):
    def is_retried():
        return isinstance(failure_of(source, "503|truncated"), TransientSourceError)

    # FRED's descriptions still arrive, which must not pass for a recovery.
    stand_in.inject(fault, matching="observations" if source is UNRATE else "")
    assert [is_retried() for _ in range(33)] == [True] * 31 + [False] * 2
    stand_in.recover()
    assert pull_one(source).series.n_observed > 300
    stand_in.inject(fault)
    assert is_retried()


def test_series_pulled_at_once_keep_to_freds_two_requests_a_second(paced_stand_in):
    for name in "ABC":
        paced_stand_in.fred.publish(name, {"2024-01-01": 1, "2024-02-01": 2})
    with ThreadPoolExecutor() as threads:
        names = threads.map(lambda name: pull_one(UNRATE, id=name).name, "ABC")
    assert list(names) == ["A", "B", "C"]


def test_the_size_limit_counts_what_a_reply_unpacks_to(stand_in, monkeypatch):
    monkeypatch.setattr(download, "MAX_REPLY_BYTES", 2**20)
    packed = gzip.compress(b" " * 2**21)
    stand_in.inject(faults.reply(packed, headers={"Content-Encoding": "gzip"}))
    assert not isinstance(failure_of(UNRATE, "over 1 MB"), TransientSourceError)


def test_the_next_request_waits_for_retry_after(stand_in):
    stand_in.inject(faults.status(429, retry_after=1), times=1)
    asked_at = time.monotonic()
    failure_of(UNRATE, "HTTP 429")
    pull_one(UNRATE)
    assert time.monotonic() - asked_at >= 1


@pytest.mark.parametrize("is_a_date", [False, True])
def test_a_long_retry_after_is_obeyed_without_holding_up_the_run(stand_in, is_a_date):
    later = format_datetime(dt.datetime.now(dt.UTC) + dt.timedelta(hours=1), usegmt=True)
    stand_in.inject(faults.status(503, retry_after=later if is_a_date else 3600), times=1)
    failure_of(UNRATE, "HTTP 503")
    assert not isinstance(failure_of(UNRATE, "asked for a wait of 3,"), TransientSourceError)
    assert len(stand_in.requests) == 1


@pytest.mark.parametrize("header", ["soon", "nan", "-5"])
def test_a_senseless_retry_after_is_ignored(stand_in, header):
    stand_in.inject(faults.status(429, retry_after=header), times=1)
    failure_of(UNRATE, "HTTP 429")
    assert pull_one(UNRATE).name == "UNRATE"


def test_a_proxy_that_cannot_be_used_is_named(stand_in, monkeypatch):
    monkeypatch.setenv("https_proxy", "pigeon://loft")
    failure_of(UNRATE, "Check the proxy variables")


@pytest.mark.parametrize("pace", ["fast", "0", "nan"])
def test_a_senseless_pace_is_refused(stand_in, monkeypatch, pace):
    monkeypatch.setenv("NIGHTCAST_FRED_PER_MINUTE", pace)
    with pytest.raises(ConfigError, match="NIGHTCAST_FRED_PER_MINUTE must be a number"):
        pull_one(UNRATE)


def test_bad_variables_are_named(stand_in, monkeypatch):
    monkeypatch.setenv("NIGHTCAST_FRED_URL", "no-scheme")
    failure_of(UNRATE, "NIGHTCAST_FRED_URL must be an https://")
    monkeypatch.setenv("NIGHTCAST_HTTP_TIMEOUT", "soon")
    with pytest.raises(ConfigError, match="NIGHTCAST_HTTP_TIMEOUT must be seconds"):
        pull_one(RETAIL)
