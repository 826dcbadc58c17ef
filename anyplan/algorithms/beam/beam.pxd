from anyplan.algorithms.beam.layered cimport Layered


cdef class Beam(Layered):
    pass
