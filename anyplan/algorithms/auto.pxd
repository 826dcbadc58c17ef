from anyplan.algorithms.member cimport Member
from anyplan.algorithms.portfolio cimport Portfolio
from anyplan.algorithms.widening cimport WideningBeam
from anyplan.kernel.clock cimport now
from anyplan.kernel.plan cimport Plan


cdef class Auto(Portfolio):
    cdef set filled
    cdef Plan shortened
    cdef WideningBeam beam
    cdef int neighbourhood
    cdef double widest

    cdef double horizon(self) except? -1
