"""The YAML half of a ROS map."""

import difflib
import math
import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import InputError, quote, unknown
from ._text import FilePath, bad_file, in_another_case, read_text, warn_of_file
from ._yaml import COMMENT, compose

_MODES = ("trinary", "scale", "raw")
_TRUTHS = dict.fromkeys(("1", "true", "yes", "on", "y"), True) | dict.fromkeys(("0", "false", "no", "off", "n"), False)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# As C, YAML and Microsoft's C print it.
_NAN = re.compile(r"[-+]?(\.?nan(\(\w*\))?|1\.#(ind|qnan)0*)", re.IGNORECASE)
_FROM_ELSEWHERE = re.compile(r"[/~$]|\w+:/")  # /home, ~/maps, $HOME, C:/maps or package://
_OPENCV_HEADER = re.compile(r"\A(\s*)%YAML:.*")  # OpenCV begins a file with %YAML:1.0, which is not YAML
_DOUBLE_QUOTED_VALUE = re.compile(r'(?<=:) +"[^"\n]*"(?= *([#,}]|$))', re.MULTILINE)
# The only escapes that a YAML writer puts in a file's name. In "C:\new\a.pgm", \n and \a are not meant as escapes.
_LIKELY_ESCAPE = re.compile(r"\\([\\/]|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})")


class Metadata(NamedTuple):
    image: Path
    resolution: float
    origin: tuple[float, float, float]
    mode: str
    negate: bool
    free_thresh: float
    occupied_thresh: float


def read_metadata(path: FilePath) -> Metadata:
    fields = _Fields(path)
    image, resolution, mode = fields.image(), fields.number("resolution"), fields.mode()
    if not 1e-9 <= resolution <= 1e9:
        raise fields.wrong("resolution", "the metres that a pixel spans, above 0")
    free, occupied = fields.number("free_thresh"), fields.number("occupied_thresh")
    if mode != "raw":
        for name, threshold in {"free_thresh": free, "occupied_thresh": occupied}.items():
            if not 0 <= threshold <= 1:
                raise fields.wrong(name, "from 0 to 1")
        if free > occupied:
            raise fields.wrong("free_thresh", f"at most occupied_thresh, which is {occupied:g}")
    return Metadata(image, resolution, fields.origin(), mode, fields.negate(), free, occupied)


class _Fields:
    """Keeps YAML's nodes, not its values: they know their lines, and to PyYAML `5e-2` is no number."""

    def __init__(self, path: FilePath) -> None:
        self._path = path
        self._nodes: dict[str, Any] = {}
        for key, node in _compose(path).value:
            name = _text(key).lower()
            if _text(self._nodes.setdefault(name, node)) != _text(node):
                raise self._bad(key, f"{quote(name)} is given twice, with different values")

    def wrong(self, name: str, requirement: str) -> InputError:
        node = self._node(name)
        return self._bad(node, f"{name} must be {requirement}, not {quote(_text(node))}")

    def number(self, name: str) -> float:
        if (number := _number(self._node(name))) is None:
            raise self.wrong(name, "a number such as 0.05")
        return number

    def origin(self) -> tuple[float, float, float]:
        node = self._node("origin")
        match [_number(item) for item in node.value] if node.id == "sequence" else None:
            case [float(x), float(y), None] if _NAN.fullmatch(spelling := _text(node.value[2])):
                self._warn(node, f"the origin's yaw is {spelling}, which is read as 0")
                return x, y, 0.0
            case [float(x), float(y), float(yaw)]:
                if yaw:
                    self._warn(node, f"the origin's yaw of {yaw:g} turns the map here, but Nav2's costmap ignores it")
                return x, y, yaw
        raise self.wrong("origin", "three numbers, [x, y, yaw]")

    def negate(self) -> bool:
        if (truth := _TRUTHS.get(_text(self._node("negate")).lower())) is None:
            raise self.wrong("negate", "0, 1, true or false")
        return truth

    def mode(self) -> str:
        mode = _text(self._nodes["mode"]).lower() if "mode" in self._nodes else "trinary"
        if mode not in _MODES:
            raise self._bad(self._nodes["mode"], unknown("mode", mode, _MODES))
        return mode

    def image(self) -> Path:
        node, folder = self._node("image"), Path(self._path).parent
        if node.id != "scalar" or not (name := _text(node)):
            raise self.wrong("image", "the name of a file")
        forward = name.replace("\\", "/")
        for image in (folder / name, folder / forward):
            if os.path.isfile(image):
                return image
        beside = Path(forward).name
        if _FROM_ELSEWHERE.match(forward) and (moved := _moved_file(folder, forward)):
            self._warn(node, f"its image {quote(name)} was not found, so {quote(str(moved))} is read instead")
            return moved
        hint = f"; {quote(beside)} is beside this file" if os.path.isfile(folder / beside) else ""
        if not hint and (other := in_another_case(folder / forward)):
            hint = f"; {quote(other)} is there, but its letter case differs"
        raise self._bad(node, f"its image {quote(name)} was not found{hint or '; a path counts from this file'}")

    def _node(self, name: str) -> Any:
        if name not in self._nodes:
            near = difflib.get_close_matches(name, self._nodes.keys() - Metadata._fields, 1)
            if near:
                raise self._bad(self._nodes[near[0]], f"{quote(name)} is missing; is {quote(near[0])} meant for it?")
            raise bad_file(self._path, None, f"{quote(name)} is missing, and a ROS map must have it")
        return self._nodes[name]

    def _bad(self, node: Any, cause: str) -> InputError:
        return bad_file(self._path, node.start_mark.line + 1, cause)

    def _warn(self, node: Any, doubt: str) -> None:
        warn_of_file(self._path, node.start_mark.line + 1, doubt)


def _moved_file(folder: Path, name: str) -> Path | None:
    """Where a file from another machine lies now: beside the YAML, or else in a folder that was copied with it."""
    parts = [part for part in name.split("/") if part]
    endings = (folder.joinpath(*parts[first:]) for first in reversed(range(len(parts))))
    return next(filter(os.path.isfile, endings), None)


def _compose(path: FilePath) -> Any:
    text = read_text(path, COMMENT)
    text = text.replace("\t", " ").replace("\N{NO-BREAK SPACE}", " ")  # PyYAML takes neither for a space
    text = _DOUBLE_QUOTED_VALUE.sub(_with_backslashes_kept, _OPENCV_HEADER.sub(r"\1", text))
    root = next(iter(compose(path, text, most=1)), None)
    if root is None or root.id != "mapping":
        raise bad_file(path, None, "this is not a ROS map, which has lines such as 'image: map.pgm'")
    return root


def _with_backslashes_kept(value: re.Match[str]) -> str:
    """People put a Windows path in double quotes, where YAML would read each backslash as an escape."""
    is_windows_path = "\\" in _LIKELY_ESCAPE.sub("", value[0])
    return value[0].replace("\\", "\\\\") if is_windows_path else value[0]


def _text(node: Any) -> str:
    if node.id == "sequence":
        return f"[{', '.join(item.value if item.id == 'scalar' else '...' for item in node.value)}]"
    return str(node.value).strip() if node.id == "scalar" else "{...}"


def _number(node: Any) -> float | None:
    text = _text(node).replace("\N{MINUS SIGN}", "-")
    return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else None
