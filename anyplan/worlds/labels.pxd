cimport cython

from anyplan.kernel.nodes cimport NONE, Nodes


@cython.final
cdef class Labels:
    cdef Nodes table
    cdef readonly bytearray text
    cdef int in_edges

    cpdef label(self, int number)
    cdef int count(self) noexcept nogil
    cdef int start(self, int number) noexcept nogil
    cdef int end(self, int number) noexcept nogil
    @cython.locals(code=cython.longlong, is_exact=bint, number=int)
    cpdef int find(self, label) except -2
    cdef int number(self, label) except -2
