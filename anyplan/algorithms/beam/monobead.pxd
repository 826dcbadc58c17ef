from anyplan.algorithms.beam.slotted cimport Slotted


cdef class Monobead(Slotted):
    cdef int width
    cdef bint dropping
