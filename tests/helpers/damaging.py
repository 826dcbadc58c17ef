"""Turns a good message into a bad one."""

import copy
import math

import msgpack

JUNK = [None, True, -1, 0, 2, 255, 2**31, 2**64 - 1, -(2**63), 0.5, 3.0, 1e308, math.nan, -math.inf, "", "x", b"\0"]
JUNK += [[], [[]], [0, 0], {}, {"a": 1}, [1] * 30_000, "#" * 20_000, msgpack.ExtType(1, b"")]


def damage(value, draw):
    """Replaces, removes or adds one thing, at any depth."""
    if not isinstance(value, dict | list) or not value or draw.random() < 0.1:
        return draw.choice(JUNK)
    value = copy.copy(value)
    key = draw.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if draw.random() < 0.8:
        value[key] = damage(value[key], draw)
    elif isinstance(value, dict) and draw.random() < 0.5:
        value[f"{key}s"] = value[key]
    else:
        del value[key]
    return value
