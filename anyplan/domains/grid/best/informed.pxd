cimport cython

from anyplan.domains.grid.best.landmark_heuristic cimport LandmarkHeuristic
from anyplan.domains.grid.best.distances cimport Distances
from anyplan.domains.grid.best.differential_heuristic cimport DifferentialHeuristic
from anyplan.domains.grid.best.jumps cimport Jumps
from anyplan.domains.grid.best.pockets cimport Pockets
from anyplan.maps.abstract_search cimport AbstractSearch
from anyplan.maps.reach cimport Reach
from anyplan.domains.grid.rules cimport GridPaths
from anyplan.maps.steps cimport DIAGONAL, DX, DY, INFINITY, TOO_NEAR
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.nodes cimport Nodes
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.sheet cimport Sheet

cdef int EXPANSIONS_BETWEEN_CHECKS, STEPS_IN_A_CHECK, CELLS_FOR_A_JUMP, MOST_GOALS
cdef int FEWEST_STEPS_TO_REMEMBER, FEWEST_STEPS_FOR_LANDMARKS, MOST_STEPS_FOR_A_QUICK_PLAN


cdef class InformedGrid(GridPaths):
    cdef DifferentialHeuristic differential
    cdef Jumps jumps
    cdef LandmarkHeuristic landmark_heuristic
    cdef object demand, recipe, goal_cells, unread
    cdef bint is_new_goal, wants_rough_route
    cdef Pockets pockets
    cdef int until_check, goals_shut_in

    cpdef DifferentialHeuristic heuristic(self)
    @cython.locals(sheet=Sheet, index=int)
    cdef _follow(self, Distances table, list caps, double highest)
    cpdef refresh(self)
    @cython.locals(x=int, y=int, direction=int, cells=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef void record(self, const Word* state, int action, Plan plan) noexcept nogil
    cdef void _check_reach(self) noexcept
