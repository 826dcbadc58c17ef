cimport cython


@cython.final
cdef class Query:
    cdef readonly object problem, world, frame
    cdef public object robot
    cdef readonly tuple start
    cdef readonly bint in_metres, wants_path
    cdef int width, height

    cpdef length(self, given)
    @cython.locals(x=double, y=double, column=int, row=int, cell=tuple, at=object)
    cpdef tuple cell_of(self, str name, point)
