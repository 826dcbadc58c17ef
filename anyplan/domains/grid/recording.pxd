from anyplan.domains.grid.rules cimport GridPaths
from anyplan.kernel.moves cimport Moves


cdef class RecordingGrid(GridPaths):
    cdef int* ranks
    cdef int ranked
