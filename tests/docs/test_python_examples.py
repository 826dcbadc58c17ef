"""The manual's Python examples. Those in C and JavaScript are run by the tests of those clients."""

import sys

import pytest

from manual import blocks


@pytest.mark.parametrize("code", blocks("python"))
def test_python(code, run):
    run(sys.executable, "-c", text=code)
