cimport cython

from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.paged cimport Paged, paged_at


cdef struct AbstractNode:
    Word cells
    AbstractNode* sibling
    AbstractNode* parent
    double g
    float price
    int number
    unsigned short x
    unsigned short y
    char is_closed
    char is_target
    char is_avoided


@cython.final
cdef class AbstractNodes:
    cdef Memory memory
    cdef Paged arena
    cdef AbstractNode*** sectors
    cdef int across, count

    cdef AbstractNode* add(self, int x, int y, Word cells, double price) noexcept nogil

    cdef inline AbstractNode* at(self, int number) noexcept nogil:
        return <AbstractNode*>paged_at(&self.arena, number)

    cdef inline AbstractNode* first_in(self, int x, int y) noexcept nogil:
        cdef AbstractNode** sector = self.sectors[(y >> 6) * self.across + (x >> 6)]
        return NULL if sector == NULL else sector[y & 56 | x >> 3 & 7]
