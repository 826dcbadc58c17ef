cimport cython
from libc.stdint cimport int64_t

from anyplan.kernel.clock cimport now
from anyplan.kernel.costs cimport just_below
from anyplan.kernel.plan cimport Plan
from anyplan.search.member cimport Member, Slot
from anyplan.search.search cimport Search

cdef double SHORTEST_TURN, LONGEST_TURN, WEIGHT_FOR_A_WHOLE_TURN, PREPARING_WEIGHT
cdef double TABLE_SHARE, TABLE_AFTER, TABLE_HORIZON


cdef class Portfolio(Search):
    cdef readonly list slots, running
    cdef readonly Plan found
    cdef readonly Member finder
    cdef readonly double used
    cdef readonly int refreshes
    cdef list retired
    cdef double used_on_table, turn, preparing_turn
    cdef bint is_prepared, gave_up
    cdef int64_t member_bytes

    @cython.locals(slot=Slot)
    cpdef bint is_over(self, Member member) except -1
    cpdef bint is_near_a_proof(self, Slot slot, bint grows_exponentially) except -1
    cpdef double weight(self, Slot slot) except? -1

    @cython.locals(slot=Slot)
    cpdef settle(self)
    cdef _take_turn(self, double began, double turn_end, double end)
    @cython.locals(slot=Slot, has_started=bint, may_start=bint)
    cdef bint _recruit(self) except -1
    cdef bint _start(self, Slot slot) except -1
    @cython.locals(slot=Slot, other=Slot)
    cdef Slot _next_slot(self)
    cdef _prepare(self, double end)
    @cython.locals(improved=bint)
    cdef _run(self, Slot slot, double began, double end)
    @cython.locals(improved=bint)
    cdef bint _take_news(self, Slot slot) except -1
    cdef bint _is_tables_turn(self, double moment) except -1
    cdef _shrink(self)
    cpdef double _need_to_drop(self, Slot slot) except? -1
    cdef _end(self, Slot slot, bint is_dropped)
    cdef _retire(self, Slot slot)
    cdef bint _free_retired(self, double seconds) except -1
    @cython.locals(slot=Slot, search=Search)
    cdef _count_bytes(self)
