cimport cython

from anyplan.domains.model.heuristics.relaxation cimport FINISH, Relaxation
from anyplan.domains.model.heuristics.relaxed_plan cimport RelaxedPlan
from anyplan.domains.model.rules cimport ModelRules
from anyplan.worlds.models.variables cimport Variable

cdef give_reasons(ModelRules rules, RelaxedPlan plan)
cdef str _cause(RelaxedPlan plan, int atom)
cdef int _first_unreached(RelaxedPlan plan, int action) noexcept
@cython.locals(variable=Variable)
cdef str _text(Relaxation graph, int atom)
