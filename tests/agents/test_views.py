"""The terminal, the window and the recording."""

import io
import json
import sys
from contextlib import closing

import numpy as np
import pytest
import trio
from PIL import Image, ImageSequence
from rich.console import Console
from rich.text import Text

from anyplan_agents import _cli
from anyplan_agents.shared import recording
from anyplan_agents.shared.painting import paint, picture
from anyplan_agents.shared.playback import Playback
from anyplan_agents.shared.scene import COLOURS, Paint, Scene
from anyplan_agents.shared.terminal import terminal_view
from anyplan_agents.shared.trip import Trip
from anyplan_protocol import Result, connect

RESULT = Result(
    id=0, plan=[], cost=12, lower_bound=9.5, expanded=0, elapsed_ms=0, algorithm="", status="feasible", reason=""
)
CAPTION = "feasible plan: cost 12, bound 9.5"
LEGEND = {Paint.GOAL: "goal"}


def scene(agent=(0, 0), side=9, steps=0):
    plan = [(x, agent[1]) for x in range(agent[0] + 1, side)]
    return Scene(np.zeros((side, side), np.uint8), agent, (side - 1, side - 1), plan, RESULT, Trip(steps=steps), LEGEND)


def run(agent, address, monkeypatch, *flags):
    monkeypatch.setitem(_cli.AGENTS, "traffic", agent)
    return _cli.main(["traffic", "--server", address, "--json", *flags])


@pytest.mark.parametrize(("agent", "pixel"), [((0, 0), (0, 0)), ((100, 150), (10, 5)), ((199, 198), (19, 8))])
def test_a_large_world_is_cut_to_the_part_round_the_agent(agent, pixel):
    canvas = paint(scene(agent, 200), 20, 10)
    assert canvas.shape == (10, 20)
    assert np.argwhere(canvas.T == Paint.AGENT).tolist() == [list(pixel)]
    assert (canvas == Paint.PLAN).sum() == 19 - pixel[0]
    assert (canvas == Paint.GOAL).sum() == (agent == (199, 198))


def test_the_terminal_view_fits_and_has_the_agent_the_cost_and_the_bound():
    screen = io.StringIO()
    console = Console(file=screen, force_terminal=True, color_system="truecolor", width=40, height=12, _environ={})
    with terminal_view(console) as draw:
        draw(scene((150, 150), 200), 0)
        drawn = screen.getvalue()
    assert "2;255;255;255" in drawn
    assert Text.from_ansi(drawn).plain.splitlines() == ["▀" * 40] * 10 + [CAPTION]


def test_a_pipe_gets_a_plain_line_for_each_new_plan():
    pipe = io.StringIO()
    with terminal_view(Console(file=pipe, _environ={})) as draw:
        for frame in (scene()._replace(result=None), scene(steps=1), scene(steps=2)):
            draw(frame, 0)
    assert pipe.getvalue() == f"step 0: planning\nstep 1: {CAPTION}\n"


@pytest.mark.parametrize(("real_time", "seconds"), [(True, 1), (False, 0)])
async def test_a_quick_world_keeps_its_pace_with_fewer_drawings(real_time, seconds, autojump_clock):
    drawn = []
    playback = Playback([lambda scene, seconds: drawn.append(seconds)], real_time)
    for _ in range(101):
        await playback.show(scene, 0.01)
    assert len(drawn) == 26
    assert trio.current_time() == pytest.approx(seconds, abs=0.02)


@pytest.mark.parametrize(("most_frames", "frames"), [(300, 9), (4, 3)])
def test_a_recording_runs_from_start_to_end_in_the_worlds_time(most_frames, frames, address, monkeypatch, tmp_path):
    async def agent(planner, seed, deadline_ms, show):
        for x in range(9):
            await show(lambda x=x: scene((x, 0)), 0.1)
        return Trip(reached=True)

    monkeypatch.setattr(recording, "MOST_FRAMES", most_frames)
    assert run(agent, address, monkeypatch, "--fast", "--record", str(tmp_path / "run.gif")) == 0
    with Image.open(tmp_path / "run.gif") as gif:
        shots = [(frame.info["duration"], np.array(frame.convert("RGB"))) for frame in ImageSequence.Iterator(gif)]
    assert len(shots) == frames
    assert sum(duration for duration, _ in shots[:-1]) == 800
    assert tuple(shots[0][1][6, 6]) == tuple(shots[-1][1][6, 8 * 12 + 6]) == COLOURS[Paint.AGENT]
    bottom = len(picture(scene()))
    assert (shots[-1][1][bottom - 20 : bottom] == 255).any(), "no caption"


@pytest.mark.parametrize("agent", _cli.AGENTS)
async def test_a_recording_has_a_legend_of_every_colour_in_it(agent, address, tmp_path):
    scenes = []

    async def show(scene, seconds):
        scenes.append(scene())
        if len(scenes) == 20:
            scope.cancel()
        await trio.lowlevel.checkpoint()

    async with connect(address) as planner:
        with trio.CancelScope() as scope:
            await _cli.AGENTS[agent](planner, 0, 50, show)
    narrow = scenes[-1]._replace(ground=scenes[-1].ground[:9, :9])  # the legend must wrap to fit
    with closing(recording.Recording(tmp_path / "run.gif")) as film:
        film.draw(narrow, 0)
    with Image.open(tmp_path / "run.gif") as gif:
        below = np.array(gif.convert("RGB"))[len(picture(narrow)) :]
    in_legend = {paint for paint in Paint if (below == COLOURS[paint]).all(axis=2).sum() >= 100}
    assert in_legend == {Paint.FREE, *narrow.legend} >= set(np.unique(picture(scenes[-1])))


def test_the_window_shows_the_scene_and_closing_it_ends_the_run(address, monkeypatch, capfd):
    seen = []

    async def agent(planner, seed, deadline_ms, show):
        await show(lambda: scene(steps=7), 0)
        pygame = sys.modules["pygame"]
        seen.append(pygame.surfarray.array3d(pygame.display.get_surface()).swapaxes(0, 1))
        pygame.event.post(pygame.event.Event(pygame.QUIT))
        await trio.sleep(10)
        return Trip(reached=True)

    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    assert run(agent, address, monkeypatch, "--window") == 1
    assert json.loads(capfd.readouterr().out)["steps"] == 7
    expected = np.array([COLOURS[paint] for paint in Paint])[picture(scene())]
    assert (seen[0][:-24] == expected[:-24]).all()
    assert (seen[0][-24:] != expected[-24:]).any(), "no caption"


@pytest.mark.parametrize(
    ("module", "flags", "advice"),
    [("pygame", ["--window"], "pip install pygame-ce"), ("PIL.Image", ["--record", "run.gif"], "pip install Pillow")],
)
def test_a_missing_extra_gets_a_line_that_says_what_to_install(module, flags, advice, monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(SystemExit, match="1"):
        _cli.main(["rover", *flags])
    [line] = capsys.readouterr().err.splitlines()
    assert advice in line
    assert not list(tmp_path.iterdir())
