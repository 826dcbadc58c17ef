"""Any sequence of good and damaged messages: one answer for each submit, and no harm to a bystander."""

import random
from collections import Counter

import pytest

import anyplan
import samples
from configurations import CONFIGURATIONS
from damaging import damage
from harness import HARD, MEDIUM, frame


def a_submit(draw):
    algorithm, params = draw.choice(CONFIGURATIONS)
    problem = HARD if draw.random() < 0.2 else samples.solved(*draw.choice(samples.KINDS), draw.randrange(12))[0]
    options = {"deadline_ms": 3, "within": 2, "max_expansions": 50, "memory_mb": 1, "keep": True, "priority": 3}
    chosen = dict(draw.sample(sorted(options.items()), draw.randrange(3)))
    return {"problem": problem, "algorithm": algorithm, "params": params, **chosen}


@pytest.mark.parametrize("seed", range(10))
async def test_each_submit_gets_one_answer_and_a_bystander_is_unharmed(bench, mock_clock, seed):
    bench, draw = bench(), random.Random(seed)
    agent, bystander = bench.connect(), bench.connect()
    await bystander.submit(MEDIUM, algorithm="rectangle", heuristic="paper", max_expansions=5000)
    owed, ids = Counter(), range(1, 200)
    for id in ids:
        kind = draw.choice(["submit"] * 5 + ["put_map", "resume", "interrupt", "release", "deadline", "bytes"])
        if kind == "bytes":
            await agent.write(frame(b"\x92" + draw.randbytes(draw.choice([0, 9, 20_000]))))
            owed[None] += 1
        elif kind in ("submit", "put_map"):
            fields = a_submit(draw) if kind == "submit" else {"name": "x", "map": {"rows": ["..", ".#"]}}
            if draw.random() < 0.7:
                key = draw.choice([*fields, *["problem"] * 4 * (kind == "submit")])
                fields[key] = damage(fields[key], draw)
            await agent.send(kind, id=id, **fields)
            owed[id] += 1
        else:
            earlier = draw.randint(max(1, id - 6), id)
            await agent.send(kind, id=earlier, **({"deadline_ms": 1} if kind == "deadline" else {}))
            owed[earlier] += kind == "resume"
        await bench.slices(draw.randrange(4))
        await bench.pass_ms(draw.choice([0, 0, 1]))
    await agent.write(b"".join(frame(type="release", id=id) for id in ids))
    await bench.until_idle()

    answers = agent.answers()
    assert Counter(answer["id"] for answer in answers) == +owed
    assert [answer for answer in answers if answer.get("code") == "internal"] == []
    assert sum(answer["type"] == "result" for answer in answers) > 10
    undisturbed = anyplan.solve(MEDIUM, "rectangle", heuristic="paper", max_expansions=5000)
    assert {"plan": undisturbed.plan, "expanded": 5000}.items() <= bystander.answer().items()
    budget = bench.server.shared.budget
    assert budget.held - budget.tables.bytes_held < 100  # the maps alone
