cimport cython

from anyplan.domains.tiles.rules cimport SlidingTiles
from anyplan.domains.tiles.conflicts cimport ConflictTiles
from anyplan.domains.tiles.database cimport PatternDatabases
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan

cdef double FOR_EACH_STEP, FOR_EACH_SQUARE, FOR_THE_MEAN_WAY, FOR_THE_GREATER_WAY


cdef class PatternTiles(ConflictTiles):
    cdef PatternDatabases databases
    cdef int ways
    cdef int* indices
    cdef int* found
    cdef double* way_h
    cdef double* way_d

    @cython.locals(all_squares=int, tile=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(index=int, pattern=int, place=int, h=double, d=double)
    cdef void _look_up(self) noexcept nogil
