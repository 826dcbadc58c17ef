cimport cython

from anyplan.maps.layer cimport Layer
from anyplan.maps.steps cimport INFINITY
from anyplan.domains.vehicle.best.lookup_table cimport HeuristicLookupTable
from anyplan.domains.vehicle.best.obstacle_heuristic cimport ObstacleHeuristic
from anyplan.domains.vehicle.rules cimport LEAST_D, VehiclePaths


cdef class InformedVehicle(VehiclePaths):
    cdef ObstacleHeuristic obstacles
    cdef readonly HeuristicLookupTable lookup
    cdef readonly Layer rough_layer
    cdef double* turns
