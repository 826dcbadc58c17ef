"""The error for a kind of file that no reader takes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._errors import InputError
from ._text import FilePath, bad_file, read_bytes, read_text

_HEAD = 4096  # bytes, which are enough to tell a file's kind
_READ = (
    "a ROS map (.yaml), a picture (such as .png or .pgm), a numpy array (.npy), a Moving AI map (.map), JSON (.json), "
    "and a graph (.csv, .tsv, .edgelist, .graphml, .gr)"
)
_CONVERT = "which is not read; save it as GraphML or as a CSV list of edges"
_KINDS = {
    r"discretization\(cells\)": "an SBPL environment, which is not read; save its cells as a .npy or .pgm map",
    r"<graphml": "GraphML; give it the suffix .graphml",
    r"<gexf": f"a GEXF graph, {_CONVERT}",
    r"<osm": "OpenStreetMap data, which is not read; make a graph of it with a tool such as OSMnx",
    r"^\s*graph\s*\[": f"a GML graph, {_CONVERT}",
    r"^\*vertices": f"a Pajek graph, {_CONVERT}",
    r"^%%matrixmarket": "a Matrix Market matrix, which is not read; give the result of scipy.io.mmread in Python",
    r"^<number of (zones|nodes)>": f"a TNTP network, {_CONVERT}",
    r"^(strict )?(di)?graph\b[^\n{]*\{": f"a Graphviz graph, {_CONVERT}",
    r"^p sp ": "a DIMACS graph; give it the suffix .gr",
    r"^type octile": "a Moving AI map; give it the suffix .map",
    r"\APK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
}


@contextmanager
def naming_an_unknown_kind(path: FilePath, expected_start: str, also: str = "") -> Iterator[None]:
    """For a reader that is tried on any suffix. Its own error stands if the file begins as it expects."""
    try:
        yield
    except InputError:
        if not Path(path).is_file():  # it is missing, or is a pipe that cannot be read again
            raise
        if (data := read_bytes(path, _HEAD)).startswith(b"\x1f\x8b"):  # gzip
            data = read_text(path)[:_HEAD].encode()
        head = data.replace(b"\0", b"").decode("ascii", "ignore").strip()  # so any Unicode encoding will do
        if not head or re.match(expected_start, head):
            raise
        kind = next((kind for mark, kind in _KINDS.items() if re.search(mark, head, re.I | re.M)), None)
        suffix = Path(Path(path).name.lower().removesuffix(".gz")).suffix
        unknown = f"a {suffix} file is not read" if suffix else "the name has no suffix to tell the kind of file"
        cause = f"this is {kind}" if kind else unknown
        raise bad_file(path, None, f"{cause}. The kinds that are read are {also}{_READ}") from None
