cimport cython

from anyplan.domains.model.best.deferred_evaluator cimport DeferredEvaluator
from anyplan.kernel.memory cimport Word
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.paged cimport Paged, paged_at, paged_init, paged_reach
from anyplan.kernel.queues cimport Queues
from anyplan.search.node_search cimport NodeSearch

cdef double INFINITY
cdef int TURNS_FOR_PROGRESS, MOVES_IN_A_PIECE


@cython.final
cdef class LazyBestFirst(NodeSearch):
    cdef DeferredEvaluator evaluator
    cdef Queues queues
    cdef Paged memos
    cdef double* turns
    cdef double* least
    cdef double weight, order
    cdef bint reopens
    cdef int parent, queued

    @cython.locals(is_alive=bint)
    cdef void visit(self, int node) noexcept nogil
    cdef void _queue_some(self) noexcept nogil
    @cython.locals(key=double)
    cdef void _queue(self, int action, double g, bint is_preferred) noexcept nogil
    cdef Word* _memo(self, int node) noexcept nogil
