"""Example agents, each with a simulator of its own. They reach the planner only through its socket.

They are here to be read and copied. Only the `anyplan-agent` command is public.
"""
