"""A doubt about a graph comes with a remedy that suits its form."""

import numpy as np
import pytest

from anyplan_protocol import InputError, PlannerWarning, connect_blocking
from anyplan_protocol.formats import read_edge_list


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2 {'weight': 1}\n2 1 {'weight': 9}\n", "list each edge once"),
        ("1 2 1\n2 1 9\n", "list each edge once"),
        ("link_id,from_node_id,to_node_id,dir_flag,length\n1,1,2,-1,5\n", "'dir_flag' describes a link's shape"),
    ],
)
def test_a_doubt_about_directions(tmp_path, text, words):
    (path := tmp_path / "graph.edgelist").write_text(text)
    with pytest.warns(PlannerWarning, match=words):
        assert read_edge_list(path).directed


def test_a_dense_matrix_as_a_map(address):
    with connect_blocking(address) as planner, pytest.raises(InputError, match=r"adjacency matrix.*csr_array"):
        planner.put_map("matrix", np.array([[0, 2.5], [2.5, 0]]))
