from anyplan.domains.tiles.rules cimport SlidingTiles
from anyplan.domains.tiles.conflicts cimport ConflictTiles
from anyplan.domains.tiles.database cimport PatternDatabases
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan


cdef class PatternTiles(ConflictTiles):
    cdef PatternDatabases databases
    cdef int ways
    cdef int* indices
    cdef double* way_h
    cdef double* way_d

    cdef void _look_up(self) noexcept nogil
    cdef int _entry(self, int pattern, int step) noexcept nogil
