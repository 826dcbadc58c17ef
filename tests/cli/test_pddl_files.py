"""Tasks in PDDL, which go through Fast Downward's translator."""

import os
import random
import re
import signal
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path

import pytest

import anyplan
from anyplan.cli.main import main
from anyplan_protocol import InputError, PlannerError, PlannerWarning
from anyplan_protocol.formats import read_pddl
from anyplan_protocol.formats._tasks import pddl, translator

ROOT = Path(__file__).parents[2]
EXAMPLE = [ROOT / "examples" / "courier" / name for name in ("domain.pddl", "problem.pddl")]
PLAN = """(load seeds depot)
(drive depot market)
(drive market farm)
(unload seeds farm)
(load eggs farm)
(drive farm market)
(unload eggs market)
; cost = 12 (general cost)
"""
GOAL = "(and (at seeds farm) (at eggs market))"
UNLOADED = "(empty) (at ?x ?p) (increase (total-cost) 1)"
needs_the_translator = pytest.mark.skipif(
    not os.environ.get("CI") and not list(metadata.distributions(name="fast-downward.translate")),
    reason="the extra [pddl] is not installed",
)


@pytest.fixture
def changed(tmp_path):
    """The example's files, after one replacement."""

    def changed(old, new):
        texts = [path.read_text() for path in EXAMPLE]
        assert "".join(texts).count(old) == 1
        for path, text in zip(EXAMPLE, texts, strict=True):
            (tmp_path / path.name).write_text(text.replace(old, new), "utf-8")
        return [str(tmp_path / path.name) for path in EXAMPLE]

    return changed


@needs_the_translator
def test_the_plan_is_printed_and_the_translator_is_never_imported(capsys):
    assert main(["solve", *map(str, EXAMPLE)]) == 0
    assert capsys.readouterr().out == PLAN
    assert not [name for name in sys.modules if name.startswith("fast_downward")]


def test_no_source_imports_the_translator():
    paths = [path for top in ("anyplan", "protocol", "agents") for path in (ROOT / top).rglob("*.py")]
    lines = [line for path in paths for line in path.read_text("utf-8").splitlines() if "fast_downward" in line]
    assert lines
    assert not [line for line in lines if re.search(r"import|require\(|find_spec", line)]


@needs_the_translator
@pytest.mark.parametrize(
    ("old", "new", "cost"),
    [
        ("; A van", "\ufeff; Ein Käfer (:durative-action\n\xa0;", 12),
        (GOAL, "(road depot farm)", 0),
        (GOAL, "(and)", 0),
        (GOAL, "(road farm depot)", None),
        ("(van-at ?p) (aboard ?x))", "(aboard ?x) (or (van-at ?p) (road ?p ?p) (not (empty))))", 9),
        (UNLOADED, "(empty) (when (not (road ?p ?p)) (at ?x ?p)) (increase (total-cost) 1)", 12),
        ("(:action load", "(:action lose :parameters (?x - parcel) :effect (not (aboard ?x))) (:action load", 12),
    ],
    ids=["unicode", "solved", "no goal", "unsolvable", "disjunction", "static condition", "delete without need"],
)
def test_what_needs_no_refused_feature_is_solved(changed, old, new, cost):
    result = anyplan.solve(read_pddl(*changed(old, new)))
    assert (result.status, result.cost) == (("optimal", cost) if cost is not None else ("unsolvable", result.cost))
    assert "dummy" not in str(result.warnings)


@needs_the_translator
@pytest.mark.parametrize(
    ("old", "new", "cost"),
    [
        ("farm - place", "farm -place", 12),
        ("?to - place", "?to -place", 12),
        (UNLOADED, UNLOADED.replace("1", "3e+06"), 6_000_010),
        ("(length depot market) 2", "(length depot market) 1.0E0", 11),
        ("(length farm market) 3", "(length farm market) 3e+06", 3_000_009),
    ],
)
def test_other_spellings_of_types_and_costs_are_read(changed, old, new, cost):
    assert anyplan.solve(read_pddl(*changed(old, new))).cost == cost


@needs_the_translator
def test_a_type_that_is_named_only_as_a_parent_is_an_object(changed):
    domain, problem = map(Path, changed("(:types place parcel)", "(:types place - site parcel)"))
    domain.write_text(domain.read_text().replace("?to - place", "?to"))
    assert anyplan.solve(read_pddl(domain, problem)).cost == 12


@needs_the_translator
@pytest.mark.parametrize(
    ("old", "new", "doubt", "cost"),
    [
        ("(= (length depot market) 2)", "", "(length depot market) has no value in :init, so the action (drive", 16),
        ("(length ?from ?to)", "(lenght ?from ?to)", "4 actions in all are left out for lack of a cost", None),
        ("(at eggs farm)", "(at farm eggs)", "line 5: 'farm' has the type 'place', but 'at' takes 'parcel'", None),
        ("?from ?to - place", "?from ?to - parcel", "line 10: '?from' has the type 'parcel', but 'van-at'", None),
        ("eggs - parcel", "eggs parcel", "line 4: 'parcel' is read as an object; for a type, write ' - parcel'", None),
        ("(aboard ?x - parcel)", "(aboard ?x - parcle)", "line 5: the type 'parcle' is not declared", 12),
        ("(= (total-cost) 0)", "(= (total-cost) 3e+06)", "total-cost begins at 3000000,", 12),
    ],
)
def test_a_doubtful_task_is_read_with_a_warning(changed, old, new, doubt, cost):
    with pytest.warns(PlannerWarning) as caught:
        task = read_pddl(*changed(old, new))
    assert any(doubt in str(each.message) for each in caught)
    assert anyplan.solve(task).cost == cost


@needs_the_translator
def test_costs_that_do_not_count_get_a_warning(changed):
    with pytest.warns(PlannerWarning, match="every action costs 1"):
        assert anyplan.solve(read_pddl(*changed("(:metric minimize (total-cost))", ""))).cost == 6
    with pytest.warns(PlannerWarning, match="total-cost begins at 50"):
        read_pddl(*changed("(= (total-cost) 0)", "(= (total-cost) 50)"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (":action load", ":durative-action load", "domain.pddl, line 13: durative actions are not supported"),
        (UNLOADED, "(decrease (fuel) 1)", "domain.pddl, line 21: numeric fluents"),
        (UNLOADED, "(increase (fuel) 1)", "domain.pddl, line 21: numeric fluents"),
        (UNLOADED, "(increase (total-cost) (* 2 (length ?p ?p)))", "domain.pddl, line 21: numeric fluents"),
        (GOAL, "(= (total-cost) 3)", "problem.pddl, line 11: numeric fluents"),
        (GOAL, "(preference soon (empty))", "problem.pddl, line 11: preferences"),
        ("(at eggs farm)", "(at 10 (empty))", "problem.pddl, line 5: timed initial literals"),
        (UNLOADED, f"{UNLOADED} (increase (total-cost) 2)", "line 21: an action may increase total-cost only once"),
        ("(road ?from ?to))", "(road ?from ?to)", "domain.pddl, line 8: the section that begins here lacks a ')'"),
        (GOAL, f"{GOAL})", "problem.pddl, line 11: a ')' here ends the definition"),
        ("(total-cost)))", "(total-cost))", "problem.pddl, line 2: a '(' here is never closed"),
        ("(at eggs farm)", "(at Käse farm)", "problem.pddl, line 5: PDDL allows only ASCII outside comments, not 'ä'"),
        ("(define (problem", "(defin (problem", "problem.pddl, line 2: this is not PDDL"),
        ("(define (problem", "(define (domain", "problem.pddl: this is a PDDL domain, but a problem is needed"),
        (UNLOADED, "(when (empty) (increase (total-cost) 1))", "line 21: conditional effects on total-cost"),
        (UNLOADED, "(forall (?q - place) (increase (total-cost) 1))", "line 21: effects with 'forall' on total-cost"),
        ("eggs - parcel", "eggs - parcle", "line 4: the type 'parcle' is not declared in :types; is 'parcel' meant?"),
        ("?to - place", "?to - plaec", "domain.pddl, line 9: the type 'plaec' is not declared"),
        ("(van-at ?from) (road", "(exists (?q - plaec) (van-at ?q)) (road", "line 10: the type 'plaec' is not"),
        (UNLOADED, "(forall (?q - plaec) (at ?x ?q))", "line 21: the type 'plaec' is not declared"),
        ("?to - place", "?to place", "line 9: 'place' needs a '?' to be a variable, or a '-' to be a type"),
        ("?from ?to - place", "?from ?to ?to - place", "line 9: the variable '?to' is declared twice"),
        ("farm - place", "farm-place", "line 5: the object 'farm' is not declared"),
        ("(at eggs farm)", "(at egs farm)", "problem.pddl, line 5: the object 'egs' is not declared"),
        ("(at eggs farm)", "(att eggs farm)", "line 5: the predicate 'att' is not declared in :predicates; is 'at'"),
        (GOAL, "(at eggs)", "problem.pddl, line 11: the predicate 'at' takes 2 arguments, not 1"),
        ("(length ?from ?to)", "(length ?from ?too)", "line 11: the variable '?too' is not declared"),
        ("(length ?from ?to)", "(length ?from)", "line 11: the function 'length' takes 2 arguments, not 1"),
        ("(length depot market)", "(lenght depot market)", "line 6: the function 'lenght' is not declared"),
        ("(length depot market)", "(length depot markt)", "line 6: the object 'markt' is not declared"),
        ("(length depot farm)", "(length depot market)", "line 9: (length depot market) is given two different values"),
        *(("farm) 9", f"farm) {cost}", "line 9: a cost must be a whole") for cost in ("2.5", "-1", "1e13", "1,000")),
        (UNLOADED, "(increase (total-cost) 3e-06)", "line 21: a cost must be a whole number from 0 to 1e+12"),
        pytest.param(GOAL, "(and " * 200 + ")" * 200, "line 11: parentheses are nested more than 100", id="deep"),
        *(
            pytest.param(*case, marks=needs_the_translator)
            for case in [
                (UNLOADED, "(empty) (at ?x ?p) (when (empty) (aboard ?x))", "domain.pddl: conditional effects are not"),
                (GOAL, "(or (at seeds farm) (at eggs market))", "problem.pddl, line 11: axioms (derived predicates)"),
                ("minimize", "maximize", "problem.pddl: Parsing problem"),
                ("(:domain courier)", "(:domain post)", "(post) does not match"),
            ]
        ),
    ],
)
def test_a_refusal_names_the_cause(changed, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_pddl(*changed(old, new))


@pytest.mark.filterwarnings("ignore::anyplan_protocol.PlannerWarning")
def test_damaged_files_are_refused_or_reach_the_translator(tmp_path, monkeypatch):
    def translate(domain, problem):
        raise translator.Rejected("it was reached")

    monkeypatch.setattr(pddl, "translate", translate)
    texts = [re.findall(r";.*\n|\([^()]*\)|[()]|[^\s()]+", path.read_text()) for path in EXAMPLE]
    words = ["", "-", "()", "(())", "?", "(=)", "(increase)", "(either)", "(forall () ())", *texts[0], *texts[1]]
    paths, draw, reached = [tmp_path / path.name for path in EXAMPLE], random.Random(1), 0
    for _ in range(500):
        for path, text in zip(paths, texts, strict=True):
            path.write_text(" ".join(draw.choice(words) if draw.random() < 0.01 else word for word in text))
        with pytest.raises(InputError, match=r"\.pddl") as caught:
            read_pddl(*paths)
        reached += "it was reached" in str(caught.value)
    assert 50 < reached < 450


def test_the_files_must_be_two_and_in_order(capsys):
    assert main(["solve", *map(str, reversed(EXAMPLE))]) == main(["solve", str(EXAMPLE[0])]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert re.search("this is the problem; give the domain, .*, first\n.*give two files", err)


def test_a_missing_translator_is_named_with_its_extra(monkeypatch):
    monkeypatch.setattr(translator, "_MODULE", "fast_downward.absent")
    with pytest.raises(PlannerError, match=r"pip install fast-downward\.translate.*\[pddl\]"):
        read_pddl(*EXAMPLE)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_translator_and_no_files(tmp_path, number):
    package, scratch, started = tmp_path / "fast_downward", tmp_path / "scratch", tmp_path / "started"
    package.mkdir(), scratch.mkdir(), (package / "__init__.py").touch()
    (package / "translate.py").write_text(f"import os, time; os.symlink(str(os.getpid()), '{started}'); time.sleep(60)")
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    with subprocess.Popen(
        [sys.executable, "-m", "anyplan.cli.main", "solve", *EXAMPLE],
        env=os.environ | {"PYTHONPATH": paths, "TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as command:
        while not started.is_symlink() and command.poll() is None:
            time.sleep(0.01)
        assert list(scratch.iterdir())
        command.send_signal(number)
        assert command.wait(30) == 128 + number
    assert not list(scratch.iterdir())
    with pytest.raises(ProcessLookupError):
        os.kill(int(os.readlink(started)), 0)


@needs_the_translator
def test_a_misspelt_total_cost_is_named(changed):
    with pytest.raises(InputError, match="the function is 'total_cost'"):
        read_pddl(*changed(UNLOADED, UNLOADED.replace("total-cost", "total_cost")))


@needs_the_translator
def test_a_type_that_is_joined_to_its_object_is_named(tmp_path):
    domain, problem = tmp_path / "domain.pddl", tmp_path / "problem.pddl"
    domain.write_text("(define (domain d) (:types room) (:predicates (at ?r - room)))")
    problem.write_text("(define (problem p) (:domain d) (:objects a c-room) (:init (at a)) (:goal (at c)))")
    with pytest.raises(InputError, match="write 'c - room'"):
        read_pddl(domain, problem)
