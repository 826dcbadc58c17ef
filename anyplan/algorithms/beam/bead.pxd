from anyplan.algorithms.beam.beam cimport Beam


cdef class Bead(Beam):
    pass
