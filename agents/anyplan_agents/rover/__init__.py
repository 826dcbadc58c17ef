"""The rover, which finds obstacles as it drives. Its control loop is in `agent.py`, and its simulator in `world.py`."""
