"""The agent that plays a platform level. Its control loop is in `agent.py`, and its simulator in `world.py`."""
