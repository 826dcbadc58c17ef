"""Graphs in the `.gr` format of the DIMACS challenge on shortest paths."""

from typing import Any

from ..._errors import quote
from ..._limits import LIMITS
from ...problems import Map
from ...problems._graph import DEAREST_EDGE
from .._text import FilePath, bad_file, read_text
from .assembly import TOO_MANY_EDGES


def read_dimacs(path: FilePath) -> Map:
    """Reads a directed graph from a DIMACS `.gr` file, which may be compressed with gzip.

    The line `p sp NODES ARCS` comes first. Each line `a FROM TO COST` is then an edge, and nodes count from 1.
    """
    edges: list[Any] = []
    sizes: tuple[int, int] | None = None
    for number, line in enumerate(read_text(path, r"(?m)^[ \t]*[cC#].*").split("\n"), 1):
        words = line.split()
        if not words or words[0][0] in "cC#":
            continue
        if words[0] in ("a", "A") and sizes:
            edges.append(_arc(path, number, words, sizes[0]))
        elif words[0] in ("p", "P") and not sizes:
            sizes = _sizes(path, number, words)
        else:
            wanted = "'a FROM TO COST'" if sizes else "'p sp NODES ARCS'"
            raise bad_file(path, number, f"expected {wanted}, not {quote(line.strip())}")
    if sizes is None:
        raise bad_file(path, None, "there is no line 'p sp NODES ARCS', so this is not a DIMACS graph")
    nodes, arcs = sizes
    if len(edges) != arcs:
        raise bad_file(path, None, f"the 'p' line promises {arcs} arcs, but the file has {len(edges)}")
    has_an_edge = bytearray(nodes + 1)
    for tail, head, _ in edges:
        has_an_edge[tail] = has_an_edge[head] = True
    edges += [(node, node, 0.0) for node in range(1, nodes + 1) if not has_an_edge[node]]  # so that they exist
    return Map(edges=edges, directed=True)


def _sizes(path: FilePath, line: int, words: list[str]) -> tuple[int, int]:
    if len(words) != 4 or words[1].lower() != "sp" or not all(word.isdecimal() for word in words[2:]):
        raise bad_file(path, line, f"expected 'p sp NODES ARCS', not {quote(' '.join(words))}")
    if max(map(float, words[2:])) > LIMITS["graph_edges"]:
        raise bad_file(path, line, TOO_MANY_EDGES)
    return int(float(words[2])), int(float(words[3]))


def _arc(path: FilePath, line: int, words: list[str], nodes: int) -> tuple[int, int, float]:
    try:
        _, first, second, third = words
        tail, head, cost = int(first), int(second), float(third)
    except ValueError:
        raise bad_file(path, line, f"expected 'a FROM TO COST' with numbers, not {quote(' '.join(words))}") from None
    if not (0 < tail <= nodes and 0 < head <= nodes):
        wrong = head if 0 < tail <= nodes else tail
        raise bad_file(path, line, f"the node {quote(wrong)} is not from 1 to {nodes}, as the 'p' line requires")
    if not 0 <= cost <= DEAREST_EDGE:
        raise bad_file(path, line, f"a cost must be from 0 to {DEAREST_EDGE:g}, not {quote(third)}")
    return tail, head, cost
