cimport cython
from libc.stdint cimport int64_t

from anyplan.kernel.memory cimport Memory


cdef struct AdjacencyList:
    const int* heads
    const double* costs
    int count


@cython.final
@cython.no_gc
cdef class OwnAdjacencyList:
    cdef int* heads
    cdef double* costs
    cdef int count, room
    cdef int64_t version
    cdef public object charge

    cdef _make_room(self, int room)


@cython.final
cdef class Arcs:
    cdef readonly int nodes
    cdef readonly int64_t version
    cdef int* first
    cdef int* heads
    cdef double* costs
    cdef Memory memory
    cdef list root, older_root, fresh

    cdef void* _own_list(self, int node) noexcept nogil
    cdef OwnAdjacencyList _own(self, int node)

    cdef inline AdjacencyList arcs_from(self, int node) noexcept nogil:
        cdef AdjacencyList adjacent
        cdef void* own = NULL if self.version == 0 else self._own_list(node)
        if own == NULL:
            adjacent.heads, adjacent.costs = self.heads + self.first[node], self.costs + self.first[node]
            adjacent.count = self.first[node + 1] - self.first[node]
        else:
            adjacent.heads, adjacent.costs = (<OwnAdjacencyList>own).heads, (<OwnAdjacencyList>own).costs
            adjacent.count = (<OwnAdjacencyList>own).count
        return adjacent
