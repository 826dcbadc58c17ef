cimport cython

from anyplan.domains.grid.best.landmark_heuristic cimport LandmarkHeuristic
from anyplan.domains.grid.best.distances cimport Distances
from anyplan.domains.grid.best.differential_heuristic cimport DifferentialHeuristic
from anyplan.domains.grid.best.jumps cimport Jumps
from anyplan.domains.grid.best.pockets cimport Pockets
from anyplan.maps.reach cimport Reach
from anyplan.domains.grid.rules cimport GridPaths
from anyplan.maps.steps cimport DIAGONAL, DX, DY, INFINITY, TOO_NEAR
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.sheet cimport Sheet

cdef int EXPANSIONS_BETWEEN_CHECKS, STEPS_IN_A_CHECK, CELLS_FOR_A_JUMP


cdef class InformedGrid(GridPaths):
    cdef readonly DifferentialHeuristic differential
    cdef Jumps jumps
    cdef LandmarkHeuristic landmark_heuristic
    cdef object demand, recipe, goal_cells
    cdef bint is_new_goal
    cdef Pockets pockets
    cdef int until_check, goals_shut_in

    @cython.locals(sheet=Sheet)
    cdef _follow(self, Distances table, list caps, double highest)
    cpdef refresh(self)
    @cython.locals(x=int, y=int, direction=int, cells=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef void record(self, const Word* state, int action, Plan plan) noexcept nogil
    cdef void _check_reach(self) noexcept
