"""Graphs in the forms that networkx, numpy and scipy give them."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import anyplan
from anyplan_protocol import InputError, connect
from anyplan_protocol._schema import schema
from anyplan_protocol.problems import Graph, Map
from anyplan_protocol.problems._foreign.graphs import with_listed_edges

EDGES = [(0, 1, 1), (1, 2, 2.5), (0, 2, 9), (2, 3, 1)]
MATRIX = sparse.coo_array(([1, 2, 0.5, 9, 1], ([0, 1, 1, 0, 2], [1, 2, 2, 2, 3])), shape=(5, 5))
VIEWS = [
    lambda graph: graph,
    lambda graph: graph.edges,
    lambda graph: graph.edges(),
    lambda graph: graph.edges(data=True),
    lambda graph: graph.edges.data("weight"),
    lambda graph: graph.edges([0, 1, 2]),
]


def network(kind):
    graph = kind([(0, 1), (2, 3)])
    graph.add_weighted_edges_from(EDGES[1:3])
    graph.add_node(4)
    return graph


FORMS = [
    *((view(network(kind)), kind().is_directed()) for kind in (nx.Graph, nx.DiGraph, nx.MultiGraph) for view in VIEWS),
    (network(nx.MultiDiGraph).edges(keys=True, data=True), True),
    (network(nx.DiGraph).in_edges, True),
    (network(nx.MultiDiGraph).in_edges(data=True), True),
    *((kind(MATRIX), True) for kind in (sparse.coo_array, sparse.csr_matrix, sparse.dok_array, sparse.lil_matrix)),
    (np.array(EDGES), False),
]


@pytest.fixture(scope="module")
def planner():
    with anyplan.LocalPlanner(workers=0) as planner:
        yield planner


@pytest.mark.parametrize(("edges", "directed"), FORMS)
def test_each_form_is_taken_everywhere(planner, edges, directed):
    for start, goal, cost in ((0, 3, 4.5), (3, 0, None if directed else 4.5)):
        for solve in (planner.solve, anyplan.solve):
            assert solve(Graph(edges, start, goal)).cost == cost
            assert solve({"domain": "graph", "edges": edges, "start": start, "goal": goal}).cost == cost
        for map in [{"edges": edges}, Map(edges=edges)] + [edges] * (not isinstance(edges, np.ndarray)):
            planner.put_map("roads", map)
            assert planner.solve(Graph(map="roads", start=start, goal=goal)).cost == cost


@pytest.mark.parametrize("graph", [network(nx.Graph), network(nx.DiGraph), MATRIX])
def test_a_node_with_no_edge_exists(planner, graph):
    planner.put_map("roads", graph)
    trip = Graph(map="roads", start=0, goal=4)
    assert planner.solve(trip).status == "unsolvable"
    planner.patch_map("roads", edges=np.array([[3, 4, 0.5]]))
    assert planner.solve(trip).plan == [1, 2, 3, 4]


async def test_tuple_nodes_come_back_as_tuples_and_can_be_patched(address):
    graph, trip = nx.grid_2d_graph(2, 3), Graph(map="tuples", start=(0, 0), goal=(0, 2))
    async with connect(address) as planner:
        await planner.put_map("tuples", graph)
        async with planner.search(trip) as search:
            assert [found.plan async for found in search][-1] == search.result.plan == [(0, 1), (0, 2)]
        await planner.patch_map("tuples", edges=(((0, 1), node, None) for node in graph[0, 1]))
        assert (await planner.solve(trip)).plan == [(1, 0), (1, 1), (1, 2), (0, 2)]
        await planner.drop_map("tuples")


def test_a_view_may_name_the_cost_and_a_dict_may_drop_directions():
    graph = nx.Graph([(0, 1, {"length": 7, "weight": 2}), (1, 2, {})])
    assert anyplan.solve(Graph(graph.edges(data="length", default=3), 0, 2)).cost == 10
    assert anyplan.solve({"domain": "graph", "edges": MATRIX, "directed": False, "start": 3, "goal": 0}).cost == 4.5


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"edges": np.array([[0, 1.5, 1]])}, r"edges\[0\]\[1\] must be a node's whole number, not 1.5"),
        ({"edges": np.array([[np.nan, 1, 1]])}, "whole number, not nan"),
        ({"edges": np.array([[0, 1, -1]])}, "at least 0"),
        ({"edges": np.zeros((4, 4))}, "from, to and cost"),
        ({"edges": sparse.csr_array((2, 3))}, "square"),
        ({"edges": network(nx.Graph), "directed": True}, "no direction"),
        ({"edges": network(nx.Graph).edges(data="lenght")}, "no attribute 'lenght'"),
    ],
)
def test_a_wrong_object_is_explained(planner, fields, message):
    for solve in (planner.solve, anyplan.solve):
        with pytest.raises(InputError, match=message):
            solve(Graph(**fields, start=0, goal=1))


def test_neither_library_is_imported():
    program = "import anyplan, sys; anyplan.solve(dict(domain='graph', edges=((0, 1, 1),), start=0, goal=1));"
    program += "assert not {'networkx', 'scipy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_schema_requires_both_ends():
    assert {"start", "goal"} <= set(schema()["$defs"]["Graph"]["required"])


@pytest.mark.parametrize(
    ("patch", "there", "back"),
    [
        (nx.Graph([(1, 0, {"weight": 2})]), 2, 2),
        (nx.DiGraph([(1, 0, {"weight": 2})]), 5, 2),
        (nx.MultiDiGraph([(0, 1, {"weight": cost}) for cost in (3, 2, None, 4)]), 2, 5),
        (np.array([[0, 1, np.inf]]), None, 5),
        (iter(()), 5, 5),
    ],
)
def test_an_object_means_in_a_patch_what_it_means_as_a_graph(planner, patch, there, back):
    planner.put_map("road", {"edges": [(0, 1, 5), (1, 0, 5)], "directed": True})
    planner.patch_map("road", edges=patch)
    assert [planner.solve(Graph(map="road", start=at, goal=1 - at)).cost for at in (0, 1)] == [there, back]


def test_an_iterator_of_edges_is_read_once(planner):
    planner.put_map("roads", {"edges": iter(EDGES)})
    assert planner.solve(Graph(map="roads", start=0, goal=3)).cost == 4.5
    for solve in (planner.solve, anyplan.solve):
        trip = Graph(iter(EDGES), 0, 3)
        assert solve(trip).cost == 4.5
        with pytest.raises(InputError, match="has been read before"):
            solve(trip)


def test_the_padding_of_a_block_matrix_is_no_edge():
    sparse = pytest.importorskip("scipy.sparse")
    path = sparse.bsr_array([[0, 5, 0, 0], [0, 0, 5, 0], [0, 0, 0, 5], [0, 0, 0, 0]], blocksize=(2, 2))
    assert sorted(with_listed_edges({"edges": path})["edges"]) == [(0, 1, 5), (1, 2, 5), (2, 3, 5)]
