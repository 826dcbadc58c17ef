from anyplan.algorithms.best_first cimport BestFirst

cdef int OPEN, CLEANUP, FOCAL, WAITING


cdef class AnytimeEes(BestFirst):
    cdef double h_error, d_error, samples

    cdef bint drop_stale(self, int queue) noexcept nogil
    cdef bint refocus(self) noexcept nogil
    cdef void expand_first(self, int queue) noexcept nogil
    cdef void learn(self, int node) noexcept nogil
