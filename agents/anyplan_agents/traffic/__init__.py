"""The agent that crosses moving traffic. Its control loop is in `agent.py`, and its simulator in `world.py`."""
