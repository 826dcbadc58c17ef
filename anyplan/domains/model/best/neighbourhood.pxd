from anyplan.algorithms.best_first.best_first cimport BestFirst
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.plan cimport Plan

cdef double INFINITY


cdef class Neighbourhood(BestFirst):
    cdef readonly Plan plan
    cdef readonly int size
    cdef int followed, last, spread_from

    cdef int store(self, int parent, int action) noexcept nogil
