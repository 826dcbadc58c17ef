"""Makes a table of motions from a description."""

from anyplan_protocol._steps import Steps
from anyplan_protocol.problems import Motions


def table_for(description: Motions, resolution: float) -> Steps[Motions]:
    raise NotImplementedError
