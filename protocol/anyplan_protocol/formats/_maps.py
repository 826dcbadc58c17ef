"""A map from a file in any format that has one."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._reading import read
from ..framing import _array_as_map
from ..problems import Map
from ._graphs.assembly import graph_in_json
from ._graphs.dimacs import read_dimacs
from ._graphs.edge_list import read_edge_list
from ._graphs.graphml import read_graphml
from ._json import read_json
from ._movingai import read_movingai_map
from ._npy import read_npy_map
from ._ros import read_ros_map
from ._text import FilePath, bad_file
from ._unknown_files import naming_an_unknown_kind
from ._yaml import SUFFIXES

ROS_SUFFIXES = SUFFIXES
PICTURE_SUFFIXES = (".png", ".pgm", ".bmp", ".pbm", ".ppm", ".pnm", ".jpg", ".jpeg", ".gif", ".tif", ".tiff")
MAP_SUFFIXES = (".map", ".npy", *ROS_SUFFIXES, *PICTURE_SUFFIXES)
_GRAPH_READERS: dict[str, Callable[[FilePath], Map]] = {
    ".csv": read_edge_list,
    ".tsv": read_edge_list,
    ".edgelist": read_edge_list,
    ".gr": read_dimacs,
    ".graphml": read_graphml,
    ".xml": read_graphml,
}


def graph_reader_for(path: FilePath) -> Callable[[FilePath], Map] | None:
    return _GRAPH_READERS.get(Path(Path(path).name.lower().removesuffix(".gz")).suffix)


def read_map(path: FilePath) -> Map:
    """Reads a map from a file. The suffix of the file's name decides the format.

    - `.yaml` and `.yml` are ROS maps. The map keeps their resolution and origin, and has 255 for an unknown cell.
    - `.png`, `.pgm` and the other common suffixes of images are pictures, in which dark pixels are blocked.
    - `.npy` is a numpy array that `Map.from_array` accepts.
    - `.json` holds either a map, or a problem that has a map.
    - `.csv`, `.tsv` and `.edgelist` are lists of a graph's edges, `.graphml` and `.xml` are GraphML, and `.gr` is a
      DIMACS graph. `.gz` may follow each of these.
    - Any other file is read as a Moving AI map. If it is not one, the error says which kinds of file are read.
    """
    if read_graph := graph_reader_for(path):
        return read_graph(path)
    suffix = Path(path).suffix.lower()
    if suffix in ROS_SUFFIXES:
        return read_ros_map(path).map
    if suffix in PICTURE_SUFFIXES:
        return _read_picture_map(path)
    if reader := {".json": _read_json_map, ".npy": read_npy_map, ".map": read_movingai_map}.get(suffix):
        return reader(path)
    with naming_an_unknown_kind(path, expected_start=r"(?i)(type|height|width)\s"):
        return read_movingai_map(path)


def _read_picture_map(path: FilePath) -> Map:
    from ._images import read_shades  # these load numpy
    from ._occupancy import picture_map

    return picture_map(read_shades(path))


def _read_json_map(path: FilePath) -> Map:
    return map_in_json(path, read_json(path))


def map_in_json(path: FilePath, content: Any) -> Map:
    """The content of a JSON file is a map, or has one in its field `map`."""
    given = content.get("map", content) if isinstance(content, dict) else content
    try:
        return read(_array_as_map(graph_in_json(path, given)), Map, "bad_problem", "map")
    except InputError as error:
        raise bad_file(path, None, error.message) from None
