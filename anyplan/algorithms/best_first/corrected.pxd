from anyplan.algorithms.best_first.best_first cimport BestFirst


cdef class Corrected(BestFirst):
    cdef double h_error, d_error, samples

    cdef double d_hat(self, int node) noexcept nogil
    cdef void visit_and_learn(self, int node) noexcept nogil
    cdef void learn(self, int node) noexcept nogil
