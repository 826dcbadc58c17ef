"""A deadline counts the time for which a request waited to be read."""

import socket
import time

import pytest

from anyplan.service.wire import link


@pytest.mark.parametrize(("now", "stamped"), [(1_800_000_000, 1_800_000_000), (2**31 + 5, 5 - 2**31)])
@pytest.mark.parametrize(("later", "waited"), [(0.51, 0.01), (0.4, 0), (60, 0.25)])
def test_the_wait_is_right_even_when_32_bits_of_seconds_have_wrapped(monkeypatch, now, stamped, later, waited):
    monkeypatch.setattr(time, "time", lambda: now + later)
    note = socket.SOL_SOCKET, link._SO_TIMESTAMP, link._TIMESTAMP.pack(stamped, 500_000)
    assert link._waited([note]) == pytest.approx(waited, abs=1e-6)
