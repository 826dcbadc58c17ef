cimport cython

from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.arcs cimport Arcs
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport View
from anyplan.worlds.labels cimport Labels

cdef double INFINITY, LEAST_D, MOST_D
cdef int ARCS_IN_A_PAGE


cdef class Roadmap(StateSpace):
    cdef Labels labels
    cdef View text
    cdef readonly Arcs arcs
    cdef readonly int origin, goal
    cdef bint is_blind
    cdef double* estimates

    @cython.locals(node=int, first=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef void _add(self, int action, double cost, int node, Moves moves) noexcept nogil
    cdef double _h(self, int node) noexcept nogil
    cdef double _d(self, int node, double h) noexcept nogil
