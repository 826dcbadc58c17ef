"""Graphs from CSV and DIMACS files, in Python and on the command line."""

import gzip
import json

import pytest

from anyplan.cli.main import main
from anyplan_protocol import InputError
from anyplan_protocol.formats import read_map
from anyplan_protocol.problems import Map

NUMBERED = [(1, 2, 1.5), (2, 3, 2.0)]
DIMACS = "c roads\np sp 4 2\na 1 2 1.5\n\na 2 3 2\n"


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
        return str(tmp_path / name)

    return write


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1,2,1.5\n2,3,2", NUMBERED),
        ("1 2 1.5\n2  3 2\n", NUMBERED),
        ("\ufeffsep=;\r\nRoads;;\r\n;;\r\nFrom;To;Cost\r\n1;2;1,5\r\n2;3;2;\r\n", NUMBERED),
        ("# a note, with a comma\n,Length (m),target,source,name\n0,1.5,2,1,x\n1,2,3.0,2.0,y\n", NUMBERED),
        ("von\tnach\tkm\n1\t2\t1.5\n2\t3\t2\n", NUMBERED),
        ("1.000000e+00,2.000000e+00,1.500000e+00\n2.000000e+00,3.000000e+00,2.000000e+00\n", NUMBERED),
        ('u,v\n007,"a, b"\n#1,7\n', [("007", "a, b", 1), ("#1", "7", 1)]),
        ("Roads\n\n1,2,1.5\n2,3,2", NUMBERED),
        ('1,2,"1,250.75"\n2,3,1.125', [(1, 2, 1250.75), (2, 3, 1.125)]),
        ("1;2;1.250,75\n2;3;1,125\n3;4;2\xa0000", [(1, 2, 1250.75), (2, 3, 1.125), (3, 4, 2000)]),
        ("a,b,1\nu,v,2\n", [("a", "b", 1), ("u", "v", 2)]),
    ],
)
def test_an_edge_list_is_read_as_it_was_meant(write, text, edges):
    assert read_map(write("a.csv", text)) == read_map(write("a.CSV.gz", text)) == Map(edges=edges)


def test_some_edges_may_be_one_way(write):
    graph = read_map(write("a.csv", "u,v,length,oneway\n1,2,1.5,True\n2,3,2,no\n"))
    assert graph == Map(edges=[*NUMBERED, (3, 2, 2)], directed=True)


@pytest.mark.parametrize("name", ["a.gr", "a.gr.gz"])
def test_a_dimacs_graph_is_directed_and_has_all_its_nodes(write, name):
    assert read_map(write(name, DIMACS)) == Map(edges=[*NUMBERED, (4, 4, 0)], directed=True)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "", "no edges"),
        ("a.csv", "1,2,1\n2,3,-1", "line 2: a cost must be"),
        ("a.csv", "1,2,1\n2,3", "line 2: a cost must be"),
        ("a.csv", "1,2,1\n2,3,1,5", "line 2: the row has 4 fields"),
        ("a.csv", "1,2,1\n,3,1", "line 2: an edge needs two nodes"),
        ("a.csv", "1;2;1,250", "thousands or decimals"),
        ("a.csv", "1;2;1.250\n2;3;1,5", "thousands or decimals"),
        ("a.csv", "to,cost\na,1", "only one column of nodes"),
        ("a.csv", '1,2,2.5\n2,3,"1,250"', "line 2: the mark"),
        ("a.csv", "u,v,time,length\n1,2,3,4", "'time' or 'length'"),
        ("a.gr", "a 1 2 3", "line 1: expected 'p sp"),
        ("a.gr", "p sp 2 2\na 1 2 3", "promises 2 arcs, but the file has 1"),
        ("a.gr", "p sp 2 1\na 1 3 3", "line 2: the node 3"),
        ("a.gr", "p sp 2 1\na 1 2 nan", "line 2: a cost"),
        ("a.gr", "p sp 99999999999 0", "graph_edges"),
    ],
)
def test_a_wrong_file_is_explained(write, name, text, message):
    with pytest.raises(InputError, match=message):
        read_map(write(name, text))


def test_a_cut_gzip_file_is_refused(tmp_path):
    (path := tmp_path / "a.gr.gz").write_bytes(gzip.compress(DIMACS.encode())[:-9])
    with pytest.raises(InputError, match="damaged"):
        read_map(path)


@pytest.mark.parametrize(
    ("name", "text", "flags", "expected"),
    [
        ("a.gr.gz", DIMACS, "--start 1 --goal 3", [2, 3]),
        ("a.csv", "a,7,1\n7,b,1", "--start b --goal 7", ["7"]),
        ("a.csv", "a,7,1\n7,b,1", "--start b --goal 7 --directed", None),
        ("a.json", '{"edges": [[[0, 0], [-1, 2], 1]]}', "--start 0,0 --goal -1,2", [[-1, 2]]),
        ("a.csv", "a,b,1", "--start a --goal c", "--goal 'c' is not a node"),
        ("a.csv", "a,b,1", "--start a", "needs --start NODE and --goal NODE"),
        ("a.csv", "a,b,1", "--start a --goal b --radius 1", "--radius is for a map of cells"),
    ],
)
def test_solve_plans_between_nodes(capfd, write, address, name, text, flags, expected):
    for where in ([], ["--server", address]):
        code = main(["solve", write(name, text), *flags.split(), "--json", *where])
        reply = json.loads(capfd.readouterr().out)
        if isinstance(expected, str):
            assert code == 2
            assert expected in reply["message"]
        else:
            assert reply["plan"] == expected


def test_stats_shows_the_unsearched(capfd, address):
    assert main(["stats", "--server", address]) == 0
    assert "\nunsearched " in capfd.readouterr().out


@pytest.mark.parametrize("node", ["NaN", "n/a", "#N/A", "#DIV/0!", "1.23457E+11"])
def test_a_lost_number_is_not_a_node(tmp_path, node):
    path = tmp_path / "roads.csv"
    path.write_text(f"1,2,5\n2,{node},5\n")
    with pytest.raises(InputError, match=r"line 2: the node .* is a missing or rounded number"):
        read_map(path)
    path.write_text(f"a,{node},5\n")
    assert read_map(path).edges == [("a", node, 5)]


def test_a_no_break_space_in_a_name_is_a_space(tmp_path):
    path = tmp_path / "roads.csv"
    path.write_text("Old\u00a0Mill,Keep,5\n", encoding="utf-8")
    assert read_map(path).edges == [("Old Mill", "Keep", 5)]
