"""The cases of `anyplan load`: what they report and how they judge, but never how the planner fares in them."""

import json
import re
import sys
from pathlib import Path

import pytest

from anyplan.bench.load import memory_cases, stall_cases
from anyplan.bench.load.bystander import judge_lateness
from anyplan.cli.main import main
from anyplan_protocol import ConnectionLost


def load(capfd, scenario, *cases):
    code = main(["load", scenario, *(f"--case={case}" for case in cases), "--workers", "1", "--json"])
    printed = capfd.readouterr()
    return code, json.loads(printed.out), printed.err


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_memory_case_reports_its_peak_and_a_verdict(capfd):
    code, outcomes, words = load(capfd, "memory", "large-platform")
    assert list(outcomes) == ["large-platform"]
    figures = outcomes["large-platform"]
    assert figures["idle_mb"] > 0
    assert figures["peak_over_budget_mb"] == pytest.approx(figures["peak_over_idle_mb"] - 64, abs=0.11)
    is_within = figures["peak_over_budget_mb"] <= 48
    assert figures["ok"] is (figures["right_result"] and figures["small_search_succeeds"] and is_within)
    assert (code, words.splitlines()[0]) in [(0, "large-platform: ok"), (1, "large-platform: FAILED")]


def test_a_stall_case_reports_a_bystanders_lateness_and_a_verdict(capfd):
    code, outcomes, _ = load(capfd, "stalls", "missing-map")
    figures = outcomes["missing-map"]
    assert figures["right_result"] is True
    assert figures["answers_timed"] >= 1
    assert -10 <= figures["median_lateness_ms"] <= figures["worst_lateness_ms"]
    assert (code, figures["ok"]) in [(0, True), (1, False)]


@pytest.mark.parametrize(("worst", "is_right", "ok"), [(15, True, True), (15.1, True, False), (0, False, False)])
def test_one_late_or_wrong_answer_fails_a_stall_case(worst, is_right, ok):
    figures = judge_lateness([-1, worst, -2], is_right)
    assert (figures["median_lateness_ms"], figures["worst_lateness_ms"], figures["ok"]) == (-1, worst, ok)


def test_a_lost_server_fails_its_case_and_the_rest_still_run(capfd, monkeypatch):
    def lose_the_server(flags):
        raise ConnectionLost("it is gone")

    monkeypatch.setitem(stall_cases.CASES, "first", lose_the_server)
    monkeypatch.setitem(stall_cases.CASES, "second", lambda flags: {"ok": True})
    code, outcomes, _ = load(capfd, "stalls", "first", "second")
    assert (code, outcomes["first"]["failure"]) == (1, "it is gone")
    assert [figures["ok"] for figures in outcomes.values()] == [False, True]


def test_away_from_linux_the_memory_cases_say_that_they_need_it(capfd, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    code, outcomes, _ = load(capfd, "memory")
    assert (code, list(outcomes)) == (0, list(memory_cases.CASES))
    assert all(figures["ok"] is None and "Linux" in figures["skipped"] for figures in outcomes.values())


@pytest.mark.parametrize(("scenario", "cause"), [("memory", "did you mean 'kept-plans'"), ("soak", "has no cases")])
def test_a_case_that_the_scenario_lacks_is_refused(capfd, scenario, cause):
    code, error, _ = load(capfd, scenario, "kept-plan")
    assert code == 2
    assert cause in error["message"]


def test_the_manual_lists_every_case():
    page = (Path(__file__).parents[2] / "docs" / "performance.md").read_text("utf-8")
    section = page.partition("\n## Under hard use\n")[2].partition("\n## ")[0]
    assert set(re.findall(r"^\| `([a-z-]+)` \|", section, re.M)) == {*memory_cases.CASES, *stall_cases.CASES}
