"""A model, as a world."""

from typing import Self

from anyplan.worlds.budget import Charge
from anyplan.worlds.models.grounded_task import GroundedTask
from anyplan.worlds.models.indexing import Indexer
from anyplan.worlds.models.reading import ActionReader
from anyplan.worlds.world import Lineage, Reserve, World
from anyplan_protocol._limits import check_limit
from anyplan_protocol._reading import batches, entries
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems import Model

# With these, models of each shape are charged from 1.3 to 2.5 times what they leave resident. The rest is for what
# loading takes meanwhile, and for an array that has just grown. `anyplan load memory` has cases that check them.
_BYTES_A_VARIABLE, _BYTES_A_VALUE_NAME, _BYTES_AN_ACTION, _BYTES_A_TERM, _BYTES_AN_ATOM = 400, 130, 100, 50, 56
_BYTES_AT_FIRST, _BYTES_MORE_BEYOND_ASCII = 128 << 10, 24
_TERMS_IN_A_PIECE = 256


class ModelWorld(World):
    noun = shelf = "model"

    def __init__(self, task: GroundedTask, lineage: Lineage) -> None:
        self.task, self.lineage = task, lineage

    @classmethod
    def load(cls, source: Model, reserve: Reserve) -> Steps[Self]:
        check_limit("model_variables", len(source.variables), "the number of model.variables")
        check_limit("model_actions", len(source.actions), "the length of model.actions")
        size = _BYTES_AT_FIRST + _BYTES_A_VARIABLE * len(source.variables) + _BYTES_AN_ACTION * len(source.actions)
        task, account = GroundedTask(), _Account(reserve)
        yield from account.cover(size)
        for pairs in entries(source.variables):
            for name, kind in pairs:
                before = task.variables.value_names
                task.variables.add(name, kind)
                names = task.variables.value_names - before
                size += _bytes_of(name) + (_BYTES_A_VALUE_NAME * names + sum(map(_bytes_of, kind)) if names else 0)
                if names:
                    yield from account.cover(size)
            yield from account.cover(size)
        reader, terms_covered = ActionReader(task), 0
        for actions in batches(source.actions):
            for action in actions:
                size += _bytes_of(action.name) * 9 // 8
                if not reader.add(action):
                    most = min(len(action.needs) + len(action.sets) + len(action.adds), 3 * len(source.variables))
                    yield from account.cover(size + _BYTES_A_TERM * (reader.terms() + most))
                    yield from reader.add_in_pieces(action)
                if (terms := reader.terms()) > terms_covered + _TERMS_IN_A_PIECE:
                    terms_covered = terms
                    yield from account.cover(size + _BYTES_A_TERM * terms)
            yield from account.cover(size + _BYTES_A_TERM * reader.terms())
        reader.finish()
        indexer = Indexer(reader)
        yield from account.cover(size + _BYTES_A_TERM * reader.terms() + _BYTES_AN_ATOM * indexer.give_slots())
        yield from indexer.index()
        return cls(task, Lineage(account.charges))

    def review(self, before: Self | None) -> Steps[list[str]]:
        yield
        return self.task.warnings

    def bulk(self) -> object:
        return self.task


def _bytes_of(name: str) -> int:
    return len(name) if name.isascii() else 4 * len(name) + _BYTES_MORE_BEYOND_ASCII


class _Account:
    """Charges in lumps, each a little ahead of need."""

    def __init__(self, reserve: Reserve) -> None:
        self.charges: list[Charge | None] = []
        self._reserve, self._covered = reserve, 0

    def cover(self, size: int) -> Steps[None]:
        if size > self._covered:
            more = size - self._covered + size // 16
            self.charges.append((yield from self._reserve(more)))
            self._covered += more
        yield
