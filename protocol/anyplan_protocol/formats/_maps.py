"""A map from a file in any format that has one."""

from pathlib import Path

from .._errors import InputError
from .._reading import read
from ..problems import Map
from ._json import read_problem
from ._movingai import read_movingai_map
from ._text import FilePath, bad_file


def read_map(path: FilePath) -> Map:
    """From a Moving AI .map, or from JSON: a map alone, or a problem that has one."""
    if Path(path).suffix.lower() != ".json":
        return read_movingai_map(path)
    content = read_problem(path)
    try:
        return read(content.get("map", content), Map, "bad_problem", "map")
    except InputError as error:
        raise bad_file(path, None, error.message) from None
