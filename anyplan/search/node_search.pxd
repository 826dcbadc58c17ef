cimport cython
from libc.stdint cimport int64_t

from anyplan.kernel.clock cimport now
from anyplan.kernel.costs cimport just_below
from anyplan.kernel.histogram cimport Histogram
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.moves cimport Child, Move, Moves
from anyplan.kernel.nodes cimport NONE, Nodes
from anyplan.kernel.plan cimport Plan
from anyplan.search.search cimport Search
from anyplan.search.state_space cimport StateSpace
from anyplan.search.tracer cimport Tracer

cdef double INFINITY, TIE_WIDTH
cdef int EFFORT_BETWEEN_CHECKS


cdef class NodeSearch(Search):
    cdef StateSpace space
    cdef Memory memory
    cdef Nodes nodes
    cdef Moves moves
    cdef Histogram frontier

    cdef int _effort
    cdef bint _begun, _goal_is_new, _nearest_is_new, _nearest_is_shown
    cdef int64_t _partial_due, _plan_bytes
    cdef Child _goal, _nearest
    cdef Tracer _tracer

    cdef void begin(self) noexcept nogil
    cdef void step(self) noexcept nogil

    cdef int add_start(self) noexcept nogil
    cdef int expand(self, int node) noexcept nogil
    cdef void count_expansion(self, int node) noexcept nogil
    cdef double build(self, int parent, int action) noexcept nogil
    cdef void prefetch(self, int parent, int action) noexcept nogil
    cdef bint is_cheaper(self, double g, double other) noexcept nogil
    cdef double by_distance(self, double d, double g) noexcept nogil
    cdef bint is_duplicate(self, int parent, int action) noexcept nogil
    cdef int close(self, int parent, int action) noexcept nogil
    cdef void report(self, int parent, int action, double g) noexcept nogil
    cdef double consider(self, int parent, Move* child) noexcept nogil
    cdef void restart_frontier(self) noexcept nogil
    cdef void did_chore(self) noexcept nogil
    cdef bint may_forget(self) noexcept nogil

    cdef void _search(self, double end) noexcept nogil
    @cython.locals(held=int64_t)
    cdef bint _is_at_an_end(self) noexcept nogil
    cdef void _trace(self, double end) noexcept nogil
    cdef void _advance(self) noexcept nogil
    cdef void _note_nearest(self, int node) noexcept nogil
    cdef void _trace_nearest(self) noexcept nogil
    cdef void _show_nearest(self) noexcept nogil
    @cython.locals(improved=bint)
    cdef bint _take_plan(self) except -1
    cdef void _count_plans(self) noexcept nogil
