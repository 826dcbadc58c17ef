from anyplan.algorithms.layered cimport Layered


cdef class Cabs(Layered):
    pass
