"""`anyplan field crafting` and `models`: what they report and how they judge, but never how fast the planner is."""

import json

import pytest
from msgspec.structs import replace

import anyplan
from anyplan.bench.field.models import crafting, models
from anyplan.bench.field.models.crafter import Crafter, PlainCrafter, crafter_fields
from anyplan.bench.field.models.kinds import KINDS
from anyplan.bench.field.models.referee import Referee
from anyplan.bench.field.models.workshop import workshop
from anyplan.cli.main import main
from anyplan_protocol import PlannerError
from anyplan_protocol.messages import Result
from anyplan_protocol.problems import ModelProblem

AN_AXE = ModelProblem(workshop(), {"at": "camp", "stone": 1}, {"axe": True})
FOR_AN_AXE = ["go to forest", "gather wood", "go to camp", "make axe"]


def field(capfd, *words):
    code = main(["field", *words, "--settle=0", "--json"])
    return code, json.loads(capfd.readouterr().out)


def result(plan, cost, status="optimal"):
    return Result(0, plan, cost, 0.0, 0, 0.0, "auto", status, "finished")


def sas_file(path, value_after):
    """One switch, which must be on, and one action that takes it from off to the value."""
    path.parent.mkdir(exist_ok=True)
    path.write_text(
        "begin_version\n3\nend_version\nbegin_metric\n1\nend_metric\n"
        "1\nbegin_variable\nswitch\n-1\n3\nAtom off()\nAtom on()\nAtom broken()\nend_variable\n0\n"
        "begin_state\n0\nend_state\nbegin_goal\n1\n0 1\nend_goal\n"
        f"1\nbegin_operator\npress\n0\n1\n0 0 0 {value_after}\n4\nend_operator\n0\n"
    )
    return str(path)


def test_crafting_is_timed_as_a_model_and_as_a_class(capfd, monkeypatch):
    monkeypatch.setattr(crafting, "_SEEDED_MODELS", 0)  # each model starts three servers
    code, report = field(capfd, "crafting", "--trips=2", "--characters=4")
    figures = report["overall"]
    assert (code, figures["goals"], figures["requests_in_a_burst"]) == (0, 2, 4)
    assert report["models"] == {"workshop": figures}
    assert 8 <= figures["mean_steps"] <= 12
    assert all(figure > 0 for figure in figures.values())
    assert figures["ms_until_all_have_a_plan"] <= figures["ms_until_all_are_proven"]


@pytest.mark.parametrize("kind", [PlainCrafter, Crafter])
@pytest.mark.parametrize("seed", range(4))
def test_the_class_finds_the_models_least_cost(seed, kind):
    problem = replace(ModelProblem.random(seed, goods=6), start={"at": "place 1", "good 0": 2})
    found = anyplan.solve(kind(**crafter_fields(problem.model, problem)), "astar")
    Referee("it", problem.model).check(problem, found)
    assert (found.status, found.cost) == ("optimal", anyplan.solve(problem).cost)


def test_the_classs_h_counts_the_inputs_and_tools_that_every_recipe_needs():
    problem = ModelProblem(workshop(), {"at": "camp", "stone": 1}, {"ore": {">=": 3}})
    crafter = Crafter(**crafter_fields(problem.model, problem))
    ore, pick, wood, stone = 2 * 4, 3, 2, 2
    assert crafter.h(crafter.start) == ore + pick + wood + stone


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (result(FOR_AN_AXE, 13.0), "costs 14.0, not 13.0"),
        (result(FOR_AN_AXE[1:], 10.0), "'gather wood' where that action does not apply"),
        (result(["make axe"], 3.0), "'make axe' where that action does not apply"),
        (result(["fly"], 1.0), "'fly' where"),
        (result(FOR_AN_AXE[:1], 4.0, "feasible"), "does not fit"),
        (result(FOR_AN_AXE, 14.0, "partial"), "does not fit"),
    ],
)
def test_a_false_plan_for_a_model_stops_the_run(given, cause):
    referee = Referee("the workshop", AN_AXE.model)
    referee.check(AN_AXE, result(FOR_AN_AXE, 14.0))
    with pytest.raises(PlannerError, match=cause):
        referee.check(AN_AXE, given)


@pytest.mark.parametrize("generate", KINDS.values())
def test_a_generated_model_follows_its_seed_and_grows_with_its_size(generate):
    assert generate(1, 1) == generate(1, 1) != generate(2, 1)
    assert len(generate(1, 1).model.actions) > len(generate(1, 0).model.actions)


def test_generated_models_are_scored_for_each_kind_and_each_algorithm(capfd):
    code, report = field(capfd, "models", "--problems=1", "--algorithms", "auto", "astar")
    assert (code, list(report["models"]), list(report["algorithms"])) == (0, list(KINDS), ["auto", "astar"])
    assert report["overall"] == report["algorithms"]["auto"]
    assert (report["overall"]["problems"], report["overall"]["share_with_a_known_optimum"]) == (3, 1)


def test_files_are_grouped_by_folder_and_one_with_no_plan_is_left_out(capfd, tmp_path, monkeypatch):
    monkeypatch.setattr(models, "_DEADLINES_MS", dict.fromkeys(models._DEADLINES_MS, 20_000))  # enough on any machine
    files = sas_file(tmp_path / "lamps/good.sas", 1), sas_file(tmp_path / "lamps/broken.sas", 2)
    code, report = field(capfd, "models", *files)
    assert (code, list(report["models"]), report["overall"]["problems"]) == (0, ["lamps"], 1)
    assert report["overall"].pop("median_ms_to_the_first_plan") > 0
    assert set(report["overall"].values()) == {1}
    assert report["notes"] == [f"{files[1]} is left out, because no plan exists"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["crafting", "a.sas"], "only models takes files"),
        (["crafting", "--problems=2"], "--problems is for models"),
        (["crafting", "--algorithms", "astar"], "--algorithms is for vehicles and models"),
        (["models", "a.sas", "--problems=2"], "cannot go with files"),
        (["models", "missing.sas"], "missing.sas"),
        (["models", "--reverse"], "--reverse is for vehicles"),
    ],
)
def test_flags_that_do_not_suit_a_measure_of_models_are_refused(capfd, words, cause):
    code, error = field(capfd, *words)
    assert code == 2
    assert cause in error["message"]
