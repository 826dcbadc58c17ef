"""The configurations of algorithms that a campaign compares."""

import json
import re
from typing import Any, NamedTuple

from anyplan.algorithms.registry import ALGORITHMS, choose
from anyplan_protocol._errors import InputError, quote, unknown

# The three comparisons of the paper's appendix. Both rectangles are in all of them.
ANYTIME, DEPTH_FIRST, BEAD = "anytime", "depth-first", "bead"


class Contender(NamedTuple):
    label: str
    """As flags and stored runs name it."""
    title: str
    algorithm: str
    params: dict[str, Any]
    comparison: str = ANYTIME


RECTANGLES = [Contender(f"rectangle-{n}", f"rectangle({n})", "rectangle", {"aspect": n}) for n in (1, 500)]
PAPER = [
    *RECTANGLES,
    *(Contender(f"arastar-{w}", f"ARA* {w}", "arastar", {"weight": w, "decrement": 0.02}) for w in (2.5, 10)),
    Contender("arastar-5", "ARA* 5", "arastar", {"schedule": [5, 3, 2, 1.5, 1]}),
    Contender("aees", "AEES", "aees", {}),
    Contender("cabs", "CABS", "cabs", {}),
    Contender("dfsstar-plain", "DFS*", "dfsstar", {"order_children": False}, DEPTH_FIRST),
    Contender("dfsstar-co", "DFS*-co", "dfsstar", {"order_children": True}, DEPTH_FIRST),
    Contender("ildsstar", "ILDS*", "ildsstar", {}, DEPTH_FIRST),
    *(Contender(f"bead-{n}", f"bead({n})", "bead", {"width": n}, BEAD) for n in (10, 100, 1000, 10_000)),
]
KNOWN = {each.label: each for each in [*PAPER, Contender("auto", "auto (ours)", "auto", {})]}
# The paper discusses these, but does not plot them. Any other in the registry is new, and joins every campaign.
_ONLY_IF_NAMED = {"strict-rectangle", "beam", "monobead", "bulb", "astar", "wastar", "awastar", "rwastar"}
_ONLY_IF_NAMED |= {"anastar", "gbfs", "das"}


def by_default() -> list[Contender]:
    return named([name for name in ALGORITHMS if name not in _ONLY_IF_NAMED])


def named(words: list[str]) -> list[Contender]:
    """Each is a label, an algorithm for all its known configurations, or `algorithm:parameter=value,...`."""
    return list({each.label: each for word in words for each in _read(word)}.values())


def _read(word: str) -> list[Contender]:
    if known := [each for each in KNOWN.values() if word in (each.label, each.algorithm)]:
        return known
    algorithm, _, settings = word.partition(":")
    if algorithm not in ALGORITHMS:
        raise InputError("bad_message", unknown("algorithm", algorithm, ALGORITHMS | KNOWN))
    try:
        pairs = (setting.split("=") for setting in re.split(r",(?=\s*\w+=)", settings) if settings)
        params = {name.strip(): json.loads(value) for name, value in pairs}
    except ValueError:
        raise InputError("bad_message", f"{quote(word)} is not of the form rectangle:aspect=50") from None
    choose(algorithm, params)
    return [Contender(word, word, algorithm, params)]
