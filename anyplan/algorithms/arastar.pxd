from anyplan.algorithms.best_first cimport BestFirst
from anyplan.algorithms.schedule cimport Schedule


cdef class AraStar(BestFirst):
    cdef Schedule schedule
