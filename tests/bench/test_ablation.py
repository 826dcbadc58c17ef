"""The ablation switches off the members of the portfolio that users get, one at a time."""

import pytest

from anyplan.algorithms.registry import choose
from anyplan.bench import ablation
from anyplan.bench.workloads import Workload
from anyplan.domains.model.best.members import MEMBERS
from anyplan_protocol.problems import ModelProblem, Tiles

AMPLE = (20, 20)  # seconds. Each search ends long before, with a proof
CASES = {
    "the general members": (Tiles.random(1, 3, 2), ["A*", "beam"], []),
    "a domain's own": (ModelProblem.random(1, goods=3), [member.name for member in MEMBERS], ["operator counting"]),
}


@pytest.mark.parametrize(("problem", "members", "techniques"), CASES.values(), ids=CASES)
def test_each_member_has_a_row_in_which_it_does_not_run(capsys, monkeypatch, problem, members, techniques):
    slots = []

    def watched(instance):
        portfolio = choose("auto", {})(instance)
        slots.append((*instance.resources.switched_off, list(portfolio.slots)))
        return portfolio

    monkeypatch.setattr(ablation, "choose", lambda algorithm, params: watched)
    monkeypatch.setitem(ablation.KINDS, "tiny", lambda: [Workload([problem], AMPLE, techniques)])
    ablation.main(["tiny"])
    rows = [line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines()[2:]]
    parts = ["nothing", "again", *members, *techniques]
    assert [row[:5] for row in rows] == [["tiny", part, "1.000", "1.000", "1.000"] for part in parts]
    assert sorted(part for part, _ in slots) == sorted(parts * len(AMPLE))
    for part, its_slots in slots:
        assert [slot.member.name for slot in its_slots] == [name for name in members if name != part]
        assert any(slot.starts for slot in its_slots)
