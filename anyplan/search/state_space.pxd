cimport cython

from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.nodes cimport Nodes
from anyplan.kernel.plan cimport Plan
from anyplan.search.hints cimport plain
from anyplan.search.instance cimport Instance


cdef class StateSpace(Instance):
    cdef readonly object traits
    cdef int state_words, effort
    cdef Word* start
    cdef float start_d
    cdef bint prunes_by_arrival, many_duplicates, detours_are_common, scattered_lookups
    cdef Plan _scratch

    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef double apply(self, const Word* state, int action, Word* child) noexcept nogil
    cdef void record(self, const Word* state, int action, Plan plan) noexcept nogil

    cdef Nodes make_nodes(self, Memory memory, bint with_notes)
    cdef bint polish(self, Plan plan) noexcept nogil
    cdef int find_move(self, const Word* state, object action, Moves moves) except -2
    cdef object as_an_action(self, object hinted)

    cdef int make_start(self, int state_words) except -1
    @cython.locals(text=bytes)
    cdef int index_of_action(self, const Word* state, object action, Moves moves) except -2
    cdef void copy(self, const Word* state, Word* into) noexcept nogil
