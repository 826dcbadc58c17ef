from anyplan.algorithms.best_first.best_first cimport BestFirst


cdef class WeightedAStar(BestFirst):
    pass
