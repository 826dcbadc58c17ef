"""Problem files: one problem, as JSON."""

import json
from typing import Any

from .._errors import quote
from ._text import FilePath, bad_file, read_text


def read_problem(path: FilePath) -> dict[str, Any]:
    """The problem as a dict. Its fields are checked by whichever planner it is given to."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, value in pairs:
            if fields.setdefault(name, value) != value:
                raise bad_file(path, None, f"the field {quote(name)} is given twice, with different values")
        return fields

    def bounded_integer(digits: str) -> int:
        if len(digits) > 19 or not -(2**63) <= (number := int(digits)) < 2**63:
            raise bad_file(path, None, f"the number {quote(digits)} is too large")
        return number

    try:
        problem = json.loads(read_text(path), object_pairs_hook=without_repeats, parse_int=bounded_integer)
    except json.JSONDecodeError as error:
        raise bad_file(path, error.lineno, f"not JSON: {error.msg} at column {error.colno}") from None
    except RecursionError:
        raise bad_file(path, None, "the JSON is nested too deeply") from None
    if not isinstance(problem, dict):
        raise bad_file(path, None, f"a problem is a JSON object with a 'domain', not {quote(problem)}")
    return problem
