"""A linear program for how many times a plan takes each action. Its least cost is a bound that knows about amounts.

The counts must meet the operator-counting constraints, cross LM-cut's cuts and bring each net change to its target, as
in Pommerening, Röger, Helmert and Bonet, "LP-Based Heuristics for Cost-Optimal Planning", ICAPS 2014. The program is
tiny, and is solved in microseconds for each state, without the GIL, so it has its own dual simplex method. That method
is not trusted: it only suggests a price for each row, and the bound is worked out afresh from those prices and the rows
as they were given.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.domains.model.heuristics.operator_counting import OperatorCounts
    from anyplan.domains.model.heuristics.relaxation import INFINITY
    from anyplan.kernel.memory import Array, State

MOST_CUTS = 48
TINY = 1e-9  # a smaller pivot, or a smaller lack in a row, counts as 0
ROUNDING = 2.0**-48  # of a sum's terms, by which a load may pass its action's cost
HARMLESS = 32  # terms of up to this many times their sum leave an error that comparisons of costs allow for


class LinearProgram:
    """A row says that the counts, times its first `columns` numbers, add up to at least its last number."""

    def __init__(self, counts: OperatorCounts) -> None:
        self.counts = counts
        self.changes = self.counts.changes
        memory, rows = self.changes.relaxation.memory, self.changes.count + MOST_CUTS
        self.costs, self.columns = self.changes.relaxation.costs, self.changes.relaxation.action_count
        self.width, self.count = self.columns + 1, self.changes.count
        self.given, self.table = memory.reals(rows * self.width), memory.reals((rows + 1) * self.width)
        self.prices, self.left, self.sizes = memory.reals(rows), memory.reals(self.width), memory.reals(self.width)
        self.row_in_row, self.row_in_column = memory.integers(rows), memory.integers(self.columns)  # ~action: a count
        for stock in range(self.changes.count):
            for entry in range(self.changes.first[stock], self.changes.first[stock + 1]):
                self.given[stock * self.width + self.changes.actions[entry]] += self.changes.gains[entry]

    def begin(self, state: State) -> None:
        self.count = self.changes.count
        for stock in range(self.count):
            self.given[stock * self.width + self.columns] = self.changes.lack(stock, state)

    def add_cut(self, actions: Array[int], count: int, shares: Array[float]) -> None:
        if self.count < self.changes.count + MOST_CUTS:
            row = cython.address(self.given[self.count * self.width])
            for column in range(self.columns):
                row[column] = 0
            for index in range(count):
                row[actions[index]] = shares[actions[index]]
            row[self.columns] = 1
            self.count += 1

    def bound(self) -> float:
        """It also sets what is `left` of each action's cost. It is 0 if the prices fail their check."""
        table, width, costs = self.table, self.width, cython.address(self.table[self.count * self.width])
        for cell in range(self.count * width):
            table[cell] = self.given[cell]
        for row in range(self.count):
            table[row * width + self.columns], self.row_in_row[row] = -self._lack_after_counts(row), row
        for column in range(self.columns):
            costs[column], self.row_in_column[column] = self.costs[column], ~column
        for _ in range(2 * (self.count + self.columns)):
            if (row := self._worst_row()) < 0:
                break
            if (column := self._cheapest_column(cython.address(table[row * width]), costs)) < 0:
                if self._proves_no_plan(row):
                    return INFINITY
                break
            self._pivot(row, column)
        self._read_prices(costs, 1)
        h = self._check(True)
        return self._made_safe(h + self._charge_counts()) if h > -INFINITY else 0

    def _lack_after_counts(self, row: int) -> float:
        """The table's unknowns are the counts beyond the least ones, so most rows are met from the start."""
        numbers, certain = cython.address(self.given[row * self.width]), self.counts.certain
        lack: float = numbers[self.columns]
        for index in range(self.counts.count):
            lack -= numbers[certain[index]] * self.counts.times[certain[index]]
        return lack

    def _charge_counts(self) -> float:
        """What the rows have left of an action's cost is paid at least as often as its least count."""
        total = 0.0
        for index in range(self.counts.count):
            action = self.counts.certain[index]
            total, self.left[action] = total + self.left[action] * self.counts.times[action], 0
            self.sizes[self.columns] += self.sizes[action] * self.counts.times[action]
        return total

    def _made_safe(self, h: float) -> float:
        """Large terms that cancel leave a rounding error that is large beside their sum.

        The error in an action's load counts once for each time that the action is taken.
        """
        sizes, size = self.sizes, self.sizes[self.columns]
        for row in range(self.count):
            if self.row_in_row[row] < 0:
                size += sizes[~self.row_in_row[row]] * abs(self.table[row * self.width + self.columns])
        for column in range(self.columns):
            if sizes[column] > HARMLESS * h:
                self.left[column] = max(self.left[column] - ROUNDING * sizes[column], 0)
        return max(h - ROUNDING * size, 0) if size > HARMLESS * h else h

    def _worst_row(self) -> int:
        worst, least = -1, -TINY
        for row in range(self.count):
            if self.table[row * self.width + self.columns] < least:
                worst, least = row, self.table[row * self.width + self.columns]
        return worst

    def _cheapest_column(self, row: Array[float], costs: Array[float]) -> int:
        best, cost, gain = -1, 1.0, 0.0
        for column in range(self.columns):
            if row[column] > TINY:
                ours, theirs = costs[column] * gain, cost * row[column]
                if ours < theirs or (ours == theirs and row[column] > gain):
                    best, cost, gain = column, costs[column], row[column]
        return best

    def _pivot(self, row: int, column: int) -> None:
        """Each row of the table gives one unknown, as its last number plus multiples of the columns' unknowns."""
        width, source = self.width, cython.address(self.table[row * self.width])
        inverse, source[column] = 1 / source[column], -1
        for at in range(width):
            source[at] *= -inverse
        for other in range(self.count + 1):
            target = cython.address(self.table[other * width])
            if other != row and target[column] != 0:
                factor, target[column] = target[column], 0
                for at in range(width):
                    target[at] += factor * source[at]
        self.row_in_row[row], self.row_in_column[column] = self.row_in_column[column], self.row_in_row[row]

    def _read_prices(self, numbers: Array[float], sign: int) -> None:
        for row in range(self.count):
            self.prices[row] = 0
        for column in range(self.columns):
            if self.row_in_column[column] >= 0:
                self.prices[self.row_in_column[column]] = max(sign * numbers[column], 0)

    def _proves_no_plan(self, row: int) -> bool:
        """Farkas's lemma: some sum of rows demands a gain that no action gives."""
        self._read_prices(cython.address(self.table[row * self.width]), -1)
        if self.row_in_row[row] >= 0:
            self.prices[self.row_in_row[row]] = 1
        return self._check(False) > TINY * self.sizes[self.columns]

    def _check(self, has_costs: bool) -> float:
        """What the rows demand at their prices, if no action gains more at those prices than it costs, or else -∞."""
        loads, sizes, width = self.left, self.sizes, self.width
        for at in range(width):
            loads[at] = sizes[at] = 0
        for row in range(self.count):
            price, numbers = self.prices[row], cython.address(self.given[row * width])
            for at in range(width if price > 0 else 0):
                loads[at] += price * numbers[at]
                sizes[at] += abs(price * numbers[at])
        for column in range(self.columns):
            cost = self.costs[column] if has_costs else 0
            if not loads[column] <= cost + (ROUNDING * sizes[column] if has_costs else 0):
                return -INFINITY
            loads[column] = max(cost - loads[column], 0)
        return loads[self.columns]
