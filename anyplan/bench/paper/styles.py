"""One look for each contender, in every figure.

The colours are Okabe and Ito's and Paul Tol's, made for the colour-blind. Dashes and marks tell the lines apart too.
"""

from collections.abc import Iterable
from itertools import cycle
from typing import Any, NamedTuple


class Style(NamedTuple):
    color: str
    linestyle: Any
    marker: str


_SOLID, _DASHED, _DOTTED, _DASH_DOT = "-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1.2, 1, 1.2))
_KNOWN = {
    "rectangle-1": Style("#D55E00", _SOLID, "o"),
    "rectangle-500": Style("#E69F00", _SOLID, "s"),
    "arastar-2.5": Style("#0072B2", _DASHED, "^"),
    "arastar-10": Style("#56B4E9", _DASHED, "v"),
    "arastar-5": Style("#332288", _DASHED, "<"),
    "aees": Style("#009E73", _DASH_DOT, "D"),
    "cabs": Style("#CC79A7", _DASH_DOT, "P"),
    "auto": Style("#000000", _DOTTED, "*"),
    "dfsstar-plain": Style("#44AA99", _DASHED, "^"),
    "dfsstar-co": Style("#004488", _DASH_DOT, "v"),
    "ildsstar": Style("#AA4499", _DOTTED, "D"),
    "bead-10": Style("#9ECAE1", _DOTTED, "v"),
    "bead-100": Style("#5A9BD0", _DASH_DOT, "^"),
    "bead-1000": Style("#2563A8", _DASHED, "D"),
    "bead-10000": Style("#0A2552", _DOTTED, "P"),
}
_SPARE = ["#882255", "#999933", "#777777", "#117733", "#EE3377", "#33BBEE", "#997700"]


def styles_for(labels: Iterable[str]) -> dict[str, Style]:
    spare = zip(cycle(_SPARE), cycle([_SOLID, _DOTTED, _DASHED]), cycle("Xph>d"), strict=False)
    return _KNOWN | {label: Style(*next(spare)) for label in sorted(set(labels) - _KNOWN.keys())}
