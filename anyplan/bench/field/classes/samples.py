"""Problems written as a user would write them, as plain Python classes. A server loads this file too."""

import random
from collections.abc import Iterator

Cell = tuple[int, int]
Board = tuple[int, ...]
Facts = frozenset[str]


class Field:
    """Cross a square of cells that cost 1 to 3 to enter. A state is a pair."""

    start = (0, 0)
    _STEPS = (("east", 1, 0), ("south", 0, 1), ("west", -1, 0), ("north", 0, -1))

    def __init__(self, size: int, seed: int) -> None:
        draw = random.Random(seed)
        self.costs = {(x, y): draw.randint(1, 3) for x in range(size) for y in range(size)}
        self.goal = (size - 1, size - 1)

    def successors(self, cell: Cell) -> Iterator[tuple[str, Cell, int]]:
        x, y = cell
        for name, dx, dy in self._STEPS:
            if cost := self.costs.get(child := (x + dx, y + dy)):
                yield name, child, cost

    def is_goal(self, cell: Cell) -> bool:
        return cell == self.goal

    def h(self, cell: Cell) -> int:
        return abs(cell[0] - self.goal[0]) + abs(cell[1] - self.goal[1])


class Puzzle:
    """The 15-puzzle, shuffled by `size` moves. A state is a tuple of 16 numbers."""

    _GOAL = tuple(range(16))
    _DISTANCES = tuple(
        tuple(abs(tile // 4 - place // 4) + abs(tile % 4 - place % 4) if tile else 0 for place in range(16))
        for tile in range(16)
    )
    _BESIDE = tuple(
        tuple(other for other in range(16) if abs(place // 4 - other // 4) + abs(place % 4 - other % 4) == 1)
        for place in range(16)
    )

    def __init__(self, size: int, seed: int) -> None:
        draw, last = random.Random(seed), None
        self.start = self._GOAL
        for _ in range(size):
            last, self.start, _ = draw.choice([move for move in self.successors(self.start) if move[0] != last])

    def successors(self, board: Board) -> list[tuple[int, Board, int]]:
        blank, moves = board.index(0), []
        for place in self._BESIDE[blank]:
            child = list(board)
            child[blank], child[place] = board[place], 0
            moves.append((board[place], tuple(child), 1))
        return moves

    def is_goal(self, board: Board) -> bool:
        return board == self._GOAL

    def h(self, board: Board) -> int:
        return sum([self._DISTANCES[tile][place] for place, tile in enumerate(board)])


class Chores:
    """Do `size` chores, each of which uses up one of three tools. A state is a frozenset of facts, as in GOAP."""

    start: Facts = frozenset()

    def __init__(self, size: int, seed: int) -> None:
        draw, nothing = random.Random(seed), frozenset[str]()
        tools = {tool: frozenset([tool]) for tool in ("axe", "broom", "pail")}
        self.goal = frozenset(f"chore {number}" for number in range(size))
        self.actions = [(f"fetch {tool}", nothing, adds, draw.randint(1, 2)) for tool, adds in tools.items()]
        for chore in sorted(self.goal):
            self.actions.append((f"do {chore}", draw.choice([*tools.values()]), frozenset([chore]), draw.randint(2, 3)))

    def successors(self, facts: Facts) -> list[tuple[str, Facts, int]]:
        return [
            (name, (facts - uses) | adds, cost)
            for name, uses, adds, cost in self.actions
            if uses <= facts and not adds <= facts
        ]

    def is_goal(self, facts: Facts) -> bool:
        return self.goal <= facts

    def h(self, facts: Facts) -> int:
        return 2 * len(self.goal - facts)
