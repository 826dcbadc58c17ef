from anyplan.algorithms.best_first.best_first cimport BestFirst


cdef class AnaStar(BestFirst):
    cdef bint greedy
    cdef double target
