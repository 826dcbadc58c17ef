cimport cython

from anyplan.domains.grid.best.grid_astar cimport GridAStar
from anyplan.maps.layer cimport Layer
from anyplan.maps.steps cimport INFINITY
from anyplan.kernel.bytemap cimport ByteMap
from anyplan.kernel.sheet cimport Sheet
from anyplan.worlds.table cimport Table


cdef class Distances(Table):
    cdef readonly ByteMap source
    cdef readonly list sheets
    cdef readonly object newest
    cdef object recipe, groups
    cdef dict caps_by_sector
    cdef list searches
    cdef GridAStar search
    cdef Layer layer
    cdef int span, unknown

    @cython.locals(sheet=Sheet)
    cdef list _caps_in(self, ByteMap cells, int column, int row)
