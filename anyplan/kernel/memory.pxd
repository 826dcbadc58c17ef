cimport cython
from libc.stdint cimport uint64_t

ctypedef uint64_t Word
# For an amount that is asked for or estimated. A size_t would wrap on a 32-bit machine before anything could refuse it.
ctypedef unsigned long long Size


cdef struct Region:
    Region* next
    char* start
    size_t size
    bint is_slab


cdef bint is_made_to_fail() noexcept nogil


@cython.final
cdef class Memory:
    cdef readonly size_t held  # one word, so another thread never reads half of a change
    cdef readonly bint failed
    cdef Region* regions
    cdef char* unused
    cdef size_t unused_size
    cdef void* free_blocks[32]

    cpdef bint release(self, double seconds=*) noexcept
    cdef void* keep(self, Size size) noexcept nogil
    cdef void* take(self, size_t size) noexcept nogil
    cdef void give(self, void* block, size_t size) noexcept nogil
    cdef void* regrow(self, void* block, size_t size, size_t new_size) noexcept nogil
    cdef void* zeroed(self, Size size) except NULL
    cdef void* try_zeroed(self, Size size) noexcept nogil
    cdef int* try_integers(self, Size count) noexcept nogil
    cdef Word* words(self, Size count) except NULL
    cdef double* reals(self, Size count) except NULL
    cdef int* integers(self, Size count) except NULL
    cdef unsigned char* octets(self, Size count) except NULL
    cdef char* _add_region(self, size_t size, bint is_slab) noexcept nogil
    cdef void _drop_region(self, Region** link) noexcept nogil
