"""Tasks in SAS+ and models in JSON or YAML, in Python and on the command line."""

import gzip
import json
import re

import pytest

import anyplan
from anyplan.cli.main import main
from anyplan.cli.solve import command
from anyplan_protocol import InputError
from anyplan_protocol._limits import LIMITS
from anyplan_protocol.formats import read_sas
from anyplan_protocol.problems import Action, Model, ModelProblem

# The two operators named "push" are alternatives, and only the second applies at the start.
DOOR = (
    "begin_version|3|end_version|begin_metric|1|end_metric|2|"
    "begin_variable|door|-1|2|shut|open|end_variable|begin_variable|at|-1|3|hall|yard|street|end_variable|"
    "1|begin_mutex_group|2|1 0|1 1|end_mutex_group|begin_state|0|0|end_state|begin_goal|1|1 1|end_goal|4|"
    "begin_operator|push |1|1 1|1|0 0 -1 1|1|end_operator|begin_operator|push |1|1 0|1|0 0 0 1|4|end_operator|"
    "begin_operator|walk hall yard|1|0 1|1|0 1 0 1|3|end_operator|begin_operator|wait #2|0|0|0|end_operator|0|"
)
PLAN = "(push)\n(walk hall yard)\n; cost = 7 (general cost)\n"
LAMP = """
domain: model
model:
  variables: {lamp: [off, on], coins: {min: 0, max: 3}}
  actions:
    - {name: earn, adds: {coins: 1}}
    - {name: switch, sets: {lamp: on}, adds: {coins: -2}}
start: {coins: 1}
goal: {lamp: on}
costs: {earn: 2.5}
"""


@pytest.fixture
def write(tmp_path):
    def write(text=DOOR, name="task.sas"):
        (tmp_path / name).write_text(text.replace("|", "\n"))
        return str(tmp_path / name)

    return write


def test_a_task_keeps_its_names_and_costs(write, tmp_path):
    actions = [
        Action("push", 1, {"at": "yard"}, {"door": "open"}),
        Action("push #2", 4, {"at": "hall", "door": "shut"}, {"door": "open"}),
        Action("walk hall yard", 3, {"door": "open", "at": "hall"}, {"at": "yard"}),
        Action("wait #2 #1", 0),
    ]
    model = Model({"door": ["shut", "open"], "at": ["hall", "yard", "street"]}, actions)
    task = ModelProblem(model, {"door": "shut", "at": "hall"}, {"at": "yard"})
    (tmp_path / "a.sas.gz").write_bytes(gzip.compress(DOOR.replace("|", " \r\n\r\n").encode("utf-16")))
    assert read_sas(write()) == read_sas(tmp_path / "a.sas.gz") == task


def test_keywords_may_be_in_any_case(write):
    assert read_sas(write(DOOR.replace("begin_", "BEGIN_").replace("end_", "End_"), "upper.sas")) == read_sas(write())


@pytest.mark.parametrize("reason", ["repeated", "list_items", "model_value_names"])
def test_values_that_cannot_be_listed_go_by_number(write, monkeypatch, reason):
    monkeypatch.setitem(LIMITS, reason, 2 if reason == "list_items" else 4)
    task = read_sas(write(DOOR.replace("street", "hall") if reason == "repeated" else DOOR))
    monkeypatch.undo()
    assert task.model.variables == {"door": ["shut", "open"], "at": {"min": 0, "max": 2}}
    assert anyplan.solve(task).cost == 7


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("begin_version", "(define", "line 1: expected begin_version, not '(define', so this is not a SAS+ file"),
        ("version|3", "version|2", "line 2: only version 3"),
        ("metric|1", "metric|2", "line 5: the metric must be 0 or 1"),
        ("metric|2|", "metric|99999|", "line 7: the number of variables is 99999, past the limit model_variables"),
        ("door|-1", "door|0", "line 10: axioms (derived predicates) are not supported, and the variable 'door'"),
        ("2|shut|open", "0", "line 11: the variable 'door' has no values"),
        ("2|shut", "3|shut", "line 14: expected one of 3 values, not 'end_variable'"),
        ("|at|", "|door|", "line 16: two variables are named 'door'"),
        ("state|0|0", "state|0|3", "line 31: the variable 1 has no value 3"),
        ("goal|1|1 1", "goal|1|-1 1", "line 35: there is no variable -1"),
        ("goal|1|1 1", "goal|2|1 1|1 0", "line 36: the goal asks for two different values of 'at'"),
        ("0 0 -1 1", "1 1 0 0 -1 1", "line 43: conditional effects are not supported, and the action 'push' has one"),
        ("0 0 -1 1", "1 0 -1 1", "line 43: expected an effect"),
        ("0 0 -1 1", "0 0 -2 1", "line 43: the variable 0 has no value -2"),
        ("1|0 0 -1 1", "2|0 0 -1 1|0 0 -1 0", "line 44: the operator sets two different values of 'door'"),
        ("1|4|end", "1|4.5|end", "line 52: expected the operator's cost, a whole number"),
        ("1|4|end", "1|-4|end", "line 52: expected the operator's cost"),
        ("1|4|end", "1|4000000000000|end", "line 52: a cost must be from 0 to 1e+12"),
        ("operator|0|", "operator|1|begin_rule", "line 68: axioms (derived predicates) are not supported"),
        ("operator|0|", "operator|0|more", "line 69: expected the end of the file"),
    ],
)
def test_a_fault_is_named_with_its_line(write, old, new, message):
    assert DOOR.count(old) == 1
    with pytest.raises(InputError, match=re.escape(f"task.sas, {message}")):
        read_sas(write(DOOR.replace(old, new)))


def test_a_file_that_is_cut_anywhere_is_refused(write):
    for length in range(len(DOOR) - 1):
        with pytest.raises(InputError, match=r"task\.sas(, line \d+: (expected|the file ends)|: the file is empty)"):
            read_sas(write(DOOR[:length]))


@pytest.mark.parametrize(
    ("text", "flags", "printed"),
    [
        (DOOR, [], PLAN),
        (DOOR, ["--algorithm", "rectangle", "--deadline-ms", "60000"], PLAN),
        (
            DOOR,
            ["--hint", '["push", "wait #2", "walk hall yard"]', "--within", "1e9"],
            PLAN.replace("(w", "(wait #2)\n(w"),
        ),
        (DOOR.replace("1|4|end", "1|3e+06|end"), [], PLAN.replace("7", "3000003")),
        (DOOR.replace("metric|1", "metric|0"), [], PLAN.replace("7 (general", "2 (unit")),
        (DOOR.replace("goal|1|1 1", "goal|1|1 0"), [], "; cost = 0 (general cost)\n"),
        (DOOR.replace("goal|1|1 1", "goal|0"), [], "; cost = 0 (general cost)\n"),
        (DOOR.replace("goal|1|1 1", "goal|1|1 2"), [], ""),
        (DOOR, ["--algorithm", "astar", "--max-expansions", "1"], ""),
    ],
    ids=["plain", "flags", "hint", "exponent", "no metric", "solved", "no goal", "unsolvable", "partial"],
)
def test_standard_output_holds_only_a_whole_plan(write, capsys, text, flags, printed):
    assert main(["solve", write(text), *flags]) == 0
    out, err = capsys.readouterr()
    assert out == printed
    assert "reason: " in err


def test_a_server_gives_the_same_plan_and_json_has_the_files_names(write, capsys, address):
    assert main(["solve", write(), "--server", address]) == 0
    assert capsys.readouterr().out == PLAN
    assert main(["solve", write(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["plan"] == ["push", "walk hall yard"]


def lamps(count):
    """Any order of switching is a plan, and a blind search would try every subset before it had a proof."""
    each = range(count)
    return (
        f"begin_version|3|end_version|begin_metric|0|end_metric|{count}|"
        + "".join(f"begin_variable|lamp {i}|-1|2|off|on|end_variable|" for i in each)
        + f"0|begin_state|{'0|' * count}end_state|"
        + f"begin_goal|{count}|{''.join(f'{i} 1|' for i in each)}end_goal|{count}|"
        + "".join(f"begin_operator|switch {i}|0|2|0 {i} 0 1|0 {(i + 1) % count} -1 1|1|end_operator|" for i in each)
        + "0|"
    )


@pytest.mark.parametrize("is_served", [False, True])
def test_with_no_limit_a_search_waits_for_a_plan_but_not_for_a_proof(write, capsys, monkeypatch, address, is_served):
    monkeypatch.setattr(command, "_ENOUGH_SECONDS", 0)
    flags = ["--heuristic", "paper", "--algorithm", "rectangle", *["--server", address] * is_served]
    assert main(["solve", write(lamps(101)), *flags]) == 0
    out, err = capsys.readouterr()
    assert out.endswith("(unit cost)\n")
    assert "reason: interrupt" in err


def test_a_model_in_yaml_or_json_is_printed_a_step_to_a_line(write, capsys):
    assert main(["solve", write(LAMP, "lamp.yaml")]) == 0
    out = capsys.readouterr().out
    assert "optimal: cost 3.5," in out
    assert out.endswith("plan of 2 actions:\n   1. earn\n   2. switch\n")
    bare = write('{"variables": {"lit": "bool"}, "actions": [{"name": "light", "sets": {"lit": true}}]}', "a.json")
    assert main(["solve", bare, "--goal", '{"lit": true}']) == 0
    assert capsys.readouterr().out.endswith("   1. light\n")
    assert main(["solve", bare]) == 2
    assert "a.json has no goal" in capsys.readouterr().err


def test_a_maps_flags_are_refused(write, capsys):
    assert main(["solve", write(), "--start", "1,1"]) == main(["solve", write(LAMP, "a.yml"), "--radius", "1"]) == 2
    assert re.search("--start is not for a PDDL or SAS.*\n.*--radius is not for a model", capsys.readouterr().err)
