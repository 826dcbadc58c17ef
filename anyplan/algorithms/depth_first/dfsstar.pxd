from anyplan.algorithms.depth_first.depth_first cimport DepthFirst
from anyplan.kernel.nodes cimport NONE


cdef class DfsStar(DepthFirst):
    cdef bint order_children
    cdef double f_bound
