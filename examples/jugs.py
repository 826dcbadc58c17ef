"""Measure out some litres with two jugs, moving as little water as possible."""


class Jugs:
    start = (0, 0)  # a state is anything hashable

    def __init__(self, sizes: list[int], target: int) -> None:  # the problem's fields
        self.sizes, self.target = sizes, target

    def successors(self, jugs: tuple[int, int]) -> list[tuple[str, tuple[int, int], int]]:
        (a, b), (size_a, size_b) = jugs, self.sizes
        to_b, to_a = min(a, size_b - b), min(b, size_a - a)
        return [  # action, next state, cost
            ("fill a", (size_a, b), size_a - a),
            ("fill b", (a, size_b), size_b - b),
            ("empty a", (0, b), a),
            ("empty b", (a, 0), b),
            ("a to b", (a - to_b, b + to_b), to_b),
            ("b to a", (a + to_a, b - to_a), to_a),
        ]

    def is_goal(self, jugs: tuple[int, int]) -> bool:
        return self.target in jugs

    def h(self, jugs: tuple[int, int]) -> int:  # must never overestimate
        return min(abs(litres - self.target) for litres in jugs)
