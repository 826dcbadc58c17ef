cimport cython

from anyplan.kernel.memory cimport Memory

cdef int IN_A_PIECE


@cython.final
cdef class Groups:
    cdef Memory memory
    cdef const int* keys
    cdef int* first
    cdef int* items
    cdef int key_count, count, done

    @cython.locals(summed=int, begin=int, end=int, thing=int)
    cdef bint _sort_a_piece(self) noexcept nogil
