from anyplan.algorithms.auto.member cimport Member
from anyplan.algorithms.auto.portfolio cimport Portfolio
from anyplan.algorithms.auto.widening cimport WideningBeam
from anyplan.kernel.clock cimport now
from anyplan.kernel.plan cimport Plan


cdef class Auto(Portfolio):
    cdef set filled
    cdef Plan shortened
    cdef WideningBeam beam
    cdef bint specialist_proves, has_own_prover
    cdef int neighbourhood
    cdef double widest

    cdef bint prover_needs_no_help(self)
    cdef bint is_relaxed(self) except -1
