"""Hundreds of characters in a game's frame loop. The loop is in `agent.py`, and the simulator in `world.py`."""
