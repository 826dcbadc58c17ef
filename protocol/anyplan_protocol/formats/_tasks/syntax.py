"""A PDDL file as nested lists of words, each of which knows its place."""

import re
from collections.abc import Iterator
from typing import Any

from ..._errors import InputError, quote
from .._text import FilePath, bad_file, read_text

_COMMENT = r";.*"
# No name begins with a dash, so `-room` is a dash and a type.
_TOKEN = re.compile(r"[()]|-(?=[a-z])|\??[^\s()?]+|\?")
_DEEPEST = 100  # parentheses. The checks and the translator both recurse


class Word(str):
    position: int


class Block(list[Any]):
    """What stands between two parentheses: words and blocks."""

    position: int

    @property
    def head(self) -> str:
        return self[0] if self and isinstance(self[0], str) else ""

    def blocks(self) -> Iterator["Block"]:
        return (item for item in self if isinstance(item, Block))

    def after(self, keyword: str) -> "Block":
        """Empty if no block follows the keyword. The translator says whether one must."""
        following = self[self.index(keyword) + 1 :] if keyword in self else []
        return following[0] if following and isinstance(following[0], Block) else Block()

    def __str__(self) -> str:
        return f"({' '.join(map(str, self))})"


class PddlFile:
    def __init__(self, path: FilePath) -> None:
        self.path = path
        text = re.sub(_COMMENT, "", read_text(path, _COMMENT))
        self.text = re.sub(r"[^\S \n]", " ", text)  # such as the no-break spaces of text from a web page
        if not self.text.strip():
            raise bad_file(path, None, "the file is empty")
        if odd := re.search(r"[^\n -~]", self.text):
            raise self.fault(odd.start(), f"PDDL allows only ASCII outside comments, not {quote(odd[0])}")
        self.text = self.text.lower()
        if not (head := re.match(r"\s*\(\s*define\s*\(\s*(domain|problem)\b", self.text)):
            start = len(self.text) - len(self.text.lstrip())
            raise self.fault(start, "this is not PDDL, which begins with '(define (domain' or '(define (problem'")
        self.kind = head[1]
        self.root = self._parse()

    def find(self, pattern: str, start: int = 0) -> re.Match[str] | None:
        return re.compile(pattern).search(self.text, start)

    def sections(self, *keywords: str) -> list[Block]:
        return [section for section in self.root.blocks() if section.head in keywords]

    def line(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def fault(self, position: int, cause: str) -> InputError:
        return bad_file(self.path, self.line(position), cause)

    def _parse(self) -> Block:
        opened: list[Block] = []
        for token in _TOKEN.finditer(self.text):
            if token[0] == ")":
                closed = opened.pop()
                if opened:
                    continue
                if self.text[token.end() :].strip():
                    raise self.fault(token.start(), "a ')' here ends the definition, but more text follows")
                return closed
            if token[0].startswith(":") and len(opened) > 2 and not opened[-1]:
                raise self.fault(opened[1].position, "the section that begins here lacks a ')'")
            item = Block() if token[0] == "(" else Word(token[0])
            item.position = token.start()
            if opened:
                opened[-1].append(item)
            if isinstance(item, Block):
                opened.append(item)
                if len(opened) > _DEEPEST:
                    raise self.fault(item.position, f"parentheses are nested more than {_DEEPEST} deep")
        raise self.fault(opened[-1].position, "a '(' here is never closed")
