"""For the few tests that cannot work in the emulator of `make test-arm`."""

import os

import pytest


def not_emulated(reason):
    return pytest.mark.skipif("ANYPLAN_EMULATED" in os.environ, reason=reason)
