from libc.stdint cimport int64_t

from anyplan.algorithms.tracer cimport Tracer
from anyplan.domains.domain cimport Domain
from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.moves cimport Child, Move, Moves
from anyplan.kernel.nodes cimport NONE, Nodes
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.tally cimport Tally

cdef double INFINITY, ROUNDING, MOST_ROUNDING, TIE_WIDTH
cdef int EFFORT_BETWEEN_CHECKS


cdef class Search:
    cdef readonly Domain domain
    cdef readonly Plan incumbent, partial
    cdef readonly int64_t expanded
    cdef public int64_t max_expansions
    cdef public size_t max_bytes
    cdef public double within
    cdef public str name
    cdef readonly bint can_shrink
    cdef size_t other_bytes, plan_bytes

    cdef Memory memory
    cdef Nodes nodes
    cdef Moves moves
    cdef Tally frontier
    cdef double upper
    cdef bint exhausted

    cdef double deadline
    cdef double _proven, _bound, _cost, _incumbent_g
    cdef int _effort
    cdef bint _ran_out, _begun, _running, _released, _goal_is_new, _lead_is_new
    cdef int64_t _lead_due
    cdef Child _goal, _lead, _tracing_lead, _traced_lead
    cdef Tracer _tracer

    cpdef settle(self)
    cpdef bint adopt(self, Plan plan) except -1

    cdef void begin(self) noexcept nogil
    cdef void step(self) noexcept nogil

    cdef int add_start(self) noexcept nogil
    cdef int expand(self, int node) noexcept nogil
    cdef double build(self, int parent, int action) noexcept nogil
    cdef void prefetch(self, int parent, int action) noexcept nogil
    cdef bint is_cheaper(self, double g, double other) noexcept nogil
    cdef double by_distance(self, double d, double g) noexcept nogil
    cdef bint is_duplicate(self, int parent, int action) noexcept nogil
    cdef int close(self, int parent, int action) noexcept nogil
    cdef void report(self, int parent, int action, double g) noexcept nogil
    cdef double consider(self, int parent, Move* child) noexcept nogil
    cdef bint has_plan(self) noexcept nogil
    cdef void restart_frontier(self) noexcept nogil
    cdef void prove(self, double bound) noexcept nogil
    cdef void did_chore(self) noexcept nogil
    cdef size_t held(self) noexcept nogil
    cdef void count_plans(self) noexcept nogil
    cdef bint may_forget(self) noexcept nogil

    cdef bint _run(self, double end) except -1
    cdef void _work(self, double end) noexcept nogil
    cdef void _advance(self) noexcept nogil
    cdef void _note_lead(self, int node) noexcept nogil
    cdef void _trace_lead(self) noexcept nogil
    cdef void _raise_bound(self, double bound) noexcept nogil
    cdef bint _must_stop(self) noexcept nogil
    cdef bint _is_finished(self) noexcept nogil
    cdef bint _is_within(self) noexcept nogil
    cdef bint _is_full(self) noexcept nogil
    cdef bint _take_plan(self) except -1


cdef double just_below(double cost) noexcept nogil
