"""Villagers who gather, craft, eat and build. What they can do is in `model.py`, and the loop is in `agent.py`."""
