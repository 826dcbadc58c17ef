cimport cython

from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.paged cimport Paged, paged_at


cdef struct Part:
    Word cells
    Part* sibling
    Part* parent
    double g
    float price
    int number
    unsigned short x
    unsigned short y
    char is_closed
    char is_target
    char is_avoided


@cython.final
cdef class Parts:
    cdef Memory memory
    cdef Paged arena
    cdef Part*** sectors
    cdef int across, count

    cdef Part* add(self, int x, int y, Word cells, double price) noexcept nogil

    cdef inline Part* at(self, int number) noexcept nogil:
        return <Part*>paged_at(&self.arena, number)

    cdef inline Part* first_in(self, int x, int y) noexcept nogil:
        cdef Part** sector = self.sectors[(y >> 6) * self.across + (x >> 6)]
        return NULL if sector == NULL else sector[y & 56 | x >> 3 & 7]
