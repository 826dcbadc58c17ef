"""The one place where text becomes YAML's nodes. They know their lines, and each scalar is still text."""

import importlib
from typing import Any

from ._text import FilePath, bad_file

COMMENT = r"(?<!\S)#.*"
SUFFIXES = (".yaml", ".yml")


def compose(path: FilePath, text: str, *, most: int, fast: bool = False) -> list[Any]:
    """The roots of the first `most` documents. `fast` uses libyaml if it is there, whose messages say less."""
    yaml = importlib.import_module("yaml")  # only now, so that a client starts quickly
    loader = _fast_loader(yaml) if fast and yaml.__with_libyaml__ else yaml.BaseLoader
    try:
        return [root for _, root in zip(range(most), yaml.compose_all(text, loader), strict=False)]
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
        if loader is not yaml.BaseLoader:
            return compose(path, text, most=most)
        if isinstance(error, yaml.MarkedYAMLError):
            mark = error.context_mark if "could not find" in error.problem else error.problem_mark
            raise bad_file(path, mark.line + 1, f"not YAML: {error.problem}") from None
        if isinstance(error, yaml.reader.ReaderError):
            raise bad_file(path, text.count("\n", 0, error.position) + 1, f"not YAML: {error.reason}") from None
        raise bad_file(path, None, f"not YAML: {error}") from None


def _fast_loader(yaml: Any) -> Any:
    """libyaml only parses. Its own composer would overflow the C stack on text that is nested deeply."""

    def begin(loader: Any, text: str) -> None:
        yaml.CBaseLoader.__init__(loader, text)
        yaml.composer.Composer.__init__(loader)

    return type("Loader", (yaml.composer.Composer, yaml.CBaseLoader), {"__init__": begin})
