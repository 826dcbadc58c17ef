"""The forklift, which reverses into bays. Its control loop is in `agent.py`, and its simulator in `world.py`."""
