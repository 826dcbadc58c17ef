cimport cython
from libc.math cimport ceil

from anyplan.domains.model.heuristics.net_change cimport NetChangeMatrix
from anyplan.domains.model.heuristics.relaxation cimport FINISH, GOAL, INFINITY, Relaxation
from anyplan.kernel.bits cimport highest_bit
from anyplan.kernel.memory cimport Word

cdef int FAR, SETTLED, MISSING_BITS, EXACT_PRICES, BUCKETS, MEAN_WEIGHT, BALANCINGS


@cython.final
cdef class RelaxedPlan:
    cdef Relaxation graph
    cdef NetChangeMatrix changes
    cdef double length, cost, mean_cost
    cdef bint costs_differ
    cdef int chosen_count, wanted_count, supported, link_count, last_bucket
    cdef int* prices
    cdef int* supporters
    cdef int* wanted
    cdef unsigned char* is_wanted
    cdef int* heads
    cdef int* links
    cdef Word* work
    cdef Word* fresh_work
    cdef double* times
    cdef int* chosen
    cdef int* ones
    cdef int* weights
    cdef int* weight_of

    @cython.locals(total=double, dear=int, weight=double)
    cdef void _weigh(self) noexcept nogil
    cdef bint make(self, const Word* state, bint heeds_costs) noexcept nogil
    cdef bint has(self, int code) noexcept nogil
    cdef bint is_reached(self, int atom) noexcept nogil
    @cython.locals(bucket=int, atom=int)
    cdef void _explore(self) noexcept nogil
    @cython.locals(step=Word, offer=int)
    cdef void _spread(self, int atom, int price) noexcept nogil
    @cython.locals(total=double, bucket=int)
    cdef void _offer(self, int edge, int atom, int price, int weight) noexcept nogil
    cdef void _choose(self, int action, double times) noexcept nogil
    cdef void _support(self) noexcept nogil
    @cython.locals(has_added=bint, best=int, least=double, price=double, lack=double)
    cdef bint _balance(self, const Word* state) noexcept nogil
