cimport cython
from libc.stdint cimport int64_t

from anyplan.maps.layer cimport Layer
from anyplan.maps.abstract_search cimport AbstractSearch
from anyplan.kernel.memory cimport Word
from anyplan.kernel.view cimport lowest_bit


@cython.final
cdef class Nearest:
    cdef Layer layer
    cdef AbstractSearch flood
    cdef readonly int64_t square
    cdef readonly dict cells

    @cython.locals(cells=Word, across=int64_t, down=int64_t, bit=int)
    cdef _look_in(self, int left, int top, int x, int y)
