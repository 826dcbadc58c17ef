"""The clients' typed keywords. `python -m anyplan_protocol._keywords` writes them to `_clients/search_options.py`.

A type checker reads only source text, so the TypedDict cannot be made at run time. This module writes the file
itself, because the package imports that file, and a shell's `>` would empty it first.
"""

import json
import textwrap
import typing
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union

from ._options import options_of
from .messages import Submit

TARGET = Path(__file__).parent / "_clients" / "search_options.py"
_LINE_WIDTH = 120
_HEADER = '''\
"""Generated from `messages.Submit` by `make schema`. Do not edit it."""

from typing import Any, Literal, TypedDict


class SearchOptions(TypedDict, total=False):
    """The keywords that a client's `solve`, `submit` and `search` take. Each one may be left out."""
'''


def source(request: type[Submit] = Submit) -> str:
    hints = typing.get_type_hints(request)
    lines = [_HEADER]
    for option in options_of(request).values():
        text = option.description
        if option.default is not None:
            text += f" The default is `{_literal(option.default)}`."
        lines.append(f"    {option.name}: {_spelt(hints[option.name])}")
        lines += textwrap.wrap(f'"""{text}"""', _LINE_WIDTH - 3, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines) + "\n"


def _literal(value: object) -> str:
    return json.dumps(value) if isinstance(value, str) else repr(value)


def _spelt(hint: Any) -> str:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (Union, UnionType):
        return " | ".join(map(_spelt, arguments))
    if origin is not None:
        return f"{origin.__name__}[{', '.join(map(_literal if origin is Literal else _spelt, arguments))}]"
    return "None" if hint is NoneType else str(hint.__name__)


if __name__ == "__main__":
    TARGET.write_text(source(), "utf-8")
