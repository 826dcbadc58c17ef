cimport cython

from anyplan.domains.grid.layer cimport Layer
from anyplan.domains.grid.steps cimport INFINITY
from anyplan.domains.solver cimport Solver
from anyplan.domains.vehicle.approach cimport Approach
from anyplan.domains.vehicle.flatland cimport Flatland
from anyplan.domains.vehicle.rules cimport LEAST_D, VehiclePaths


cdef class InformedVehicle(VehiclePaths):
    cdef Flatland flatland
    cdef Approach approach
    cdef Layer rough_layer
    cdef double* turns

    cdef Solver make_solver(self)
