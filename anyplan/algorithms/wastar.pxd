from anyplan.algorithms.best_first cimport BestFirst


cdef class WeightedAStar(BestFirst):
    pass
