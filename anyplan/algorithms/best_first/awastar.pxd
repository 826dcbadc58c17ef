from anyplan.algorithms.best_first.best_first cimport BestFirst


cdef class AnytimeWeightedAStar(BestFirst):
    pass
