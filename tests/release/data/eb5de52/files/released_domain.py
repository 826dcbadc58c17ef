"""A user's own domains, written for the release."""

import anyplan


class Sorting:
    traits = anyplan.Traits.PUZZLE

    def __init__(self, row):
        if sorted(row) != list(range(len(row))):
            raise anyplan.InputError("bad_problem", "the row must count from 0")
        self.start = tuple(row)

    def successors(self, row):
        for i in range(len(row) - 1):
            yield i, (*row[:i], row[i + 1], row[i], *row[i + 2 :]), 1 + row[i] % 2

    def is_goal(self, row):
        return list(row) == sorted(row)

    def h(self, row):
        return sum(abs(place - number) for place, number in enumerate(row)) / 2

    def d(self, row):
        return sum(place != number for place, number in enumerate(row))


class Knight:
    name = "knights-trip"
    traits = anyplan.Traits.SMALL_MAP

    def __init__(self, side, goal):
        self.side, self.goal = side, tuple(goal)

    def start(self):
        return 0, 0

    def successors(self, square):
        leaps = (1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)
        ends = [(square[0] + dx, square[1] + dy) for dx, dy in leaps]
        return [(end, end, 1) for end in ends if min(end) >= 0 and max(end) < self.side]

    def is_goal(self, square):
        return square == self.goal

    def h(self, square):
        return (abs(square[0] - self.goal[0]) + abs(square[1] - self.goal[1])) // 3


class Counting:
    """It has neither h nor traits."""

    start = 1

    def __init__(self, target):
        self.target = target

    def successors(self, number):
        return [("add", number + 1, 1), ("triple", 3 * number, 2.5)] if number < self.target else []

    def is_goal(self, number):
        return number == self.target
