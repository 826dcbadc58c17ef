"""The TypeScript types of the messages and problems. `python -m anyplan_protocol._typescript` prints them."""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from ._schema import definitions, is_bin

_Schema = dict[str, Any]

_HEADER = """\
// Generated from the protocol's schema by `make schema`. Do not edit it.

/** Sent as bin. */
export type Bytes = Uint8Array | Uint8ClampedArray;

/** Sent as a list of its values. */
export type NumberArray =
  | Int8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;
"""
_SCALARS = {"integer": "number", "number": "number", "string": "string", "boolean": "boolean", "null": "null"}
_NOT_TRANSLATED = {"allOf", "not", "if", "patternProperties"}
_LINE_WIDTH = 120


def declarations(named: dict[str, _Schema]) -> str:
    """A type for each definition. One that a `Request` can hold also takes read-only lists and typed arrays."""
    sent = _reachable("Request", named)
    return "\n".join([_HEADER, *(_declaration(name, named[name], name in sent) for name in sorted(named))])


def _reachable(start: str, named: dict[str, _Schema]) -> set[str]:
    found, waiting = set(), {start}
    while waiting:
        found.add(name := waiting.pop())
        waiting |= set(re.findall(r'"#/\$defs/(\w+)"', json.dumps(named[name]))) - found
    return found


def _declaration(name: str, schema: _Schema, sent: bool) -> str:
    lines = [*_comment(schema, "")]
    if "properties" in schema:
        lines.append(f"export interface {name} {{")
        for field, form in schema["properties"].items():
            lines += [*_comment(form, "  "), f"  {_member(field, schema, sent)};"]
        lines.append("}")
    else:
        lines.append(f"export type {name} = {_type(schema, sent)};")
    return "\n".join(lines) + "\n"


def _comment(schema: _Schema, indent: str) -> Iterator[str]:
    text = schema.get("description", "")
    if schema.get("default") is not None:
        text += f" The default is `{json.dumps(schema['default'])}`."
    width = _LINE_WIDTH - len(f"{indent}/**  */")
    lines: list[str] = []
    for paragraph in re.split(r"\n\s*\n", text.replace("*/", "*\\/").strip()):
        lines += [""] if lines else []
        for item in re.split(r"\n\s*(?=- )", paragraph):  # each item of a list begins a line
            hanging = "  " if item.lstrip().startswith("- ") else ""
            lines += textwrap.wrap(" ".join(item.split()), width, subsequent_indent=hanging, break_on_hyphens=False)
    if len(lines) == 1:
        yield f"{indent}/** {lines[0]} */"
    elif lines:
        yield from (f"{indent}/**", *(f"{indent} * {line}".rstrip() for line in lines), f"{indent} */")


def _member(field: str, holder: _Schema, sent: bool) -> str:
    name = field if field.isidentifier() else json.dumps(field)
    return f"{name}{'' if field in holder.get('required', ()) else '?'}: {_type(holder['properties'][field], sent)}"


def _type(schema: _Schema | bool, sent: bool) -> str:
    return " | ".join(dict.fromkeys(_alternatives(schema, sent))) or "never"


def _alternatives(schema: _Schema | bool, sent: bool) -> Iterator[str]:
    if isinstance(schema, bool):
        yield from ["unknown"] if schema else []
    elif keywords := _NOT_TRANSLATED & schema.keys():
        raise ValueError(f"there is no TypeScript for {sorted(keywords)} in {schema}")
    elif "$ref" in schema:
        yield schema["$ref"].rpartition("/")[2]
    elif forms := schema.get("anyOf") or schema.get("oneOf"):
        for form in forms:
            yield from _alternatives(form, sent)
    elif "enum" in schema or "const" in schema:
        yield from map(json.dumps, schema.get("enum") or [schema["const"]])
    elif is_bin(schema):
        yield "Bytes" if sent else "Uint8Array"
    elif schema.get("type") == "array":
        yield from _lists(schema, sent)
    elif schema.get("type") == "object":
        yield _object(schema, sent)
    else:
        yield _SCALARS[schema["type"]] if "type" in schema else "unknown"


def _lists(schema: _Schema, sent: bool) -> Iterator[str]:
    prefix = "readonly " if sent else ""
    if "prefixItems" in schema:
        items = [_type(form, sent) for form in schema["prefixItems"]]
        required = schema.get("minItems", 0)
        members = items[:required] + [f"{_bracketed(item)}?" for item in items[required:]]
        if schema.get("items", True) is not False and schema.get("maxItems") != len(items):
            members.append(f"...{_bracketed(_type(schema.get('items', True), sent))}[]")
        yield f"{prefix}[{', '.join(members)}]"
    else:
        item = _type(schema.get("items", True), sent)
        yield f"{prefix}{_bracketed(item)}[]"
        if sent and item == "number":
            yield "NumberArray"


def _object(schema: _Schema, sent: bool) -> str:
    if "properties" in schema:
        return f"{{ {'; '.join(_member(field, schema, sent) for field in schema['properties'])} }}"
    return f"{{ [key: string]: {_type(schema.get('additionalProperties', True), sent)} }}"


def _bracketed(type: str) -> str:
    return f"({type})" if " | " in type or type.startswith("readonly ") else type


if __name__ == "__main__":
    print(declarations(definitions()), end="")
