from anyplan.algorithms.layered cimport Layered


cdef class Beam(Layered):
    pass
