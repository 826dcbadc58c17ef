from anyplan.kernel.memory import State

class Field:
    word: int
    shift: int
    mask: int

class Test:
    """A value passes if it is from `low` to `high`, and is not `excluded`."""

    field: Field
    low: int
    high: int
    excluded: int

class Effect:
    field: Field
    amount: int
    is_sum: int
    """Whether `amount` is added to the value. If not, it becomes the value."""

class Atom:
    """A test that the heuristics reason about."""

    test: Test
    direction: int
    """1 if a counter must be high enough, -1 if it must be low enough, and 0 for any other variable."""
    slot: int
    """The variable's first slot. A counter has one, and any other variable has one for each value."""
    size: int
    """How many values the variable has."""

def value_in(field: Field, state: State) -> int: ...
def is_same_field(one: Field, other: Field) -> bool: ...
def allows(test: Test, value: int) -> bool: ...
def passes(test: Test, state: State) -> bool: ...
def take_effect(effect: Effect, state: State) -> None: ...
