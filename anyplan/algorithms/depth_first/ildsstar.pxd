from anyplan.algorithms.depth_first.depth_first cimport DepthFirst
from anyplan.kernel.nodes cimport NONE


cdef class IldsStar(DepthFirst):
    cdef double depth_bound
    cdef int discrepancies
    cdef bint wants_more
