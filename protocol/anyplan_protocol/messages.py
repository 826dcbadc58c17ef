"""Every message of the protocol, as a typed struct. `protocol/README.md` says what each means."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

from ._reading import BULK
from .problems import Map

VERSION = 1

_Id = Annotated[int, Meta(ge=0)]
_Count = Annotated[int, Meta(ge=0)]
_Milliseconds = Annotated[float, Meta(ge=0, le=1e15)]


class Request(Struct, tag_field="type", omit_defaults=True, forbid_unknown_fields=True):
    """A message from the agent."""


class Hello(Request, tag="hello"):
    version: Annotated[int, Meta(ge=1)]
    token: str | None = None


class Submit(Request, tag="submit"):
    id: _Id
    problem: dict[str, Any]
    algorithm: str = "auto"
    params: dict[str, Any] = field(default_factory=dict)
    heuristic: Literal["best", "paper"] = "best"
    deadline_ms: _Milliseconds | None = None
    within: Annotated[float, Meta(ge=1, le=1e300)] | None = None
    max_expansions: _Count | None = None
    memory_mb: Annotated[float, Meta(gt=0, le=1e12)] | None = None
    stream: bool = True
    keep: bool = False
    priority: Annotated[float, Meta(gt=0, le=1e12)] = 1.0


class Interrupt(Request, tag="interrupt"):
    id: _Id


class Deadline(Request, tag="deadline"):
    id: _Id
    deadline_ms: _Milliseconds


class Resume(Request, tag="resume"):
    id: _Id
    deadline_ms: _Milliseconds | None = None
    max_expansions: _Count | None = None


class Release(Request, tag="release"):
    id: _Id


class PutMap(Request, tag="put_map"):
    id: _Id
    name: str
    map: Map


class PatchMap(Request, tag="patch_map"):
    id: _Id
    name: str
    cells: Annotated[list[tuple[int, int, Annotated[int, Meta(ge=0, le=255)]]], BULK]


class DropMap(Request, tag="drop_map"):
    id: _Id
    name: str


class GetStats(Request, tag="stats"):
    id: _Id


class Reply(Struct, tag_field="type"):
    """A message from the server."""


class Welcome(Reply, tag="welcome"):
    version: int
    server: str
    algorithms: list[str]
    domains: list[str]
    limits: dict[str, float]


class Incumbent(Reply, tag="incumbent"):
    """A whole plan, cheaper than the one before."""

    id: int
    plan: list[Any]
    cost: float
    lower_bound: float
    expanded: int
    elapsed_ms: float
    algorithm: str


class Result(Reply, tag="result"):
    """How a search ended. `plan`, `cost` and `lower_bound` are None only if it is unsolvable."""

    id: int
    plan: list[Any] | None
    cost: float | None
    lower_bound: float | None
    expanded: int
    elapsed_ms: float
    algorithm: str
    status: Literal["optimal", "feasible", "partial", "unsolvable"]
    reason: str


class Ok(Reply, tag="ok"):
    id: int


class Stats(Reply, tag="stats"):
    id: int
    connections: int
    running: int
    kept: int
    memory_bytes: int
    memory_budget_bytes: int = 0
    resident_bytes: int = 0
    table_bytes: int = 0
    maps: int = 0
    workers: int = 0
    uptime_s: float = 0.0
    cpu_s: float = 0.0
    cpu_cores: float = 0.0
    results: dict[str, int] = field(default_factory=dict)
    errors: dict[str, int] = field(default_factory=dict)
    margin_ms: float = 0.0
    lateness_ms: dict[str, float] = field(default_factory=dict)


class Error(Reply, tag="error"):
    id: int | None
    code: str
    message: str
