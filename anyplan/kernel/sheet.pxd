cimport cython
from libc.math cimport INFINITY

from anyplan.kernel.memory cimport Memory


cdef extern from *:
    void prefetch_line "__builtin_prefetch"(const void* address) noexcept nogil


cdef struct Page:
    double costs[1024]
    unsigned char marks[1024]


@cython.final
cdef class Sheet:
    cdef Memory memory
    cdef Page** pages
    cdef int width, height, across
    cdef bint is_fenced

    cdef Page* _add_page(self, int x, int y) noexcept nogil
    cdef void open_square(self, int x, int y) noexcept nogil
    cdef double least_in(self, int left, int top, int right, int bottom) noexcept nogil

    cdef inline Page* page(self, int x, int y) noexcept nogil:
        cdef Page* page = self.pages[(y >> 5) * self.across + (x >> 5)]
        return page if page != NULL else self._add_page(x, y)

    cdef inline void prefetch(self, int x, int y) noexcept nogil:
        """It takes any cell, on the map or off it."""
        cdef Page* page
        if <unsigned int>x < <unsigned int>self.width and <unsigned int>y < <unsigned int>self.height:
            page = self.pages[(y >> 5) * self.across + (x >> 5)]
            if page != NULL:
                prefetch_line(&page.costs[(y & 31) << 5 | x & 31])

    cdef inline double cost(self, int x, int y) noexcept nogil:
        cdef Page* page = self.pages[(y >> 5) * self.across + (x >> 5)]
        return INFINITY if page == NULL else page.costs[(y & 31) << 5 | x & 31]
