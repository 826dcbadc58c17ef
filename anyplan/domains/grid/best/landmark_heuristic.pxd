cimport cython

from anyplan.maps.layer cimport Layer
from anyplan.maps.abstract_search cimport LANDMARKS, AbstractSearch
from anyplan.maps.steps cimport INFINITY
from anyplan.kernel.bytemap cimport ByteMap
from anyplan.kernel.view cimport lowest_bit
from anyplan.worlds.table cimport Table


cdef class LandmarkHeuristic(Table):
    cdef readonly ByteMap source
    cdef object recipe
    cdef Layer layer
    cdef AbstractSearch flood
    cdef float* costs
    cdef int x, y, floods, nodes_noted
    cdef double furthest

    cdef void _begin_flood(self) noexcept
    @cython.locals(first=int, nearest=double)
    cdef void _note(self, int number) noexcept nogil
