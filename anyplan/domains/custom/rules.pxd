cimport cython

from anyplan.domains.custom.numbers cimport Numbers
from anyplan.domains.custom.sizes cimport SampledSizes
from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan

cdef int BYTES_IN_A_LIST, BYTES_OF_ROUNDING, UNASKED, FIRST_ROOM, MOST_ITEMS
cdef double INFINITY, ORDINARY, LEAST_D, MOST_D, ROUNDING, LEAST_ROUNDING, EXACT_BELOW


cdef struct Vertex:
    double h
    float d
    int first_edge
    int end_edge


cdef struct Edge:
    double cost
    int child
    bint asks_again


@cython.locals(whole=cython.longlong, number=double)
cdef double checked(object value, str what, object state, object move) except -1
cdef bint is_whole_number(double number) noexcept nogil


@cython.final
cdef class CustomDomain(StateSpace):
    cdef object successors, is_goal, h, d, last_action
    cdef SampledSizes state_sizes, action_sizes
    cdef Numbers numbers
    cdef list states, edge_actions
    cdef Vertex* vertices
    cdef Edge* edges
    cdef int vertex_room, edge_room
    cdef bint looks_swapped, is_goal_has_answered

    cdef void _ask(self, int number, Moves moves) noexcept
    @cython.locals(triple=tuple, cost=double)
    cdef int _find_edges(self, int number) except -1
    cdef int _add_edge(self, object action, int child, double cost, bint asks_again) except -1
    @cython.locals(h=double, d=double)
    cdef int _number(self, object state, object parent) except -1
    cdef int _add_state(self, object state, double h, double d) except -1
    @cython.locals(larger=cython.p_void)
    cdef void* _doubled(self, void* items, int room, size_t item_size) except NULL
    @cython.locals(total=double, left=double, most=double, worst_left=double, worst=int, number=int, is_exact=bint, is_rounding=bint)
    cdef void _check_h_along(self, Plan plan) noexcept nogil
