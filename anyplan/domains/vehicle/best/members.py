"""A vehicle's portfolio. Weighted A* finds plans while the obstacle heuristic is being prepared, and A* then proves."""

from anyplan.algorithms.auto import BEAM, FOR_MAPS, LEADING_WEIGHT
from anyplan.domains.vehicle.best.lattice_astar import LatticeAStar
from anyplan.domains.vehicle.best.weighted_astar import LatticeWeightedAStar
from anyplan.search.member import Member

_TIME_FOR_FIRST_PLANS = 0.06  # seconds. Until then it has most of the time, and afterwards it may be stuck

_WEIGHTED_A_STAR = Member(
    "lattice weighted A*",
    lambda vehicle, slot: LatticeWeightedAStar(vehicle, vehicle.rough_layer, vehicle.lookup, vehicle.turning_costs()),
    "astar",
    weight=lambda portfolio, slot: LEADING_WEIGHT * (4 if slot.used < _TIME_FOR_FIRST_PLANS else 0.25),
    is_early=True,
)
_LATTICE_A_STAR = Member("lattice A*", lambda vehicle, slot: LatticeAStar(vehicle), "astar", weight=LEADING_WEIGHT)
MEMBERS = _WEIGHTED_A_STAR, _LATTICE_A_STAR, BEAM.after(_LATTICE_A_STAR)  # the beam is for when memory runs out
FOR_A_VAST_LATTICE = _WEIGHTED_A_STAR, *FOR_MAPS
