cimport cython

from anyplan.algorithms.auto.member cimport Member
from anyplan.algorithms.auto.portfolio cimport Portfolio
from anyplan.kernel.plan cimport Plan
from anyplan.search.node_search cimport NodeSearch
from anyplan.search.search cimport Search


cdef class Advised(Portfolio):
    cdef set filled
    cdef Plan trimmed, shortened
    cdef int passes, neighbourhood

    @cython.locals(prover=NodeSearch)
    cdef _recruit_prover(self)
    @cython.locals(shortener=NodeSearch)
    cdef _recruit_shortener(self, Plan plan)
    cdef _fill(self, str role, str credited, Search search)
