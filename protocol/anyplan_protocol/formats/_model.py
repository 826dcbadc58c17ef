"""A model from a JSON or YAML file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._errors import InputError, quote
from .._reading import read
from ..problems import Model
from ._json import read_json
from ._model_yaml import ModelYaml
from ._text import FilePath, bad_file
from ._yaml import SUFFIXES


def read_model(path: FilePath) -> Model:
    """Reads a model from a file that holds either a model, or a problem that has one in its field `model`.

    A file whose name ends in `.yaml` or `.yml` is YAML, which needs PyYAML. Any other is JSON. `.gz` may follow.

    In YAML, a value is read as its variable's kind needs. So `on`, `no` and `1` are names where a variable lists them,
    and `yes`, `no`, `on` and `off` are true or false for a `bool`. Anchors and `<<` work. A key that is given twice
    is an error.

    This function checks the model's shape. The planner checks its names and values when it receives the model.
    """
    if Path(Path(path).name.lower().removesuffix(".gz")).suffix in SUFFIXES:
        file = ModelYaml(path)
        return _checked(path, file.model(), file.line_for)
    content = read_json(path)
    return _checked(path, content.get("model", content) if isinstance(content, dict) else content, lambda cause: None)


def _checked(path: FilePath, given: Any, line_for: Callable[[str], int | None]) -> Model:
    if not isinstance(given, dict):
        raise bad_file(path, None, f"a model is a map with 'variables' and 'actions', not {quote(given)}")
    try:
        return read(given, Model, "bad_problem", "model")
    except InputError as error:
        raise bad_file(path, line_for(error.message), error.message) from None
