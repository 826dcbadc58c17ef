"""Lengths of time, in words."""

_UNITS = {"days": 86_400, "hours": 3600, "min": 60, "s": 1, "ms": 1e-3, "µs": 1e-6}


def duration(seconds: float) -> str:
    for unit, size in _UNITS.items():
        if seconds >= size * (2 if size > 1 else 0.9995):
            return f"{float(f'{seconds / size:.3g}'):,g} {unit}"
    return "0 s"
