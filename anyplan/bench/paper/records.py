"""What a campaign asks for, and what it gets back. `Run` is the stored format, which docs/benchmarks.md describes."""

from typing import Any, Literal, TypeAlias

from msgspec import Struct, field

FORMAT = 1
Key: TypeAlias = tuple[str, str, str, float, float]


class Instance(Struct):
    """A seed for its suite's generator, or else a problem."""

    suite: str
    domain: str
    source: str
    name: str
    seed: int | None = None
    optimum: float | None = None
    problem: dict[str, Any] | None = None
    module: str | None = None
    """Of a user's own domain."""


class Trial(Struct):
    instance: Instance
    label: str
    algorithm: str
    params: dict[str, Any]
    seconds: float
    memory_mb: float

    @property
    def key(self) -> Key:
        return self.instance.suite, self.instance.name, self.label, self.seconds, self.memory_mb


class Run(Struct, kw_only=True):
    format: int
    suite: str
    domain: str
    source: str
    instance: str
    seed: int | None
    optimum: float | None
    label: str
    algorithm: str
    params: dict[str, Any]
    heuristic: str = "paper"
    seconds: float
    memory_mb: float
    outcome: Literal["finished", "time", "memory", "crashed"] = "crashed"
    error: str | None = None
    status: str = "partial"
    cost: float | None = None
    lower_bound: float | None = 0.0
    expanded: int = 0
    elapsed: float = 0.0
    incumbents: list[tuple[float, float, int]] = field(default_factory=list)
    ended: str = ""
    version: str = ""
    commit: str | None = None
    machine: str = ""

    @classmethod
    def of(cls, trial: Trial) -> "Run":
        """With nothing found yet."""
        instance = trial.instance
        return cls(
            format=FORMAT,
            **{name: getattr(instance, name) for name in ("suite", "domain", "source", "seed", "optimum")},
            instance=instance.name,
            **{name: getattr(trial, name) for name in ("label", "algorithm", "params", "seconds", "memory_mb")},
        )

    @property
    def key(self) -> Key:
        return self.suite, self.instance, self.label, self.seconds, self.memory_mb
