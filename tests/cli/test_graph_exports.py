"""Each tool's graph is read as that tool means it, or there is a warning or an error that names the cause."""

import math
import random
import re
import warnings

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import anyplan
from anyplan.cli.main import main
from anyplan_protocol import InputError, PlannerWarning
from anyplan_protocol.formats import read_edge_list, read_map
from anyplan_protocol.problems import Graph, Map

pytestmark = pytest.mark.filterwarnings("error::anyplan.PlannerWarning")

STREETS = {(1, 2): 5, (2, 1): 5, (2, 3): 7}  # one two-way street, and one one-way street
ONE_WAY = {(1, 2): 5, (2, 3): 7}
TWO_WAY = STREETS | {(3, 2): 7}
KEY = '<key id="d0" for="edge" attr.name="length" attr.type="string"><default>5</default></key>'
EDGE = '<edge source="1" target="2"/>'


def graphml(body, default='edgedefault="directed"', keys=KEY):
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n{keys}\n<graph {default}>{body}</graph></graphml>'


LONG = '<edge source="2" target="3" {}><data key="d0">7</data></edge>'
CLEAR = [
    ("csv", "id,source,target,cost,reverse_cost\n1,1,2,5,5\n2,3,2,-1,7", STREETS),
    ("csv", "gid;source;target;cost;reverse_cost;cost_s;reverse_cost_s\n1;1;2;5;5;1;1\n2;2;3;7;-7,5;1;-1", STREETS),
    ("csv", "id,source,target,cost\n1,1,2,5\n2,2,3,7\n3,3,1,-1", ONE_WAY),
    ("csv", "Source,Target,Type,Id,Label,Weight\n1,2,Undirected,0,,5\n2,3,Directed,1,,7", STREETS),
    ("csv", "Source,Target,Type\n1,2,Directed", {(1, 2): 1}),
    ("csv", "Source,Target,Type,Weight\n1,2,Undirected,5\n2,3,Undirected,7", TWO_WAY),
    ("csv", "source,target,type,weight\n1,2,lane,5\n2,3,road,7", TWO_WAY),
    ("csv", "u,v,key,length\n1,2,0,5\n2,1,0,5\n2,3,0,7", STREETS),
    ("csv", "u,v,key,oneway,cost\n1,2,0,False,5\n2,1,0,False,8\n2,3,0,True,7", STREETS | {(2, 1): 8}),
    ("csv", "link_id,from_node_id,to_node_id,directed,length,cost\na,1,2,FALSE,5,\nb,2,3,TRUE,7,", STREETS),
    ("csv", "from,to,two_way,cost\n1,2,t,5\n2,3,f,7", STREETS),
    ("csv", "1,3,None\n1,2,5\n2,3,7\n3,4,Infinity\n4,5,inf", TWO_WAY),
    ("tsv", "# Directed graph: a.txt\n# FromNodeId\tToNodeId\n1\t2", {(1, 2): 1}),
    ("csv", "from,to,cost\n1,2\0,5\n2,3,7", TWO_WAY),
    ("edgelist", "1 2 5\n2 3 7", TWO_WAY),
    ("edgelist", "1 2 {'weight': 5, 'name': 'a, b'}\n2 3 {'weight': np.float64(7.0)}\n1 3 {'weight': inf}", TWO_WAY),
    ("graphml", graphml(EDGE + LONG.format("")), ONE_WAY),
    ("graphml", graphml(EDGE + LONG.format('directed="false"')), ONE_WAY | {(3, 2): 7}),
    ("graphml", graphml(EDGE + LONG.format('directed="1"'), 'edgedefault="undirected"'), STREETS),
    ("xml", graphml(f'<node id="1"><graph edgedefault="undirected">{EDGE}</graph></node>' + LONG.format("")), STREETS),
]


@pytest.fixture
def write(tmp_path):
    def write(suffix, text, encoding="utf-8"):
        (path := tmp_path / f"a.{suffix}").write_bytes(text.encode(encoding))
        return path

    return write


def arcs(graph):
    edges = graph.edges + ([] if graph.directed else [(head, tail, cost) for tail, head, cost in graph.edges])
    return {(tail, head): cost for tail, head, cost in sorted(edges, key=lambda edge: -edge[2]) if tail != head}


@pytest.mark.parametrize(("suffix", "text", "expected"), CLEAR)
def test_a_file_is_read_as_its_tool_means_it(write, suffix, text, expected):
    assert arcs(read_map(write(suffix, text))) == expected
    assert arcs(read_map(write(suffix.upper(), "\n" + text.replace("\n", "\r\n"), "utf-16"))) == expected


@pytest.mark.parametrize(
    ("suffix", "text", "expected", "doubt"),
    [
        ("csv", "1,2,1\n2,1,9", {(1, 2): 1, (2, 1): 9}, "different cost each way; every edge is read as one-way"),
        ("json", '{"edges": [[1, 2, 1], [2, 1, 9], [2, 3, null]]}', {(1, 2): 1, (2, 1): 1}, "different cost each way"),
        ("csv", "1,2,5\n2,1,5\n2,3,7", TWO_WAY, "have a row each way, but not all"),
        ("csv", "id,source,target,cost\n1,1,2,5\n2,2,3,7", TWO_WAY, "pgRouting"),
        ("csv", "Source,Target,Weight\n1,2,5\n2,3,7", TWO_WAY, "Gephi"),
        ("csv", "from,to,cost,direction\n1,2,5,B\n2,3,7,F", TWO_WAY, "'direction' may give directions"),
        ("csv", "from,to,lanes\n1,2,5\n2,3,7", TWO_WAY, "taken from the column 'lanes'"),
        ("csv", "link_id,from_node_id,to_node_id,length\n1,1,2,5\n2,2,3,7", ONE_WAY, "GMNS"),
        ("graphml", graphml(EDGE, keys=KEY.replace("length", "km")), {(1, 2): 1}, "every edge costs 1.*'km'"),
    ],
)
def test_a_doubtful_file_gives_a_warning(write, suffix, text, expected, doubt):
    with pytest.warns(PlannerWarning, match=doubt):
        assert arcs(read_map(write(suffix, text))) == expected


def test_giving_directed_settles_a_doubt(write, capfd):
    path = write("csv", "1,2,5\n2,1,5\n2,3,7")
    assert arcs(read_edge_list(path, directed=True)) == STREETS
    assert main(["solve", str(path), "--start", "1", "--goal", "3", "--directed"]) == 0
    assert "warning" not in capfd.readouterr().err


@pytest.mark.parametrize(
    ("suffix", "text", "cause"),
    [
        ("csv", "0,1,4\n1,0,2\n4,2,0", "adjacency matrix"),
        ("csv", "a,b,c\n0,1,4\n1,0,2\n4,2,0", "adjacency matrix"),
        ("csv", "id,from,to,cost\n1,1,2,5\nTotal,1,2,5", "line 3: this is a row of totals"),
        ("csv", "Target,Type,Weight\na,Directed,5", "two columns of nodes"),
        ("csv", ";A;B\nA;0;1\nB;1;0", "adjacency matrix"),
        ("csv", "Source,Target,Type\n1,2,Mixed", "line 2: .* Directed or Undirected"),
        ("edgelist", "1 2 {}\n2 3 {'weight': f(1)}", "line 2: the attributes"),
        ("edgelist", "(0, 0) (0, 1) {}", "two nodes"),
        ("edgelist", "1 2 {'weight': -1}", "line 1: a cost"),
        ("graphml", '<!DOCTYPE g [<!ENTITY a "b">]>' + graphml(EDGE), "entities"),
        ("graphml", graphml("<a>" * 200), "nested more than 100"),
        ("graphml", graphml(EDGE, ""), "line 3: the graph has no 'edgedefault'"),
        ("graphml", graphml("<hyperedge/>"), "hyperedge"),
        ("graphml", graphml("</graph><graph>"), "more than one graph"),
        ("graphml", graphml(EDGE)[:-9], "not XML"),
        ("xml", "<gexf/>", "not GraphML"),
        ("cfg", "discretization(cells): 15 15\nobsthresh: 1", r"SBPL environment.*\.graphml"),
        ("cfg", "[main]\nsize = 1", r"a \.cfg file is not read.*\.graphml"),
        ("gml", "graph [\n node [ id 1 ] ]", "a GML graph"),
    ],
)
def test_a_file_is_refused_with_the_cause(write, capfd, suffix, text, cause):
    path = write(suffix, text)
    with pytest.raises(InputError, match=cause):
        read_map(path)
    assert main(["solve", str(path), "--start", "1", "--goal", "2"]) == 2
    assert re.search(cause, capfd.readouterr().err)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_graphml_from_networkx_has_the_same_distances(tmp_path, kind):
    draw, graph = random.Random(1), kind()
    graph.add_nodes_from(range(13))
    graph.add_weighted_edges_from((*draw.sample(range(12), 2), draw.choice([2, draw.random()])) for _ in range(30))
    nx.write_graphml(graph, path := tmp_path / "a.graphml.gz")
    map, distances = read_map(path), nx.single_source_dijkstra_path_length(graph, 0)
    for goal in graph:
        assert anyplan.solve(Graph(map.edges, 0, goal, map.directed)).cost == pytest.approx(distances.get(goal))


def test_a_damaged_file_is_refused_or_gives_a_legal_graph(write):
    draw, outcomes = random.Random(0), set()
    for _ in range(3000):
        suffix, text, _ = draw.choice(CLEAR)
        tokens = re.findall(r"\w+|\W", text)
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(tokens))
            odd = ["nan", "-1", "1e999", "9" * 400, "\0", "&a;", "²", "", tokens[at] * 2]
            tokens[at] = draw.choice(draw.choice([tokens, odd]))
        try:
            with warnings.catch_warnings(action="ignore"):
                graph = read_map(write(suffix, "".join(tokens)))
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert all(0 <= cost <= 1e100 for _, _, cost in graph.edges)
    assert outcomes == {"read", "refused"}


@pytest.fixture(scope="module")
def planner():
    with anyplan.LocalPlanner(workers=0) as planner:
        yield planner


@pytest.fixture(params=["typed", "dict", "sent", "kept"])
def solve(request, planner):
    def solve(edges, start, goal):
        if request.param == "kept":
            planner.put_map("roads", Map(edges=edges))
            return planner.solve(Graph(map="roads", start=start, goal=goal))
        if request.param == "dict":
            return anyplan.solve({"domain": "graph", "edges": edges, "start": start, "goal": goal})
        return (anyplan if request.param == "typed" else planner).solve(Graph(edges, start, goal))

    return solve


def triangle(name, costs=(1, 2, 9)):
    return nx.MultiDiGraph([(*pair, {name: cost}) for pair, cost in zip([(0, 1), (1, 2), (0, 2)], costs, strict=True)])


@pytest.mark.parametrize("edges", [triangle("length"), triangle("length").edges, triangle("length", "129")])
def test_a_graph_from_osmnx_costs_its_lengths(solve, edges):
    assert solve(edges, 0, 2).cost == 3


@pytest.mark.parametrize("closed", [math.inf, None])
def test_a_cost_of_infinity_or_none_closes_an_edge(solve, closed):
    rows = [(0, 1, 1), (1, 2, 2), (0, 2, closed), (2, 3, closed)]
    graph = nx.DiGraph([(tail, head, {"weight": cost, "km": cost}) for tail, head, cost in rows])
    forms = [rows, graph, graph.edges(data="km")]
    if closed:
        forms += [np.array(rows), sparse.csr_array(nx.to_numpy_array(graph))]
    for edges in forms:
        assert solve(edges, 0, 2).cost == 3
        assert solve(edges, 0, 3).status == "unsolvable"


def test_infinity_closes_an_edge_in_a_listed_patch(planner):
    planner.put_map("roads", triangle("weight"))
    planner.patch_map("roads", edges=[(0, 1, math.inf)])
    assert planner.solve(Graph(map="roads", start=0, goal=2)).cost == 9


@pytest.mark.parametrize(
    ("edges", "cost", "doubt"),
    [
        (triangle("travel_time"), 3, "taken from 'travel_time'"),
        (triangle("km"), 1, "every edge costs 1.*'km'"),
        (list(triangle("weight").edges), 0, "multigraph's keys"),
        ([(0, 2, 9), (2, 0, 1)], 1, "different cost each way"),
        (np.array([(0, 2, 9), (2, 0, 1)]), 1, "different cost each way"),
        (np.array([(0, 1, 1), (1, 2, 2), (0, 2, 9)]), 3, "adjacency matrix"),
        ([[0, 2, 4], [1, 0, 2], [4, 2, 0]], 4, "adjacency matrix"),
    ],
)
def test_a_doubtful_object_gives_a_warning(solve, edges, cost, doubt):
    with pytest.warns(PlannerWarning, match=doubt):
        assert solve(edges, 0, 2).cost == cost


def test_a_dense_matrix_is_not_three_edges(solve):
    with pytest.raises(InputError, match="adjacency matrix"):
        solve(np.array([[0, 1, 4], [1, 0, 2], [4, 2, 0]]), 0, 2)
