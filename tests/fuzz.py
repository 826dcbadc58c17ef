"""Fuzzes the framing, the checks, and the searches behind them. `make fuzz` runs it under AddressSanitizer.

An input is a frame's body. Both decoders must agree on it, and if it is a `submit`, it must be
refused with an InputError or else be searched without a fault.
"""

import random
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris
import msgpack

with atheris.instrument_imports(include=["anyplan", "anyplan_protocol"]):
    import anyplan
    import samples
    from anyplan.algorithms.registry import choose
    from anyplan.domains.loading import classes_for, load_domain
    from anyplan.service.settings import Limits
    from anyplan.service.wire.decoding import LargeFrame, decode_small
    from anyplan.worlds.budget import Budget
    from anyplan.worlds.resources import Resources
    from anyplan_protocol import InputError
    from anyplan_protocol._reading import read_tagged
    from anyplan_protocol._steps import finish
    from anyplan_protocol.messages import Submit
    from configurations import CONFIGURATIONS, LARGER
    from damaging import damage
    from robot_samples import Site
    from vehicle_samples import Lot

BUDGET = Budget(400 << 20)


def decode_in_pieces(body):
    frame, size = LargeFrame(len(body), Limits()), 1 + len(body) % 97
    for start in range(0, len(body), size):
        frame.feed(body[start : start + size])
    if frame.error:
        raise frame.error
    return frame.message


def outcome(decode, body):
    try:
        submit = read_tagged(decode(body), "type", {"submit": Submit}, "bad_message")
        start_on = choose(submit.algorithm, submit.params)
        loading = load_domain(submit.problem, classes_for(submit.heuristic), Resources(BUDGET), hint=submit.hint)
        search = start_on(finish(loading))
    except InputError:
        return None
    search.max_expansions, search.max_bytes = 300, 200 << 20
    for _ in range(300):
        if search.stopped:
            break
        search.run(0)
    assert len(search.domain.actions(search.best_plan)) == search.best_plan.length
    assert search.lower_bound >= 0
    return submit.problem["domain"]


def test_one_input(body):
    if body:
        whole, pieces = outcome(decode_small, body), outcome(decode_in_pieces, body)
        assert whole == pieces or len(body) > Limits.fields, (whole, pieces)


def mutate(body, most, seed):
    """Half the time, keeps the bytes msgpack, so that the checks behind the decoder are reached."""
    draw = random.Random(seed)
    if draw.random() < 0.5:
        try:
            return msgpack.packb(damage(msgpack.unpackb(body), draw))[:most]
        except (ValueError, TypeError):
            pass
    return atheris.Mutate(body, most)


if __name__ == "__main__":
    problems = [samples.solved(*kind, seed)[0] for kind in samples.KINDS for seed in range(4)] + LARGER
    sites = [Site(random.Random(seed), (35, 8), escape=True, tolerance=9) for seed in range(20)]
    problems += [site.problem(site.ends()) for site in sites]
    lots = [Lot(random.Random(seed), (14, 9)) for seed in range(20)]
    problems += [lot.problem(lot.ends()) for lot in lots]
    described = {"motions": {"turning_radius": 0.2, "reverse": 2, "spin": 1}}
    problems += [lot.problem(lot.ends()) | described for lot in lots[:4]]
    problems += [{"domain": "graph", "edges": [[[0, "a"], [0.5], 1], [[0.5], 7, 2]], "start": [0, "a"], "goal": 7}]
    with tempfile.TemporaryDirectory() as corpus:
        for index, problem in enumerate(problems * 3):
            algorithm, params = CONFIGURATIONS[index % len(CONFIGURATIONS)]
            options = {"algorithm": algorithm, "params": params, "heuristic": ["best", "paper"][index % 5 % 2]}
            with suppress(InputError):
                options["hint"] = anyplan.solve(problem, max_expansions=300).plan if index % 2 else None
            Path(corpus, str(index)).write_bytes(
                msgpack.packb({"type": "submit", "id": 1, "problem": problem, **options})
            )
        atheris.Setup([*sys.argv, "-max_len=40000", corpus], test_one_input, custom_mutator=mutate)
        atheris.Fuzz()
