from anyplan.algorithms.beam cimport Beam


cdef class Bead(Beam):
    pass
