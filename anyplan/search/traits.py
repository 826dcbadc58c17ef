"""What a domain declares about its states, so that algorithms need know nothing else about it."""

from dataclasses import dataclass, replace
from typing import ClassVar


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What kind of space a domain's states form. Each field settles one decision that an algorithm makes.

    A wrong value can make a search slower, but it never makes an answer wrong. Most domains are like one of
    `Traits.MAP` and `Traits.PUZZLE`. To declare them for your own domain, give its class the attribute
    `traits = anyplan.Traits.PUZZLE`. A class that declares nothing is treated as a map.
    """

    many_duplicates: bool = False
    """Most children are states that were seen before, so beams look each child up before they queue it."""
    detours_are_common: bool = False
    """Of two states that are equally near a goal, the dearer is usually on a detour, so the cheaper goes first."""
    scattered_lookups: bool = False
    """A state's children lie far apart in memory, so best-first searches fetch them into the cache together."""
    suits_beams: bool = False
    """A narrow beam seldom gets stuck, so `auto` gives its beam most of the time. Otherwise it favours ARA*."""
    grows_exponentially: bool = False
    """Each rise of the bound multiplies the states to expand. `auto` uses this to guess when a proof is in reach."""
    proofs_are_cheap: bool = False
    """There are few enough states for A* to try them all, so `auto` leaves it most of the time if there is no hurry."""

    MAP: ClassVar["Traits"]
    """For places joined by many paths, such as a robot's poses or the moments of a game."""
    SMALL_MAP: ClassVar["Traits"]
    """For a map that fits in memory whole, such as a grid or a road network."""
    PUZZLE: ClassVar["Traits"]
    """For a vast space with few ways to each state, such as a sliding-tile puzzle."""


Traits.MAP = Traits(many_duplicates=True, detours_are_common=True)
Traits.SMALL_MAP = replace(Traits.MAP, proofs_are_cheap=True)
Traits.PUZZLE = Traits(scattered_lookups=True, suits_beams=True, grows_exponentially=True)
