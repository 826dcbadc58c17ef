cimport cython
from libc.math cimport floor

from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport lowest_bit

cdef int TILE_SHIFT, CELL_MASK


cdef class SlidingTiles(StateSpace):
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

    cdef _find_neighbours(self, int width, int height)
    @cython.locals(grain=double, tile=int)
    cdef _price_tiles(self, list costs)
    @cython.locals(sides=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(cell=int, word=Word, first=int, tile=int, d=int, blank=int, h=double)
    cdef int survey(self, const Word* state) noexcept nogil
    cdef void _measure(self, int tile, int home, int width) noexcept nogil
    cdef int tile_of(self, int action) noexcept nogil
    cdef void _place(self, Word* state, int tile, int cell) noexcept nogil
