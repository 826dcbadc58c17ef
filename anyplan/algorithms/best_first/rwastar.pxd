from anyplan.algorithms.best_first.best_first cimport BestFirst
from anyplan.algorithms.best_first.schedule cimport Schedule


cdef class RestartingWeightedAStar(BestFirst):
    cdef Schedule schedule
    cdef double to_beat
    cdef bint forgetting
