cimport cython

from anyplan.domains.grid.layer cimport Layer
from anyplan.domains.grid.sketch cimport LANDMARKS, Sketch
from anyplan.domains.grid.steps cimport INFINITY
from anyplan.kernel.bytemap cimport ByteMap
from anyplan.kernel.view cimport lowest_bit
from anyplan.worlds.table cimport Table


cdef class Compass(Table):
    cdef readonly ByteMap source
    cdef object recipe
    cdef Layer layer
    cdef Sketch flood
    cdef float* costs
    cdef int x, y, floods, parts_noted
    cdef double furthest

    cdef void _begin_flood(self) noexcept
    @cython.locals(first=int, nearest=double)
    cdef void _note(self, int number) noexcept nogil
