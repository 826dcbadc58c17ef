"""Checks that a PDDL task uses its names as it declares them.

To the translator, a misspelt type is only a type that has no objects. It would drop the actions, and call the task
unsolvable. What has the wrong shape is passed over here, for the translator to refuse.
"""

import difflib
from collections.abc import Collection, Iterator
from typing import Any, TypeAlias

from ..._errors import quote
from .._text import warn_of_file
from .syntax import Block, PddlFile, Word

_Types: TypeAlias = list[str]  # several for `either`
_Scope: TypeAlias = dict[str, _Types]
_ANY = "object"
_CONNECTIVES = ("and", "or", "not", "imply", "when")
MOST_WARNINGS = 5


def check_declarations(domain: PddlFile, problem: PddlFile) -> None:
    """Refuses what changes the task, and warns of what the translator does not need to be right."""
    checker = _Checker(domain)
    checker.add_objects(problem, ":objects")
    checker.check_actions(domain)
    for section in problem.sections(":init", ":goal"):
        for formula in section.blocks():
            checker.check(problem, formula, {})
    for cause, (file, position) in list(checker.doubts.items())[:MOST_WARNINGS]:
        warn_of_file(file.path, file.line(position), cause)


class _Checker:
    def __init__(self, domain: PddlFile) -> None:
        self.doubts: dict[str, tuple[PddlFile, int]] = {}
        self._ancestors = _ancestors(domain)
        self._objects: _Scope = {}
        self.add_objects(domain, ":constants")
        # The translator lets a type stand as a predicate.
        self._predicates = {name: [[_ANY]] for name in self._ancestors} | {"=": [[_ANY], [_ANY]]}
        self._predicates |= self._signatures(domain, ":predicates")
        self._functions: dict[str, list[_Types]] = {"total-cost": []} | self._signatures(domain, ":functions")

    def add_objects(self, file: PddlFile, keyword: str) -> None:
        for section in file.sections(keyword):
            self._objects |= self._declared(file, section[1:])
            for name in (name for name, types in _typed(file, section[1:]) if not types):
                if named := [each for each in self._ancestors if each != _ANY and f"-{name}".endswith(f"-{each}")]:
                    self._doubt(file, name, f"{quote(name)} is read as an object; for a type, write ' - {named[0]}'")

    def check_actions(self, domain: PddlFile) -> None:
        for action in domain.sections(":action"):
            scope = self._variables(domain, action.after(":parameters"))
            for keyword in (":precondition", ":effect"):
                self.check(domain, action.after(keyword), scope)

    def check(self, file: PddlFile, formula: Block, scope: _Scope) -> None:
        head, parts = formula.head, list(formula.blocks())
        if head in ("forall", "exists") and len(parts) == 2:
            self.check(file, parts[1], scope | self._variables(file, parts[0]))
        elif head in _CONNECTIVES:
            for part in parts:
                self.check(file, part, scope)
        elif head in ("increase", "=") and parts:
            for term in filter(lambda part: part.head, parts):
                if head == "increase" and term.head not in self._functions:
                    self._doubt(file, term, _undeclared("function", term.head, ":functions", self._functions))
                    self._functions[term.head] = [[_ANY]] * (len(term) - 1)
                self._check_use(file, term, scope, "function", self._functions)
        elif head and not parts and head != "increase":
            self._check_use(file, formula, scope, "predicate", self._predicates)

    def _check_use(self, file: PddlFile, use: Block, scope: _Scope, kind: str, known: dict[str, list[_Types]]) -> None:
        name, *arguments = use
        if name not in known:
            raise file.fault(use.position, _undeclared(kind, name, f":{kind}s", known))
        if len(arguments) != (arity := len(known[name])):
            cause = f"the {kind} {quote(name)} takes {arity} argument{'s' * (arity != 1)}, not {len(arguments)}"
            raise file.fault(use.position, cause)
        for argument, wanted in zip(arguments, known[name], strict=True):
            if isinstance(argument, Block):
                raise file.fault(argument.position, f"an argument of {quote(name)} must be a name, not a term")
            is_variable = argument.startswith("?")
            names = scope if is_variable else self._objects
            if argument not in names:
                what, where = ("variable", ":parameters") if is_variable else ("object", ":objects or :constants")
                cause = _undeclared(what, argument, where, names)
                if joined := [each for each in self._ancestors if f"{argument}-{each}" in names]:
                    cause += f" (to give it a type, write '{argument} - {joined[0]}', with spaces)"
                raise file.fault(argument.position, cause)
            given = names[argument]
            if not (self._is_within(given, wanted) or (is_variable and self._is_within(wanted, given))):
                cause = f"{quote(argument)} has the type {_either(given)}, but {quote(name)} takes {_either(wanted)}"
                self._doubt(file, argument, f"{cause} there")

    def _is_within(self, types: _Types, others: _Types) -> bool:
        return any(not self._ancestors[name].isdisjoint(others) for name in types)

    def _signatures(self, domain: PddlFile, keyword: str) -> dict[str, list[_Types]]:
        signatures: dict[str, list[_Types]] = {}
        for section in domain.sections(keyword):
            for entry in filter(lambda entry: entry.head, section.blocks()):
                signatures[entry.head] = [types for _, types in self._declared(domain, entry[1:], matters=False)]
        return signatures

    def _variables(self, file: PddlFile, block: Block) -> _Scope:
        scope: _Scope = {}
        for name, types in self._declared(file, block):
            if not name.startswith("?"):
                raise file.fault(name.position, f"{quote(name)} needs a '?' to be a variable, or a '-' to be a type")
            if name in scope:
                raise file.fault(name.position, f"the variable {quote(name)} is declared twice")
            scope[name] = types
        return scope

    def _declared(self, file: PddlFile, items: list[Any], matters: bool = True) -> Iterator[tuple[Word, _Types]]:
        for name, types in _typed(file, items):
            for each in (each for each in types if each not in self._ancestors):
                cause = _undeclared("type", each, ":types", self._ancestors)
                if matters:
                    raise file.fault(each.position, cause)
                self._doubt(file, each, cause)
            yield name, [each if each in self._ancestors else _ANY for each in types] or [_ANY]

    def _doubt(self, file: PddlFile, place: Word | Block, cause: str) -> None:
        self.doubts.setdefault(cause, (file, place.position))


def _typed(file: PddlFile, items: list[Any]) -> Iterator[tuple[Word, list[Word]]]:
    """The names of a list such as `a b - room c`, each with the types that it is given."""
    names: list[Word] = []
    rest = iter(items)
    for item in rest:
        if item == "-":
            if (given := next(rest, None)) is None:
                raise file.fault(item.position, "a type must follow the '-'")
            types = [each for each in given[1:] if isinstance(each, Word)] if isinstance(given, Block) else [given]
            yield from ((name, types) for name in names)
            names = []
        elif isinstance(item, Word):
            names.append(item)
    yield from ((name, []) for name in names)


def _ancestors(domain: PddlFile) -> dict[str, set[str]]:
    """Of each type, itself included."""
    parents: dict[str, list[str]] = {_ANY: []}
    for section in domain.sections(":types"):
        for name, types in _typed(domain, section[1:]):
            parents.setdefault(name, []).extend(types)
        # A type that is named only as a parent is an object too, which the translator must be told.
        if implied := sorted({parent for types in parents.values() for parent in types} - parents.keys()):
            parents |= {parent: [] for parent in implied}
            section[1:1] = [*implied, "-", _ANY]
    ancestors = {name: {_ANY} for name in parents}
    for child, found in ancestors.items():
        waiting = [child]
        while waiting:
            if (each := waiting.pop()) not in found:
                found.add(each)
                waiting += parents[each]
    return ancestors


def _undeclared(kind: str, name: str, where: str, known: Collection[str]) -> str:
    near = difflib.get_close_matches(name, known, 1)
    guess = f"; is {quote(near[0])} meant?" if near else ""
    return f"the {kind} {quote(name)} is not declared in {where}{guess}"


def _either(types: _Types) -> str:
    return " or ".join(map(quote, types))
