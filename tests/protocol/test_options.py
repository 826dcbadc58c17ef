"""An option is defined once, in `Submit`, and everything else follows from that."""

import argparse
import os
import subprocess
import sys
from typing import Annotated, Any

import pytest
from msgspec import Meta

import anyplan
from anyplan.cli.solve import option_flags
from anyplan_protocol import InputError, SearchOptions, _keywords
from anyplan_protocol._options import LOCAL_OPTIONS, OPTIONS, options_of
from anyplan_protocol._schema import definitions
from anyplan_protocol.messages import Submit
from harness import EASY
from vectors import PROTOCOL


class Extended(Submit, tag="extended"):
    waypoints: Annotated[list[Any] | None, Meta(description="Places to pass.")] = None
    smooth: Annotated[bool, Meta(description="Whether 100% of the corners are cut.")] = True


def test_the_typed_keywords_are_current():
    assert _keywords.TARGET.read_text("utf-8") == _keywords.source(), "run: make schema"
    assert list(SearchOptions.__annotations__) == list(Submit.__struct_fields__[2:])


@pytest.mark.parametrize("name", OPTIONS)
def test_the_schema_describes_each_option(name):
    assert definitions()["Submit"]["properties"][name]["description"] == OPTIONS[name].description


def test_an_option_without_a_description_is_refused():
    class Undescribed(Submit, tag="undescribed"):
        silent: bool = False

    with pytest.raises(TypeError, match="'silent' of Submit has no description"):
        options_of(Undescribed)


def test_a_new_option_becomes_a_typed_keyword():
    assert '    waypoints: list[Any] | None\n    """Places to pass."""\n    smooth: bool\n' in _keywords.source(
        Extended
    )


def test_a_new_option_becomes_a_flag():
    parser = argparse.ArgumentParser()
    option_flags.add_flags(parser, options_of(Extended).values())
    flags = parser.parse_args(["--waypoints", "[[1, 2]]", "--no-smooth", "--max-expansions", "3"])
    assert (flags.waypoints, flags.smooth, flags.max_expansions, flags.within) == ([[1, 2]], False, 3, None)
    assert "100%" in parser.format_help()


@pytest.mark.parametrize("name", OPTIONS)
def test_solve_takes_every_option_but_those_about_a_connection(name):
    keywords = {name: OPTIONS[name].default}
    if name in ("stream", "keep", "priority"):
        with pytest.raises(InputError, match=f"unknown keyword '{name}'"):
            anyplan.solve(EASY, **keywords)
    else:
        assert name in LOCAL_OPTIONS
        assert anyplan.solve(EASY, **keywords).status == "optimal"


def test_a_type_checker_sees_a_wrong_keyword(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "agent.py").write_text(
        "from typing import Any\n"
        "from anyplan_protocol import connect_blocking\n"
        "anything: dict[str, Any] = {}\n"
        "connect_blocking().solve({}, **anything)\n"
        "connect_blocking().solve({}, deadline_ms=5, params={'aspect': 2})\n"
        "connect_blocking().solve({}, deadline=5)\n"
    )
    command = [sys.executable, "-m", "mypy", "--no-error-summary", "--follow-imports=silent", "agent.py"]
    found = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"MYPYPATH": str(PROTOCOL)}, capture_output=True, text=True
    ).stdout.splitlines()
    (error,) = [line for line in found if ": error:" in line]
    assert error.startswith('agent.py:6: error: Unexpected keyword argument "deadline"')
