cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.grid.steps cimport INFINITY, TOO_NEAR
from anyplan.domains.solver cimport Solver
from anyplan.domains.vehicle.lattice cimport Lattice
from anyplan.domains.vehicle.rules cimport VehiclePaths
from anyplan.kernel.buckets cimport Buckets
from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.plan cimport Plan

cdef int EXPANSIONS_IN_A_PIECE, START, CLOSED


@cython.final
cdef class VehicleProver(Solver):
    cdef VehiclePaths vehicle
    cdef Lattice lattice
    cdef Memory memory
    cdef Buckets queue
    cdef double** pages
    cdef int across, goal, tracing

    @cython.locals(is_at_a_limit=bint)
    cdef bint _may_go_on(self, int64_t most_expanded, int64_t most_bytes) noexcept nogil
    @cython.locals(state=int, x=int, y=int, heading=int)
    cdef void _piece(self, double upper, int64_t most_expanded) noexcept nogil
    @cython.locals(has_room=int, value=int, to_x=int, to_y=int, state=int)
    cdef void _expand(self, int x, int y, int heading, double g, double upper) noexcept nogil
    cdef void _reach(self, int state, double g, int move, double h) noexcept nogil
    cdef int _state(self, int x, int y, int heading) noexcept nogil
    cdef int _x_of(self, int state) noexcept nogil
    cdef int _y_of(self, int state) noexcept nogil
    cdef unsigned short* _mark(self, int state) noexcept nogil
