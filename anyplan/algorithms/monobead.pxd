from anyplan.algorithms.slotted cimport Slotted


cdef class Monobead(Slotted):
    cdef int width
    cdef bint dropping
