from anyplan.kernel.memory cimport Memory, Size
from anyplan.kernel.plan cimport Plan


cdef class Instance:
    cdef readonly Memory memory
    cdef public Size python_bytes
    cdef public object resources, pending_table
    cdef public Plan hint
    cdef public list warnings
    cdef readonly double start_h, cost_unit
    cdef readonly object short_by
    cdef readonly bint unsolvable, overestimates, looks_easy
    cdef object error
    cdef bint _prepared

    cdef bint prepare(self) noexcept nogil
    cpdef refresh(self)
    cpdef bint starts_at_a_goal(self) except -1
    cpdef Plan empty_plan(self)
    cdef Size held(self) noexcept nogil
    cdef bint is_prepared(self) noexcept nogil
    cdef raise_error(self)
