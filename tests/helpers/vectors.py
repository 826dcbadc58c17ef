"""The frames of protocol/vectors."""

import json
from pathlib import Path
from types import SimpleNamespace

PROTOCOL = Path(__file__).parents[2] / "protocol"


def load(name):
    def with_bin(fields):
        return bytes.fromhex(fields["$bin"]) if "$bin" in fields else fields

    items = json.loads((PROTOCOL / "vectors" / f"{name}.json").read_bytes(), object_hook=with_bin)
    return [SimpleNamespace(**{**item, "frame": bytes.fromhex(item["frame"])}) for item in items]


REQUESTS, REPLIES, MALFORMED = map(load, ["requests", "replies", "malformed"])
CONVERSATION = REQUESTS[: [vector.name for vector in REQUESTS].index("stats") + 1]
