from anyplan.algorithms.best_first.gbfs cimport GreedyBestFirst


cdef class Speedy(GreedyBestFirst):
    pass
