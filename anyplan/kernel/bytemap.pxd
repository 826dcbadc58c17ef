cimport cython
from libc.stdint cimport int64_t

from anyplan.kernel.view cimport View


@cython.final
@cython.no_gc
cdef class Overlay:
    cdef unsigned char cells[4096]
    cdef readonly int64_t version
    cdef public object charge


@cython.final
cdef class ByteMap:
    cdef readonly int width, height, across, down
    cdef readonly int64_t version
    cdef const unsigned char* flat
    cdef View base
    cdef list bands, older_bands, fresh

    cdef int at(self, int x, int y) noexcept nogil
    cdef void read_row(self, int x, int y, int count, unsigned char* out) noexcept nogil
    cdef int64_t version_of(self, int column, int row) noexcept nogil
    cdef void* _overlay(self, int column, int row) noexcept nogil
    cdef const unsigned char* _place(self, int x, int y) noexcept nogil
    cdef Overlay _own(self, int column, int row)
