cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from anyplan.kernel.memory cimport Memory

cdef size_t FIRST_SLOTS
cdef uint64_t MIXER


cdef struct Slot:
    uint32_t code
    int number


@cython.final
cdef class Numbers:
    cdef Memory memory
    cdef list states
    cdef Slot* slots
    cdef size_t size, count, place
    cdef uint32_t code

    @cython.locals(code=uint32_t, place=size_t, number=int)
    cdef int find(self, object state) except -2
    cdef void add(self, int number) noexcept
    @cython.locals(index=size_t, place=size_t)
    cdef int _move_to(self, size_t size) except -1
