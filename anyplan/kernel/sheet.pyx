"""A cost and a mark for each cell of a map, in pages of 32 × 32 cells that are made as a search reaches them.

A cell that has not been reached costs infinity. A cell that must not be reached costs 0, which no path can beat.
"""

from libc.string cimport memset

BYTES_A_PAGE = sizeof(Page)

cdef Page shut  # it is never written, because no cost is below 0


cdef class Sheet:
    def __cinit__(self, int width, int height, Memory memory not None, bint is_fenced=False):
        self.memory, self.is_fenced = memory, is_fenced
        self.width, self.height, self.across = width, height, (width + 31) >> 5
        self.pages = <Page**>memory.zeroed(self.across * ((height + 31) >> 5) * sizeof(Page*))

    cdef Page* _add_page(self, int x, int y) noexcept nogil:
        cdef Page* page = NULL if self.is_fenced else <Page*>self.memory.keep(sizeof(Page))
        if page == NULL:
            return &shut
        for at in range(1024):
            page.costs[at] = INFINITY
        memset(page.marks, 0, 1024)
        self.pages[(y >> 5) * self.across + (x >> 5)] = page
        return page

    cdef void open_square(self, int x, int y) noexcept nogil:
        if not (0 <= x < self.width and 0 <= y < self.height):
            return
        cdef Page** link = &self.pages[(y >> 5) * self.across + (x >> 5)]
        if link[0] == NULL:
            link[0] = <Page*>self.memory.try_zeroed(sizeof(Page))
        cdef int first = (y & 24) << 5 | x & 24
        if link[0] != NULL and link[0].costs[first] == 0:
            for row in range(8):
                for column in range(8):
                    link[0].costs[first + (row << 5) + column] = INFINITY

    cdef double least_in(self, int left, int top, int right, int bottom) noexcept nogil:
        cdef double least = INFINITY
        for y in range(max(top, 0), min(bottom + 1, self.height)):
            for x in range(max(left, 0), min(right + 1, self.width)):
                least = min(least, self.cost(x, y))
        return least
