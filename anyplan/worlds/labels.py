"""Numbers a graph's nodes or a model's actions by their labels, and keeps each label as msgpack.

A dict would do, but growing or freeing one of a million keys holds the GIL for tens of
milliseconds. This keeps them in a node store: a label's "state" is its hash and a count of
collisions, and its "parent" and "action" are where its text starts and ends.
"""

from __future__ import annotations

import cython
from msgspec.msgpack import decode, encode

from anyplan.kernel.nodes import Nodes
from anyplan_protocol._errors import bad_problem, quote

if not cython.compiled:
    from anyplan.kernel.memory import Memory
    from anyplan.kernel.nodes import NONE
    from anyplan_protocol.problems._graph import Node


class Labels:
    def __init__(self, memory: Memory) -> None:
        self.table = Nodes(memory, 2, False)
        self.text = bytearray()
        self.in_edges = 0  # the nodes with lower numbers are the ends of edges

    def count(self) -> int:
        return self.table.count

    def start(self, number: int) -> int:
        return self.table.at(number).parent

    def end(self, number: int) -> int:
        return self.table.at(number).action

    def label(self, number: int) -> object:
        return decode(self.text[self.start(number) : self.end(number)])

    def find(self, label: Node) -> int:
        """The label's number, or -1."""
        code, key = hash(label), self.table.draft
        is_exact = isinstance(label, int) and code == label
        if not is_exact and isinstance(label, int) and abs(label) < 2**63:
            code, is_exact = label, True  # with 32-bit hashes, numbers like y << 32 | x would collide in crowds
        key[0], key[1] = code, 0 if is_exact else 1
        while (number := self.table.find()) != NONE:
            if is_exact or self.text[self.start(number) : self.end(number)] == packed(label):
                break
            key[1] += 1
        return number

    def number(self, label: Node) -> int:
        """The same, but a new label gets the next number."""
        number = self.find(label)
        if number == NONE:
            start = len(self.text)
            self.text += packed(label)
            number = self.table.add(start, len(self.text), 0)
            if number == NONE or len(self.text) >= 1 << 30:
                raise MemoryError("no room for the names")
        return number


def packed(label: Node) -> bytes:
    if isinstance(label, tuple):  # Python takes 1.0 and 1 for the same
        label = tuple([int(item) if isinstance(item, float) and item.is_integer() else item for item in label])
    try:
        return encode(label)
    except (UnicodeError, OverflowError):
        raise bad_problem(f"the node {quote(label)} is neither Unicode text nor a 64-bit integer") from None
