cimport cython

from anyplan.domains.tiles.rules cimport SlidingTiles
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves


cdef class ConflictTiles(SlidingTiles):
    cdef int width, height, detour_steps
    cdef int* home_row
    cdef int* home_column
    cdef int* line_d
    cdef int* order
    cdef int* lengths
    cdef double* line_h
    cdef double* weights

    @cython.locals(tile=int)
    cdef _find_homes(self, int width, int height, list goal)
    @cython.locals(crosses=bint)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef void _count_conflicts(self) noexcept nogil
    @cython.locals(is_row=bint, belongs=int, count=int, disorder=int, last=int, length=int, longest=int)
    cdef double _detours(self, int line) noexcept nogil
