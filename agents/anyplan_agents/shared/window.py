"""Draws a run live in a pygame window."""

import os

import anyio

from anyplan_agents.shared.extras import import_extra
from anyplan_agents.shared.painting import CAPTION_HEIGHT, PALETTE, picture
from anyplan_agents.shared.scene import COLOURS, Paint, Scene
from anyplan_protocol import PlannerError

_SECONDS_BETWEEN_POLLS = 0.03


class Window:
    def __init__(self, title: str) -> None:
        os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # its greeting would spoil --json
        self._pygame = pygame = import_extra("pygame", flag="--window", package="pygame-ce", extra="window")
        try:
            pygame.display.init()
        except pygame.error as error:
            raise PlannerError("no_display", f"--window cannot open a display: {error}") from None
        # With no screen, SDL quietly falls back on a driver that shows nothing.
        if pygame.display.get_driver() in ("offscreen", "dummy") and "SDL_VIDEODRIVER" not in os.environ:
            self.close()
            raise PlannerError("no_display", "--window found no display; --record FILE.gif needs none")
        pygame.font.init()
        pygame.display.set_caption(title)
        self._font = pygame.font.Font(None, CAPTION_HEIGHT - 2)

    def draw(self, scene: Scene, seconds: float) -> None:
        pygame, canvas = self._pygame, picture(scene)
        height, width = canvas.shape
        screen = pygame.display.get_surface() or pygame.display.set_mode((width, height))
        image = pygame.image.frombuffer(canvas.tobytes(), (width, height), "P")
        image.set_palette(PALETTE)
        screen.blit(image, (0, 0))
        screen.blit(self._font.render(scene.caption, True, COLOURS[Paint.AGENT]), (6, height - CAPTION_HEIGHT + 5))
        pygame.display.flip()

    async def cancel_when_closed(self, run: anyio.CancelScope) -> None:
        """A task of its own, so that the window answers while the agent waits for a plan."""
        while not any(event.type == self._pygame.QUIT for event in self._pygame.event.get()):
            await anyio.sleep(_SECONDS_BETWEEN_POLLS)
        run.cancel()

    def close(self) -> None:
        self._pygame.quit()
