cimport cython
from libc.stdint cimport uint64_t

ctypedef uint64_t Word


cdef struct Region:
    Region* next
    char* start
    size_t size
    bint is_slab


cdef bint is_made_to_fail() noexcept nogil


@cython.final
cdef class Memory:
    cdef readonly size_t held
    cdef readonly bint failed
    cdef Region* regions
    cdef char* unused
    cdef size_t unused_size
    cdef void* free_blocks[32]

    cpdef bint release(self, double seconds=*) noexcept
    cdef void* keep(self, size_t size) noexcept nogil
    cdef void* take(self, size_t size) noexcept nogil
    cdef void give(self, void* block, size_t size) noexcept nogil
    cdef void* regrow(self, void* block, size_t size, size_t new_size) noexcept nogil
    cdef void* zeroed(self, size_t size) except NULL
    cdef void* try_zeroed(self, size_t size) noexcept nogil
    cdef int* try_integers(self, size_t count) noexcept nogil
    cdef Word* words(self, size_t count) except NULL
    cdef double* reals(self, size_t count) except NULL
    cdef int* integers(self, size_t count) except NULL
    cdef unsigned char* octets(self, size_t count) except NULL
    cdef char* _add_region(self, size_t size, bint is_slab) noexcept nogil
    cdef void _drop_region(self, Region** link) noexcept nogil
