cimport cython

cdef Py_ssize_t _MOST_COMPARED


@cython.locals(name=str, shorter=Py_ssize_t, most=Py_ssize_t, front=Py_ssize_t, back=Py_ssize_t, best=double, likeness=double)
cdef _nearest(str given, names)
