cimport cython

from anyplan.kernel.fields cimport Effect, Test
from anyplan.kernel.view cimport View
from anyplan.worlds.models.grounded_task cimport GroundedTask, grain_with
from anyplan.worlds.models.variables cimport Variable, tighten, whole


@cython.final
cdef class ActionReader:
    cdef GroundedTask task
    cdef Test test
    cdef Effect effect
    cdef object costs, tests, effects, first_test, first_effect, test_notes, effect_variables, effect_actions, key
    cdef str obstacle, part
    cdef dict amounts
    cdef set tested

    cpdef Py_ssize_t terms(self)
    cdef _read_piece(self, str part, list pairs, set named)
    cdef _begin(self, action)
    cdef _end(self, action)
    cdef _read_amount(self, name, given)
    cdef _read_need(self, name, condition)
    cdef _read_setting(self, name, value)
    cdef _add_sum(self, name, int amount)
    cdef Variable _find(self, str part, name)
    cdef _add_test(self, Variable variable, int amount)
    cdef _add_effect(self, Variable variable, int amount, bint is_sum)
    cdef int* hold(self, numbers) except? NULL
