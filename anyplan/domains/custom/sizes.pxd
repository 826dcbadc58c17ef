cimport cython

cdef int DEEPEST, MOST_OBJECTS, MOST_BYTES_UNSAMPLED, MOST_UNSAMPLED, SMALL
cdef double WEIGHT_OF_A_SAMPLE


@cython.final
cdef class SampledSizes:
    cdef object rules
    cdef double mean
    cdef Py_ssize_t samples, to_skip, size

    cdef bint is_due(self) noexcept
    cdef Py_ssize_t next_size(self) noexcept
    @cython.locals(size=Py_ssize_t, seen=set, looked_at=Py_ssize_t, affordable=Py_ssize_t)
    cdef int sample(self, object value, object parent) except -1


@cython.locals(level=list, fresh=list, reached=list, most=Py_ssize_t, count=Py_ssize_t)
cdef list reach(object root, set seen)
