from anyplan.algorithms.best_first.corrected cimport Corrected

cdef int OPEN, CLEANUP, FOCAL, WAITING


cdef class AnytimeEes(Corrected):
    cdef bint drop_stale(self, int queue) noexcept nogil
    cdef bint refocus(self) noexcept nogil
    cdef void expand_first(self, int queue) noexcept nogil
