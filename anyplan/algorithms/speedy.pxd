from anyplan.algorithms.gbfs cimport GreedyBestFirst


cdef class Speedy(GreedyBestFirst):
    pass
