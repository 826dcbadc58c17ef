"""The platform game under the bound that knows gravity, on levels small enough for its table."""

from __future__ import annotations

import cython

from anyplan.domains.platform import gravity
from anyplan.domains.platform.gravity import GravityBound
from anyplan.domains.platform.rules import PlatformGame
from anyplan_protocol.problems import _platform

if not cython.compiled:
    from anyplan.worlds.resources import Resources


class PlatformWithGravity(PlatformGame):
    def make_bound(self, cells: bytes | memoryview, body: tuple[int, int, int, int], resources: Resources) -> None:
        has_water = _platform.WATER in bytes(cells)
        size = (1 + has_water) * gravity.BYTES_A_TILE * self.level.width * (self.level.height + 1)
        self.knows_gravity = len(cells) <= gravity.MOST_TILES and resources.fits(size, self.held())
        if self.knows_gravity:
            self.gravity = GravityBound(self.level, self.memory, has_water, body)
        else:
            PlatformGame.make_bound(self, cells, body, resources)

    def prepare_bound(self) -> bool:
        return self.gravity.prepare() if self.knows_gravity else PlatformGame.prepare_bound(self)

    def frames(self, x: int, y: int, vy: int, lift: int) -> float:
        return self.gravity.frames(x, y, vy, lift) if self.knows_gravity else PlatformGame.frames(self, x, y, vy, lift)
