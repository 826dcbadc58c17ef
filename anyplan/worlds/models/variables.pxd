cimport cython

from anyplan.kernel.fields cimport Field, Test

cdef int NOTHING_EXCLUDED


@cython.final
cdef class Variable:
    cdef readonly str name
    cdef readonly int number, least, size
    cdef Field field
    cdef int slot
    cdef bint is_integer, is_counter
    cdef dict names

    cdef int offset_of(self, value) except -2
    cdef int checked_offset_of(self, value) except -1
    cdef read_condition(self, condition, Test* test)
    cdef _compare(self, sign, value, Test* test)
    cdef str condition_text(self, const Test* test)


@cython.final
cdef class Variables:
    cdef dict by_name
    cdef list in_order
    cdef int words, bits_used
    cdef readonly int value_names

    @cython.locals(variable=Variable)
    cpdef add(self, name, kind)
    cdef Variable find(self, name)


cdef void tighten(Test* test) noexcept nogil
cdef whole(value, str place)
