cimport cython

from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.fields cimport Test, passes
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.worlds.models.grounded_task cimport GroundedTask, grain_with
from anyplan.worlds.models.variables cimport Variable


cdef class ModelRules(StateSpace):
    cdef GroundedTask task
    cdef list goal_variables, reasons
    cdef Test* goal
    cdef unsigned char* has_held
    cdef int goal_count
    cdef double* costs
    cdef double grain
    cdef Word* scratch
    cdef int* applicable

    cdef _read(self, str part, list pairs, set named)
    cdef _read_condition(self, Variable variable, condition)
    cdef void _copy_costs(self, int first, int end) noexcept nogil
    cdef give_reason(self, str condition, str cause)
    @cython.locals(variable=Variable)
    cdef str goal_text(self, int index)
    @cython.locals(holds=bint, count=int)
    cdef int failing(self, const Word* state) noexcept nogil
    @cython.locals(d=int)
    cdef void list_steps(self, const Word* state, Moves moves) noexcept nogil
