from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan


cdef class Domain:
    cdef readonly Memory memory
    cdef int state_words
    cdef Word* start
    cdef double start_h
    cdef float start_d
    cdef readonly bint unsolvable
    cdef readonly bint revisits, prunes_by_arrival
    cdef int effort
    cdef public Domain stand_in
    cdef public object wanted, allowance
    cdef public size_t python_bytes
    cdef int columns, rows
    cdef bint broken, _prepared
    cdef readonly object error

    cdef int _make_start(self, int state_words) except -1
    cdef void copy(self, const Word* state, Word* into) noexcept nogil
    cdef raise_error(self)
    cpdef refresh(self)
    cdef size_t held(self) noexcept nogil
    cdef bint is_prepared(self) noexcept nogil
    cdef bint prepare(self) noexcept nogil
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef double apply(self, const Word* state, int action, Word* child) noexcept nogil
    cdef void record(self, const Word* state, int action, Plan plan) noexcept nogil
