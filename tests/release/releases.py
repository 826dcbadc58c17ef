"""The data that was recorded from each release."""

import json
from pathlib import Path

import pytest

_DATA = Path(__file__).parent / "data"
RELEASES = {"3eb99ca": _DATA, "eb5de52": _DATA / "eb5de52"}


def recorded(release, name):
    return json.loads((RELEASES[release] / f"{name}.json").read_text())


def files(release):
    return RELEASES[release] / "files"


def cases(name, section=None):
    """The parameters (release, key, value) for each entry of a data file, or of one section of it, in every release."""
    tables = {release: recorded(release, name) for release in RELEASES}
    return [
        pytest.param(release, key, value, id=f"{release} {key}")
        for release, table in tables.items()
        for key, value in (table.get(section, {}) if section else table).items()
    ]
