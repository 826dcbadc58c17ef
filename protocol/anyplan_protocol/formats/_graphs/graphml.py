"""Graphs in GraphML, as OSMnx, networkx, igraph, Gephi and yEd write them."""

from contextlib import suppress
from typing import Any, NamedTuple, NoReturn
from xml.parsers import expat

from ..._errors import quote
from ..._limits import LIMITS
from ...problems import Map
from ...problems._foreign.edge_costs import without_closed
from .._text import FilePath, bad_file, read_text, warn_of_file
from .assembly import TOO_MANY_EDGES, costs_of_attributes, directed_graph
from .spelling import nodes_by_spelling

_DEEPEST = 100  # elements. Each nested graph takes two levels
_MOST_DEFAULTS = 100  # since each is copied to every edge
_LONGEST_VALUE = 100  # characters that are kept. A longer value, such as a road's shape, is no number
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_EDGE_DEFAULTS = {"directed": True, "undirected": False}
_CHILDREN = {
    "": {"graphml"},
    "graphml": {"key", "graph"},
    "key": {"default"},
    "graph": {"node", "edge", "hyperedge", "locator"},
    "node": {"graph", "locator"},
    "edge": {"data", "graph"},
}
_STRUCTURE = {"graph", "node", "edge", "hyperedge"}


class _Edge(NamedTuple):
    line: int
    tail: str
    head: str
    is_one_way: bool
    attributes: dict[str, Any]


def read_graphml(path: FilePath) -> Map:
    """The nodes are the ids in the file. Nested graphs become one graph, and ports are ignored."""
    document = _Document(path)
    document.parse(read_text(path, r"<!--[^<>]*-->"))
    found = document.edges
    ends = {end for edge in found for end in (edge.tail, edge.head)}
    if not (ids := ends | document.nodes.keys()):
        raise bad_file(path, None, "there are no nodes in the file")
    nodes = nodes_by_spelling(ids)
    if len(set(nodes.values())) < len(ids):  # such as 1 and 1.0, which are two ids
        nodes = {text: text for text in ids}
    attributes = [document.defaults | edge.attributes for edge in found]
    costs = costs_of_attributes(path, [edge.line for edge in found], attributes)
    if document.line_without_arrows:
        doubt = "yEd draws this edge with no arrow, but the file says that it is directed, so it is read as one-way"
        warn_of_file(path, document.line_without_arrows, doubt)
    edges = [(nodes[edge.tail], nodes[edge.head], cost) for edge, cost in zip(found, costs, strict=True)]
    lone = [(nodes[text], nodes[text], 0.0) for text in document.nodes if text not in ends]  # so that they exist
    if document.is_directed or any(edge.is_one_way for edge in found):
        return directed_graph(edges + lone, [edge.is_one_way for edge in found] + [True] * len(lone))
    return Map(edges=without_closed(edges + lone), directed=False)


class _Document:
    def __init__(self, path: FilePath) -> None:
        self.nodes: dict[str, None] = {}
        self.edges: list[_Edge] = []
        self.defaults: dict[str, Any] = {}
        self.is_directed = False
        self.line_without_arrows = 0
        self._path, self._parser = path, expat.ParserCreate()
        self._open = [""]  # the elements around this point. One that is skipped has the name "?"
        self._edge_defaults: list[bool | None] = []
        self._open_edges: list[_Edge] = []
        self._keys: dict[str, str] = {}  # the name of each attribute that an edge may have, by its id
        self._key: str | None = None  # the name of the attribute that is being read
        self._text = ""
        self._has_a_graph = False

    def parse(self, text: str) -> None:
        parser = self._parser
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._characters, self._doctype
        blank = len(text) - len(text.lstrip())  # XML allows nothing before its declaration
        self._lines_skipped = text.count("\n", 0, blank)
        try:
            parser.Parse(text[blank:], True)
        except expat.ExpatError as error:
            self._refuse(f"not XML: {expat.ErrorString(error.code)}")

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_skipped

    def _refuse(self, cause: str) -> NoReturn:
        raise bad_file(self._path, self._line(), cause) from None

    def _doctype(self, name: str, system: str | None, public: str | None, has_declarations: bool) -> None:
        if has_declarations:
            self._refuse("the DOCTYPE may declare entities, which are never expanded; remove it")

    def _start(self, tag: str, fields: dict[str, str]) -> None:
        name, parent = tag.rpartition(":")[2], self._open[-1]
        if len(self._open) > _DEEPEST:
            self._refuse(f"the elements are nested more than {_DEEPEST} deep")
        if name not in _CHILDREN.get(parent, ()):
            self._skip(name, parent, fields)
            return
        self._open.append(name)
        match name:
            case "key":
                key, is_for_edges = self._needed(fields, "id"), fields.get("for", "all") in ("edge", "all")
                self._key = fields.get("attr.name", key) if is_for_edges else None
                if self._key is not None:
                    self._keys[key] = self._key
            case "graph":
                self._start_graph(fields, is_outermost=parent == "graphml")
            case "node":
                self.nodes[self._needed(fields, "id")] = None
            case "edge":
                self._start_edge(fields)
            case "data":
                key = self._needed(fields, "key")
                self._key, self._text = self._keys.get(key, key), ""
            case "default":
                self._text = ""
            case "hyperedge":
                self._refuse("a hyperedge joins any number of nodes, and only edges between two nodes are read")
            case "locator":
                self._refuse("a locator keeps part of the graph in another file, which is not read")
        if max(len(self.edges), len(self.nodes)) > LIMITS["graph_edges"]:
            self._refuse(TOO_MANY_EDGES)

    def _skip(self, name: str, parent: str, fields: dict[str, str]) -> None:
        if not parent:
            self._refuse(f"this XML is not GraphML, since it begins with the element {quote(name)}")
        if name.lower() in _STRUCTURE and parent in ("graphml", "graph", "node", "edge"):
            self._refuse(f"GraphML has no element {quote(name)} inside {quote(parent)}")
        if name == "Arrows" and self._open_edges and self._open_edges[-1].is_one_way and {*fields.values()} == {"none"}:
            self.line_without_arrows = self.line_without_arrows or self._line()
        self._open.append("?")

    def _start_graph(self, fields: dict[str, str], is_outermost: bool) -> None:
        self._edge_defaults.append(self._choice(fields, "edgedefault", _EDGE_DEFAULTS))
        if is_outermost:
            if self._has_a_graph:
                self._refuse("the file holds more than one graph; save each in a file of its own")
            self._has_a_graph, self.is_directed = True, bool(self._edge_defaults[-1])

    def _start_edge(self, fields: dict[str, str]) -> None:
        is_one_way = self._choice(fields, "directed", _BOOLEANS)
        if is_one_way is None and (is_one_way := self._edge_defaults[-1]) is None:
            self._refuse("the graph has no 'edgedefault', so it is not known whether this edge is one-way")
        edge = _Edge(self._line(), self._needed(fields, "source"), self._needed(fields, "target"), is_one_way, {})
        self.edges.append(edge)
        self._open_edges.append(edge)

    def _needed(self, fields: dict[str, str], name: str) -> str:
        if not (value := fields.get(name, "").strip()):
            self._refuse(f"the element {quote(self._open[-1])} has no {name!r}")
        return value

    def _choice(self, fields: dict[str, str], name: str, meanings: dict[str, bool]) -> bool | None:
        if name in fields and (meaning := meanings.get(fields[name].strip().lower())) is None:
            self._refuse(f"{name!r} must be {' or '.join(meanings)}, not {quote(fields[name])}")
        return meaning if name in fields else None

    def _characters(self, text: str) -> None:
        if len(self._text) <= _LONGEST_VALUE:
            self._text += text.strip()

    def _end(self, tag: str) -> None:
        name = self._open.pop()
        if name == "graph":
            self._edge_defaults.pop()
        elif name == "edge":
            self._open_edges.pop()
        elif name in ("data", "default") and self._key is not None and self._text:
            value: Any = self._text[:_LONGEST_VALUE] + "…" * (len(self._text) > _LONGEST_VALUE)
            with suppress(ValueError):
                value = float(value)  # whatever its type, since OSMnx declares its numbers as strings
            (self._open_edges[-1].attributes if name == "data" else self.defaults)[self._key] = value
            if len(self.defaults) > _MOST_DEFAULTS:
                self._refuse(f"more than {_MOST_DEFAULTS} attributes of edges have a default")
