cimport cython

from anyplan.search.node_search cimport NodeSearch
from anyplan.kernel.costs cimport just_below
from anyplan.kernel.moves cimport Move
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.queues cimport Queues

cdef int OPEN, POSTPONED, CHILDREN_IN_A_PIECE, ENTRIES_IN_A_PIECE


cdef class BestFirst(NodeSearch):
    cdef Queues queues
    cdef int open, aside, round
    cdef double weight, useful_weight
    cdef bint reopens, restarts, confined, reordering, idle
    cdef int parent, next_child
    cdef double parent_f

    cdef double priority(self, double g, double h) noexcept nogil
    cdef double tie(self, double g, double h) noexcept nogil
    cdef bint round_is_over(self, double least_priority) noexcept nogil
    cdef void end_round(self) noexcept nogil

    cdef void reorder(self) noexcept nogil
    cdef void select(self) noexcept nogil
    cdef bint is_open(self, int node) noexcept nogil
    cdef void visit(self, int node) noexcept nogil
    cdef void _generate_some(self) noexcept nogil
    @cython.locals(postpone=bint, cheaper=bint)
    cdef void _generate(self, Move* move) noexcept nogil
    cdef void push(self, int queue, int node) noexcept nogil
    cdef void _reorder_some(self) noexcept nogil
