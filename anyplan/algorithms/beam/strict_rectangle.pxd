from libc.stdint cimport int64_t

from anyplan.algorithms.beam.slotted cimport Slotted

cdef int COLUMN


cdef class StrictRectangle(Slotted):
    cdef int64_t aspect, rows_to_go
    cdef int width, first, level

    cdef void end_row(self) noexcept nogil
    cdef void widen(self) noexcept nogil
