cimport cython
from libc.stdint cimport int64_t

from anyplan.kernel.memory cimport Memory, Word


cdef extern from *:
    void prefetch "__builtin_prefetch"(const void* address) noexcept nogil


cdef struct AdjacencyList:
    const int* heads
    const double* costs
    int count


cdef struct Visit:
    double g[2]
    double h[2]
    int parent[2]
    bint is_open[2]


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
    cdef Word* ever_changed  # a bit for each node, which all versions share. It saves most walks down the tree
    cdef Memory memory
    cdef list root, older_root, fresh

    cdef void* _own_list(self, int node) noexcept nogil
    cdef OwnAdjacencyList _own(self, int node)
    cdef int _next_difference(self, Arcs other, int node, int arc) noexcept

    cdef inline AdjacencyList arcs_from(self, int node) noexcept nogil:
        cdef AdjacencyList adjacent
        cdef void* own = self._own_list(node) if self.version and self.ever_changed[node >> 6] >> (node & 63) & 1 else NULL
        if own == NULL:
            adjacent.heads, adjacent.costs = self.heads + self.first[node], self.costs + self.first[node]
            adjacent.count = self.first[node + 1] - self.first[node]
        else:
            adjacent.heads, adjacent.costs = (<OwnAdjacencyList>own).heads, (<OwnAdjacencyList>own).costs
            adjacent.count = (<OwnAdjacencyList>own).count
        return adjacent
