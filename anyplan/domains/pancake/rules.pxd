cimport cython

from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport octets_of


cdef class PancakeStack(StateSpace):
    cdef int size, h, d
    cdef bint heavy

    cdef int _gap(self, int upper, int lower) noexcept nogil
    @cython.locals(h=int, d=int)
    cdef void _count_gaps(self, const Word* state) noexcept nogil
