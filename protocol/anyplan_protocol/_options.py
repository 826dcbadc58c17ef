"""The options of a search, as `messages.Submit` defines them, for the code that is derived from them."""

from typing import NamedTuple

from msgspec import NODEFAULT, inspect

from .messages import Submit

# These are about sharing a connection, so `anyplan.solve` and `anyplan solve` do not take them.
_ONLY_ON_A_CONNECTION = frozenset({"stream", "keep", "priority"})


class Option(NamedTuple):
    name: str
    kind: inspect.Type  # without the None that leaves it unset
    default: object
    description: str


def _option(field: inspect.Field) -> Option:
    kind = field.type
    if not isinstance(kind, inspect.Metadata) or "description" not in (kind.extra_json_schema or {}):
        raise TypeError(f"the option {field.name!r} of Submit has no description")
    default = field.default if field.default_factory is NODEFAULT else field.default_factory()
    return Option(field.name, _bare(kind), default, (kind.extra_json_schema or {})["description"])


def _bare(kind: inspect.Type) -> inspect.Type:
    if isinstance(kind, inspect.UnionType):
        given = [member for member in kind.types if not isinstance(member, inspect.NoneType)]
        return _bare(given[0]) if len(given) == 1 else kind
    return _bare(kind.type) if isinstance(kind, inspect.Metadata) else kind


def options_of(request: type[Submit]) -> dict[str, Option]:
    """Every field that may be left out is an option."""
    kind = inspect.type_info(request)
    assert isinstance(kind, inspect.StructType)
    return {field.name: _option(field) for field in kind.fields if not field.required}


OPTIONS = options_of(Submit)
LOCAL_OPTIONS = {name: option for name, option in OPTIONS.items() if name not in _ONLY_ON_A_CONNECTION}
