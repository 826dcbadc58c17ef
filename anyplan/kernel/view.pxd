cimport cython

from anyplan.kernel.memory cimport Word


@cython.final
cdef class View:
    cdef const unsigned char* octets
    cdef readonly Py_ssize_t size
    cdef Py_buffer buffer

    cdef unsigned char* writable(self) except NULL


cdef inline unsigned char* octets_of(const Word* state) noexcept nogil:
    return <unsigned char*>state


cdef extern from *:
    int bit_count "__builtin_popcountll"(Word word) noexcept nogil
    int lowest_bit "__builtin_ctzll"(Word word) noexcept nogil
