"""The nodes of an abstract search on a map. Each is a connected component of the free cells in one 8 × 8 square."""

from libc.math cimport INFINITY

from anyplan.kernel.paged cimport paged_init, paged_reach


cdef class AbstractNodes:
    def __cinit__(self, int width, int height, Memory memory not None):
        self.memory, self.across = memory, (width + 63) >> 6
        self.sectors = <AbstractNode***>memory.zeroed(self.across * ((height + 63) >> 6) * sizeof(AbstractNode**))
        paged_init(&self.arena, sizeof(AbstractNode))

    cdef AbstractNode* add(self, int x, int y, Word cells, double price) noexcept nogil:
        cdef AbstractNode*** sector = &self.sectors[(y >> 6) * self.across + (x >> 6)]
        if sector[0] == NULL:
            sector[0] = <AbstractNode**>self.memory.try_zeroed(64 * sizeof(AbstractNode*))
        if sector[0] == NULL or not paged_reach(&self.arena, self.count, self.memory):
            return NULL
        cdef AbstractNode* node = self.at(self.count)
        cdef AbstractNode** first = &sector[0][y & 56 | x >> 3 & 7]
        node[0] = AbstractNode(cells, first[0], NULL, INFINITY, price, self.count, x & ~7, y & ~7, False, False, False)
        first[0] = node
        self.count += 1
        return node
