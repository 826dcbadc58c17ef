"""A model in YAML, as plain values.

YAML's own rules would read the names `on` and `no` as booleans, and `010` as 8. So here the place of each scalar
decides how it is read. What has the wrong shape is passed on, for the usual checks to refuse.
"""

import re
from collections.abc import Callable
from typing import Any

from .._errors import InputError, quote
from ._text import FilePath, bad_file, read_text
from ._yaml import COMMENT, compose

_TRUTHS = dict.fromkeys(("true", "yes", "on"), True) | dict.fromkeys(("false", "no", "off"), False)
_NULLS = ("", "~", "null", "Null", "NULL")
_INTEGER = re.compile(r"[-+]?\d{1,18}", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_BARE_SIGN = re.compile(r"(?:^|[{,])[ \t]*(>=?|!=)[ \t]*:|:[ \t]+(>=?|!=)[ \t]*[-\w]", re.MULTILINE)
_TAG = re.compile(r"!(?!!)[^\s,:}]*")
_PLACE = re.compile(r"model\.actions\[(\d+)\](?:\.(\w+))?|model\.(\w+)")
_UNKNOWN_FIELD = re.compile(r"unknown field '(\w+)'")
_FAST_FROM = 1 << 16  # characters


class ModelYaml:
    def __init__(self, path: FilePath) -> None:
        self._path, self._kinds = path, dict[str, Any]()
        self._known_fields: dict[int, dict[str, Any]] = {}  # by the node's id, so that an alias is read only once
        self._text = read_text(path, COMMENT).replace("\N{NO-BREAK SPACE}", " ")
        self._root = self._compose(self._text)

    def model(self) -> Any:
        try:
            if self._root.id != "mapping":
                return _scalar(self._root)
            self._root = self._fields(self._root).get("model", self._root)
            if self._root.id == "mapping" and "variables" in (fields := self._fields(self._root)):
                kinds = self._map(fields["variables"], self._kind)
                self._kinds = kinds if isinstance(kinds, dict) else {}
            return self._map(self._root, self._part)
        except RecursionError:
            raise bad_file(self._path, None, "a map is merged into itself with '<<'") from None

    def problem(self) -> Any:
        """All of the file: a problem that has the field `model`, or else only a model."""
        root, model = self._root, self.model()
        if root is self._root:
            return model
        return self._map(root, self._problem_field) | {"model": model}

    def line_for(self, cause: str) -> int | None:
        """The line of the place that an error about the model's shape names."""
        node, place, unknown = self._root, _PLACE.search(cause), _UNKNOWN_FIELD.search(cause)
        if place and place[1]:
            node = self._fields(node)["actions"].value[int(place[1])]
        name = unknown[1] if unknown else place and (place[2] or place[3])
        keys = [key for key, _ in node.value if key.value == name] if node.id == "mapping" else []
        return _line(keys[0]) if keys else None if node is self._root else _line(node)

    def _compose(self, text: str) -> Any:
        try:
            roots = compose(self._path, text, most=2, fast=len(text) > _FAST_FROM)
        except InputError as error:
            for sign in _BARE_SIGN.finditer(re.sub(COMMENT, "", text)):
                line = sign.string.count("\n", 0, sign.end()) + 1
                if f", line {line}:" in error.message:
                    raise bad_file(self._path, line, _needs_quotes(sign[1] or sign[2])) from None
            if "'\\t'" in error.message:
                raise InputError(error.code, f"{error.message}; YAML needs spaces in place of tabs") from None
            raise
        if not roots:
            raise bad_file(self._path, None, "the file is empty")
        if len(roots) > 1 and roots[1].value:
            raise self._bad(roots[1], "a second document begins here, but the file must hold one model")
        return roots[0]

    def _problem_field(self, name: str, node: Any) -> Any:
        if name in ("start", "goal"):
            return self._map(node, self._condition)
        return self._map(node, lambda action, cost: _scalar(cost))

    def _part(self, name: str, node: Any) -> Any:
        if name == "variables":
            return self._map(node, self._kind)
        if name == "actions" and node.id == "sequence":
            return [self._map(action, self._action_field) for action in node.value]
        return _scalar(node)

    def _kind(self, name: str, node: Any) -> Any:
        if node.id == "sequence":
            return [_name(item) for item in node.value]
        return self._map(node, lambda end, value: _scalar(value))

    def _action_field(self, name: str, node: Any) -> Any:
        if name in ("needs", "sets", "adds"):
            return self._map(node, self._condition)
        return _name(node) if name == "name" else _scalar(node)

    def _condition(self, variable: str, node: Any) -> Any:
        if node.id == "mapping":
            return self._map(node, lambda sign, value: self._value(variable, value))
        return self._value(variable, node)

    def _value(self, variable: str, node: Any) -> Any:
        self._refuse_a_tag(node)
        kind = self._kinds.get(variable)
        if isinstance(kind, list):
            return _name(node)
        if kind == "bool" and node.id == "scalar" and not node.style:
            return _TRUTHS.get(node.value.lower(), _scalar(node))
        return _scalar(node)

    def _map(self, node: Any, read_value: Callable[[str, Any], Any]) -> Any:
        if node.id != "mapping":
            return _scalar(node)
        return {name: read_value(name, value) for name, value in self._fields(node).items()}

    def _fields(self, node: Any) -> dict[str, Any]:
        if (known := self._known_fields.get(id(node))) is not None:
            return known
        fields: dict[str, Any] = {}
        keys: dict[str, Any] = {}
        for key, value in node.value:
            self._refuse_a_tag(key)
            if key.id != "scalar":
                raise self._bad(key, "a key must be a name, not a list or a map")
            if key.value == "<<" and not key.style:
                fields = self._merged(value) | fields
                continue
            if key.value in keys:
                raise self._bad(key, f"{quote(key.value)} is given twice; it is also on line {_line(keys[key.value])}")
            keys[key.value], fields[key.value] = key, value
        self._known_fields[id(node)] = fields
        return fields

    def _merged(self, node: Any) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for source in node.value if node.id == "sequence" else [node]:
            if source.id != "mapping":
                raise self._bad(source, "'<<' must be followed by a map, or by a list of maps")
            for name, value in self._fields(source).items():
                fields.setdefault(name, value)
        return fields

    def _refuse_a_tag(self, node: Any) -> None:
        """YAML reads what begins with ! as a tag, and would silently drop a sign that was meant as 'not'."""
        if tag := _TAG.match(self._text, node.start_mark.index):
            if tag[0].startswith("!="):
                raise self._bad(node, _needs_quotes("!="))
            raise self._bad(node, f"the tag {quote(tag[0])} means nothing here; for 'not', write {{\"!=\": value}}")

    def _bad(self, node: Any, cause: str) -> InputError:
        return bad_file(self._path, _line(node), cause)


def _needs_quotes(sign: str) -> str:
    return f'a comparison is a map whose key is in quotes, such as {{"{sign}": 2}}'


def _line(node: Any) -> int:
    return int(node.start_mark.line) + 1


def _name(node: Any) -> Any:
    return node.value if node.id == "scalar" and (node.value or node.style) else _scalar(node)


def _scalar(node: Any) -> Any:
    """A list or a map is wrong here. Only its first level is read, for the message."""
    if node.id == "sequence":
        return [item.value if item.id == "scalar" else "..." for item in node.value[:8]]
    if node.id == "mapping":
        return {key.value if key.id == "scalar" else "...": "..." for key, _ in node.value[:8]}
    if node.style:
        return node.value
    text = node.value.replace("\N{MINUS SIGN}", "-")
    if _NUMBER.fullmatch(text):
        return int(text) if _INTEGER.fullmatch(text) else float(text)
    return None if text in _NULLS else {"true": True, "false": False}.get(text.lower(), node.value)
