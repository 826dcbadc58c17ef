cimport cython

from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.view cimport bit_count, lowest_bit

cdef double INFINITY
cdef int MOST_FOR_EXACT, SETS_IN_A_PIECE


@cython.final
cdef class TourBound:
    cdef Memory memory
    cdef int count, sets, sets_done
    cdef bint heavy
    cdef Word spanned
    cdef double span_cost
    cdef int* apart
    cdef double* exact
    cdef int* outside
    cdef int* link
    cdef int* edges

    cdef int price(self, int left) noexcept nogil
    cdef bint build_piece(self) noexcept nogil
    cdef double after(self, int dirt, Word dirts) noexcept nogil
    cdef void _span(self, Word dirts) noexcept nogil
