from anyplan.algorithms.best_first.best_first cimport BestFirst
from anyplan.algorithms.best_first.schedule cimport Schedule


cdef class AraStar(BestFirst):
    cdef Schedule schedule
