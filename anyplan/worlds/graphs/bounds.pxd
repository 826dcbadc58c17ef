cimport cython
from libc.stdint cimport int64_t

from anyplan.kernel.arcs cimport Arcs
from anyplan.kernel.memory cimport Memory, Size
from anyplan.kernel.queues cimport Queues

cdef double INFINITY
cdef int TOP, FAR, PAGE_BITS, ROWS_IN_A_PAGE, WORK_IN_A_PIECE, COPIES_IN_A_PIECE


@cython.final
cdef class Pages:
    cdef Memory memory
    cdef int* rows
    cdef int* users
    cdef int columns
    cdef Size count, spare
    cdef object unused, reversed_lists

    cdef void touch_a_spare_row(self, int index) noexcept nogil


@cython.final
cdef class Bounds:
    cdef readonly Arcs arcs, reverse
    cdef readonly bint is_worn
    cdef Pages pages
    cdef bytearray _places
    cdef int* places
    cdef int toward[16]
    cdef int away[16]
    cdef double grain
    cdef bint directed
    cdef int copies

    cdef int* row(self, int node) noexcept nogil
    @cython.locals(most=int, fall=int)
    cdef double between(self, const int* start, const int* end) noexcept nogil
    cdef int grains_in(self, double cost) noexcept nogil
    @cython.locals(tail=int, head=int, cost=double, work=int, rise=int)
    cdef int _note(self, tuple change, short_cuts, bint may_repair) except -1
    cdef void switch_off(self, int column) noexcept nogil
    @cython.locals(page=int, size=int, index=int)
    cdef bint change(self, int node, int column, int number) except -1
    cdef _leave(self, int place)


@cython.final
cdef class Repair:
    cdef Bounds bounds
    cdef object short_cuts
    cdef Memory memory
    cdef Queues queue
    cdef int column, begun, node, arc
    cdef int64_t work_left
    cdef bint is_away, lowers, has_failed

    cdef bint _has_more(self, int count) noexcept
    @cython.locals(work=int, at=int, is_too_large=bint)
    cdef _piece(self, int count)
    @cython.locals(near=int, far=int)
    cdef _begin_at(self, int tail, int head, int grains)
    @cython.locals(is_forward=bint)
    cdef int _spread(self) except -1
    @cython.locals(number=int)
    cdef _offer(self, int node, int neighbours, int grains)
    cdef int _number(self, int node) noexcept nogil
