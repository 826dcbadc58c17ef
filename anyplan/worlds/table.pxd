cimport cython

from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Memory, Size


cdef class Table:
    cdef readonly Memory memory
    cdef public Size size
    cdef public bint ready, busy, failed
    cdef public object on_built
    cdef bint begun
    cdef object __weakref__

    @cython.locals(end=double, done=bint)
    cpdef build(self, double seconds)
    cdef bint build_piece(self) noexcept nogil
