cimport cython
from libc.math cimport ceil
from libc.stdint cimport int64_t

from anyplan.domains.model.heuristics.lm_cut cimport LmCut
from anyplan.domains.model.heuristics.landmarks cimport Landmarks
from anyplan.domains.model.heuristics.net_change cimport NetChangeMatrix
from anyplan.domains.model.heuristics.operator_counting cimport OperatorCounts
from anyplan.domains.model.best.reasons cimport give_reasons
from anyplan.domains.model.heuristics.relaxation cimport INFINITY, Relaxation
from anyplan.domains.model.heuristics.relaxed_plan cimport RelaxedPlan
from anyplan.domains.model.rules cimport ModelRules
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves

cdef int64_t MOST_WORK, WORK_AT_FIRST, PASSES_AT_LEAST
cdef double LEAST_D, SLACK, SLACK_OF_A_GRAIN


@cython.final
cdef class InformedModel(ModelRules):
    cdef Relaxation graph
    cdef NetChangeMatrix changes
    cdef OperatorCounts counts
    cdef readonly RelaxedPlan plan
    cdef LmCut cuts
    cdef readonly Landmarks landmarks

    @cython.locals(h=double)
    cdef double _bound(self, const Word* state, int64_t most_work) noexcept nogil
    cdef double _rounded_up(self, double h) noexcept nogil
