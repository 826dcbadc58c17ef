"""Generated from `messages.Submit` by `make schema`. Do not edit it."""

from typing import Any, Literal, TypedDict


class SearchOptions(TypedDict, total=False):
    """The keywords that a client's `solve`, `submit` and `search` take. Each one may be left out."""

    algorithm: str
    """The name of the search algorithm. The default is `"auto"`."""
    params: dict[str, Any]
    """The algorithm's parameters, by name. The default is `{}`."""
    heuristic: Literal["best", "paper"]
    """`best` uses all that the domain knows, and `paper` uses only the paper's heuristic and moves. The default is
    `"best"`."""
    deadline_ms: float | None
    """The result is given within this many milliseconds, which include the time for set-up."""
    within: float | None
    """The search stops once its plan is proven to cost at most this many times the least cost."""
    max_expansions: int | None
    """The search stops after it has expanded this many states."""
    memory_mb: float | None
    """The most memory that the search may hold, in MiB, with its set-up and its plans."""
    stream: bool
    """Whether each better plan is sent as soon as it is found. The default is `True`."""
    keep: bool
    """Whether the search is kept after its result, so that it can be resumed. The default is `False`."""
    priority: float
    """The search's share of time, relative to the other searches on its connection. The default is `1.0`."""
    hint: list[Any] | None
    """A plan that the agent already has. If it is legal and whole, it is the first incumbent."""
    plan: bool
    """Whether replies have the plan. An agent that needs only `path` can do without it. The default is `True`."""
    stop_at_first: bool
    """Whether the search stops at its first whole plan. The default is `False`."""
