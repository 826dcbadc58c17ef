cimport cython

from anyplan.domains.domain cimport Domain
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan

cdef int TILE_SHIFT, CELL_MASK


cdef class SlidingTiles(Domain):
    cdef int size, bits, tiles_in_a_word
    cdef Word mask
    cdef int* word_of
    cdef int* shift_of
    cdef int* neighbours
    cdef int* distance
    cdef int* board
    cdef int* cell_of
    cdef double h
    cdef int d
    cdef double* cost
    cdef double* true_cost

    @cython.locals(cell=int)
    cdef int survey(self, const Word* state) noexcept nogil
    cdef void _measure(self, int tile, int home, int width) noexcept nogil
    cdef int tile_of(self, int action) noexcept nogil
    cdef void _place(self, Word* state, int tile, int cell) noexcept nogil
