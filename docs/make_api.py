"""Prints docs/api.md, the reference of the public Python names, from their signatures and docstrings.

`make schema` runs it, and tests/test_api_page.py checks that the page is current.
"""

import ast
import dataclasses
import importlib
import inspect
import itertools
import re
import sys
import types
import typing
from collections.abc import Callable, Iterator
from typing import Any

import msgspec

MODULES = [
    "anyplan",
    "anyplan_protocol",
    "anyplan_protocol.problems",
    "anyplan_protocol.formats",
    "anyplan_protocol.messages",
    "anyplan_protocol.framing",
]
# A program gets these from a function such as `connect`, so their constructors are not public.
NEVER_CONSTRUCTED = {"BlockingPlanner", "BlockingSearch", "LocalSearch", "Planner", "RemoteSearch"}
LONGEST_SIGNATURE = 100  # characters. A longer one gets a line for each parameter, so that it needs no scrolling

INTRODUCTION = """\
# Python API

This page lists every public Python name. Any name that is not listed here may change in any release.
[Writing an agent](agents.md) shows how to use them, and [the protocol](../protocol/README.md) gives the full rules of
each message and problem.

The page is generated from the docstrings. To change it, edit a docstring and run `make schema`."""


def page() -> str:
    modules = [importlib.import_module(name) for name in MODULES]
    # A name that several modules export is described once, under the last of them.
    homes = {name: module.__name__ for module in modules for name in public_names(module)}
    contents = [f"| {link(module.__name__, module.__name__)} | {summary(module)} |" for module in modules]
    paragraphs = [INTRODUCTION, "\n".join(["| module | what it holds |", "|---|---|", *contents])]
    for module in modules:
        paragraphs += describe_module(module, homes)
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def public_names(module: types.ModuleType) -> list[str]:
    """Its `__all__`, or else the names that it defines itself without a leading underscore."""
    names = getattr(module, "__all__", None) or definitions(module)
    return [name for name in names if not name.startswith("_")]


def describe_module(module: types.ModuleType, homes: dict[str, str]) -> Iterator[str]:
    yield f"## `{module.__name__}`"
    yield docstring(module)
    names = public_names(module)
    if elsewhere := [link(name, f"{homes[name]}.{name}") for name in names if homes[name] != module.__name__]:
        yield f"You can also import these names from this module: {', '.join(elsewhere)}."
    for name in names:
        if homes[name] != module.__name__:
            continue
        yield f"### `{module.__name__}.{name}`"
        value = getattr(module, name)
        if inspect.isclass(value):
            yield from describe_class(value)
        elif inspect.isfunction(value):
            yield from (signature(name, value), docstring(value))
        else:
            yield f"    {name} = {type_text(value) if typing.get_origin(value) else repr(value)}"
            yield definitions(module).get(name, "")


def describe_class(kind: type) -> Iterator[str]:
    bases = [base.__name__ for base in kind.__bases__ if base not in (object, tuple, dict, msgspec.Struct)]
    yield f"    class {kind.__name__}" + (f"({', '.join(bases)})" if bases else "")
    notes = definitions(kind)
    if "__init__" in notes and kind.__name__ not in NEVER_CONSTRUCTED:
        yield signature(kind.__name__, vars(kind)["__init__"]).removesuffix(" -> None")
    if not docstring(kind).startswith(f"{kind.__name__}("):  # what Python makes up for a dataclass that has none
        yield docstring(kind)
    if issubclass(kind, msgspec.Struct) and (config := kind.__struct_config__).tag not in (None, kind.__name__):
        yield f'Its `{config.tag_field}` is `"{config.tag}"`.'
    yield field_table(kind, notes)
    for name in notes:
        if not name.startswith("_") or name in ("__iter__", "__aiter__"):
            yield from describe_member(kind, name, notes[name])


def describe_member(kind: type, name: str, note: str) -> Iterator[str]:
    if name in fields(kind):
        return
    member, title = vars(kind).get(name), f"#### `{kind.__name__}.{name}`"
    if isinstance(member, property) and member.fget is not None:
        returned = inspect.signature(member.fget).return_annotation
        yield from (title, f"    {name}: {type_text(returned)}", docstring(member))
    elif isinstance(member, classmethod | staticmethod):
        yield from (title, signature(f"{kind.__name__}.{name}", getattr(kind, name)), docstring(member))
    elif inspect.isfunction(member):
        if docstring(member) or not name.startswith("_"):
            yield from (title, signature(name, member), docstring(member))
    elif note:
        yield from (title, note)


def fields(kind: type) -> dict[str, tuple[Any, str]]:
    """The type and the default of each field of a class that holds data."""
    if issubclass(kind, msgspec.Struct):
        return {field.name: (field.type, default(field, msgspec.NODEFAULT)) for field in msgspec.structs.fields(kind)}
    if dataclasses.is_dataclass(kind):
        return {field.name: (field.type, default(field, dataclasses.MISSING)) for field in dataclasses.fields(kind)}
    if issubclass(kind, tuple) or typing.is_typeddict(kind):
        defaults = getattr(kind, "_field_defaults", {})
        shown = dict.fromkeys(getattr(kind, "__optional_keys__", ()), "optional")
        shown |= {name: f"`{value!r}`" for name, value in defaults.items()}
        return {name: (hint, shown.get(name, "required")) for name, hint in typing.get_type_hints(kind).items()}
    return {}


def default(field: Any, missing: object) -> str:
    value = field.default if field.default_factory is missing else field.default_factory()
    return "required" if value is missing else f"`{value!r}`"


def field_table(kind: type, notes: dict[str, str]) -> str:
    rows = [
        [f"`{name}`", f"`{type_text(hint)}`", shown, " ".join((notes.get(name) or description(hint)).split())]
        for name, (hint, shown) in fields(kind).items()
    ]
    if not rows:
        return ""
    width = 4 if any(row[3] for row in rows) else 3
    lines = [["field", "type", "default", "meaning"], ["---"] * 4, *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line[:width]) + " |" for line in lines)


def description(hint: Any) -> str:
    """What a field's `msgspec.Meta` says about it, if anything."""
    if isinstance(hint, msgspec.Meta):
        return hint.description or ""
    return next(filter(None, map(description, typing.get_args(hint))), "")


def signature(name: str, function: Callable[..., Any]) -> str:
    whole = inspect.signature(function)
    parts: list[str] = []
    for parameter in whole.parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(part.startswith("*") for part in parts):
            parts.append("*")
        if parameter.name != "self":
            stars = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}.get(parameter.kind.name, "")
            value = "" if parameter.default is parameter.empty else f" = {default_text(function, parameter)}"
            parts.append(f"{stars}{parameter.name}: {type_text(parameter.annotation)}{value}")
    start = f"    async {name}(" if inspect.iscoroutinefunction(function) else f"    {name}("
    returned = type_text(whole.return_annotation)
    if hasattr(function, "__wrapped__") and returned.startswith(("Iterator[", "AsyncIterator[")):
        returned = returned.replace("Iterator", "ContextManager", 1)  # contextlib has wrapped a generator
    line = f"{start}{', '.join(parts)}) -> {returned}"
    if len(line) <= LONGEST_SIGNATURE:
        return line
    return "\n".join([start, *(f"        {part}," for part in parts), f"    ) -> {returned}"])


def default_text(function: Callable[..., Any], parameter: inspect.Parameter) -> str:
    """The value, unless the source gives another module's name for it: `subprocess.DEVNULL` says more than -3."""
    dotted = re.search(rf"\b{parameter.name}: [^=\n]+ = ([a-z]+\.[A-Z_]+)\b", inspect.getsource(function))
    return dotted[1] if dotted else repr(parameter.default)


def type_text(hint: Any) -> str:
    """A type as a person would write it, with no module names, private aliases or range checks."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is typing.Annotated:
        return type_text(arguments[0])
    if origin is typing.Literal:
        return " | ".join(map(repr, arguments))
    if origin in (typing.Union, types.UnionType):
        return " | ".join(dict.fromkeys(map(type_text, arguments)))
    if origin is not None:
        return f"{type_text(origin)}[{', '.join(map(type_text, arguments))}]"
    if isinstance(hint, list):
        return f"[{', '.join(map(type_text, hint))}]"
    if isinstance(hint, typing.ForwardRef):
        return hint.__forward_arg__
    if hint is types.NoneType or hint is Ellipsis:
        return "..." if hint is Ellipsis else "None"
    return str(getattr(hint, "__name__", hint))


def definitions(owner: type | types.ModuleType) -> dict[str, str]:
    """The names that a class or a module defines, in order.

    An attribute maps to the docstring below it. Python does not keep those, so they are read from the source.
    """
    tree = ast.parse(inspect.getsource(owner))
    first = tree.body[0]
    body = first.body if inspect.isclass(owner) and isinstance(first, ast.ClassDef) else tree.body
    found = {}
    for statement, following in itertools.pairwise([*body, ast.Pass()]):
        if isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            found[statement.name] = ""
            if statement.name == "__init__":
                pairs = itertools.pairwise(statement.body)
                found |= {assigned_name(one): note for one, other in pairs if (note := text_of(other))}
        elif name := assigned_name(statement):
            found[name] = text_of(following)
    return found


def assigned_name(statement: ast.stmt) -> str:
    match statement:
        case ast.AnnAssign(target=target) | ast.Assign(targets=[target]):
            name = ast.unparse(target).removeprefix("self.")
            return name if name.isidentifier() else ""
    return ""


def text_of(statement: ast.stmt) -> str:
    match statement:
        case ast.Expr(value=ast.Constant(value=str(text))):
            return inspect.cleandoc(text)
    return ""


def docstring(thing: object) -> str:
    """Its own docstring, and not one that it inherits."""
    return inspect.cleandoc(thing.__doc__ or "")


def summary(module: types.ModuleType) -> str:
    return " ".join(docstring(module).partition("\n\n")[0].split())


def link(text: str, heading: str) -> str:
    return f"[`{text}`](#{heading.replace('.', '').lower()})"


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
