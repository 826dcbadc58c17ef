from anyplan.algorithms.beam.layered cimport Layered


cdef class Cabs(Layered):
    pass
