cimport cython
from libc.stdint cimport int64_t

from anyplan.algorithms.auto.member cimport Member
from anyplan.kernel.clock cimport now
from anyplan.kernel.costs cimport just_below
from anyplan.kernel.plan cimport Plan
from anyplan.search.search cimport Search

cdef double SHORTEST_TURN, LONGEST_TURN, WEIGHT_FOR_A_WHOLE_TURN, PREPARING_WEIGHT
cdef double TABLE_SHARE, TABLE_AFTER, TABLE_HORIZON


cdef class Portfolio(Search):
    cdef readonly list members
    cdef list retired
    cdef dict turns
    cdef str finder
    cdef Plan own_plan
    cdef double used, used_on_table, turn, preparing_turn
    cdef bint is_prepared, gave_up
    cdef int64_t member_bytes

    cdef recruit(self)
    cpdef double weight(self, Member member) except? -1
    cdef double need_to_drop(self, Member member) except? -1
    cdef has_ended(self, Member member)
    cdef has_been_dropped(self, Member member)
    cdef add(self, str role, Search search)
    @cython.locals(member=Member)
    cdef bint has(self, str role) except -1
    @cython.locals(member=Member)
    cdef bint dismiss(self, str role) except -1
    cdef double horizon(self) except? -1

    @cython.locals(member=Member)
    cpdef settle(self)
    cdef _take_turn(self, double began, double end)
    @cython.locals(member=Member, other=Member)
    cdef Member _next_member(self)
    cdef _prepare(self, double end)
    @cython.locals(improved=bint)
    cdef _run_member(self, Member member, double began, double end)
    @cython.locals(improved=bint)
    cdef bint _take_news(self, Member member) except -1
    cdef bint _is_tables_turn(self, double moment) except -1
    @cython.locals(member=Member, largest=Member)
    cdef _shrink(self)
    cdef _drop(self, Member member)
    cdef _retire(self, Member member)
    cdef bint _free_retired(self, double seconds) except -1
    @cython.locals(member=Member, search=Search)
    cdef _count_bytes(self)
