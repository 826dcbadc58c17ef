"""One version of a graph's arcs. A new version shares all that it has not changed.

An arc is one direction of an edge. The first version has every node's adjacency list in one array. A change gives a
node its own copy, which is found through a tree of three levels. Versions share the branches that do not differ.
"""

from cpython.ref cimport PyObject
from libc.math cimport INFINITY
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from anyplan.kernel.memory cimport is_made_to_fail


cdef extern from "Python.h":
    # The lists never change once a version is in use, so they can be read without the GIL.
    PyObject* item_of "PyList_GET_ITEM"(PyObject* items, Py_ssize_t index) noexcept nogil
    PyObject* NOTHING "Py_None"


cdef list NO_ITEMS = [None] * 64


cdef class OwnAdjacencyList:
    def __dealloc__(self):
        free(self.heads)
        free(self.costs)

    @property
    def size(self):
        return 12 * self.room + 800  # with its object, its charge and a list that may be there only for it

    cdef _make_room(self, int room):
        cdef void* heads = NULL if is_made_to_fail() else realloc(self.heads, room * sizeof(int))
        self.heads = <int*>heads if heads != NULL else self.heads
        cdef void* costs = NULL if heads == NULL else realloc(self.costs, room * sizeof(double))
        if costs == NULL:
            raise MemoryError("no room for a node's edges")
        self.costs, self.room = <double*>costs, room


cdef class Arcs:
    def __init__(self, int nodes, size_t arcs, Memory memory not None):
        self.nodes, self.memory, self.root = nodes, memory, [None] * ((nodes >> 12) + 1)
        self.first, self.heads, self.costs = memory.integers(nodes + 1), memory.integers(arcs), memory.reals(arcs)
        self.ever_changed = memory.words((nodes >> 6) + 1)

    def changes_since(self, Arcs other not None):
        cdef int node, arc
        cdef AdjacencyList adjacent
        for node in self._nodes_changed_since(other):
            yield None
            adjacent, arc = other.arcs_from(node), other._next_difference(self, node, 0)
            while arc < adjacent.count:
                yield node, adjacent.heads[arc], INFINITY
                arc = other._next_difference(self, node, arc + 1)
            adjacent, arc = self.arcs_from(node), self._next_difference(other, node, 0)
            while arc < adjacent.count:
                yield node, adjacent.heads[arc], adjacent.costs[arc]
                arc = self._next_difference(other, node, arc + 1)

    def _nodes_changed_since(self, Arcs other):
        for top in range(len(self.root)):
            if self.root[top] is not other.root[top]:
                for middle, (ours, theirs) in enumerate(zip(self.root[top] or NO_ITEMS, other.root[top] or NO_ITEMS)):
                    if ours is not theirs:
                        ours, theirs = ours or NO_ITEMS, theirs or NO_ITEMS
                        for low in range(64):
                            if ours[low] is not theirs[low]:
                                yield top << 12 | middle << 6 | low

    cdef int _next_difference(self, Arcs other, int node, int arc) noexcept:
        """The place of the node's next open arc that the other version does not have there, or else the count."""
        cdef AdjacencyList ours = self.arcs_from(node), theirs = other.arcs_from(node)
        while arc < ours.count and (
            ours.costs[arc] == INFINITY
            or (arc < theirs.count and ours.heads[arc] == theirs.heads[arc] and ours.costs[arc] == theirs.costs[arc])
        ):
            arc += 1
        return arc

    def draft(self):
        cdef Arcs after = Arcs.__new__(Arcs)
        after.nodes, after.memory, after.version = self.nodes, self.memory, self.version + 1
        after.first, after.heads, after.costs, after.ever_changed = self.first, self.heads, self.costs, self.ever_changed
        after.root, after.older_root, after.fresh = self.root.copy(), self.root, []
        return after

    def set_cost(self, int tail, int head, double cost):
        if self.fresh is None or not (0 <= tail < self.nodes and 0 <= head < self.nodes and cost >= 0):
            raise IndexError("only a draft can be changed, and only between its nodes")
        cdef AdjacencyList adjacent = self.arcs_from(tail)
        cdef int arc = 0
        while arc < adjacent.count and adjacent.heads[arc] != head:
            arc += 1
        if cost == (adjacent.costs[arc] if arc < adjacent.count else INFINITY):
            return arc
        cdef OwnAdjacencyList own = self._own(tail)
        if arc == own.room:
            own._make_room(own.room + own.room // 2 + 1)
            self.fresh.append(own)
        own.heads[arc], own.costs[arc], own.count = head, cost, max(own.count, arc + 1)
        return adjacent.count

    def take_fresh(self):
        fresh, self.fresh = self.fresh, []
        return fresh

    def seal(self):
        changed = self.root != self.older_root
        self.fresh = self.older_root = None
        return changed

    cdef OwnAdjacencyList _own(self, int node):
        cdef int top = node >> 12, middle = node >> 6 & 63
        if self.root[top] is self.older_root[top]:
            self.root[top] = list(self.root[top] or NO_ITEMS)
        if self.root[top][middle] is (self.older_root[top] or NO_ITEMS)[middle]:
            self.root[top][middle] = list(self.root[top][middle] or NO_ITEMS)
        cdef OwnAdjacencyList own = self.root[top][middle][node & 63]
        cdef AdjacencyList adjacent = self.arcs_from(node)
        if own is None or own.version != self.version:
            own = OwnAdjacencyList.__new__(OwnAdjacencyList)
            own._make_room(adjacent.count + 1)
            memcpy(own.heads, adjacent.heads, adjacent.count * sizeof(int))
            memcpy(own.costs, adjacent.costs, adjacent.count * sizeof(double))
            own.count, own.version, self.root[top][middle][node & 63] = adjacent.count, self.version, own
            self.ever_changed[node >> 6] |= <Word>1 << (node & 63)
            self.fresh.append(own)
        return own

    cdef void* _own_list(self, int node) noexcept nogil:
        cdef PyObject* item = item_of(<PyObject*>self.root, node >> 12)
        item = item if item == NOTHING else item_of(item, node >> 6 & 63)
        item = item if item == NOTHING else item_of(item, node & 63)
        return NULL if item == NOTHING else item
