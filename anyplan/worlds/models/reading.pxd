cimport cython

from anyplan.kernel.fields cimport Effect, Test
from anyplan.kernel.view cimport View
from anyplan.worlds.models.rulebook cimport Rulebook, grain_with
from anyplan.worlds.models.variables cimport Variable, tighten, whole


@cython.final
cdef class ActionReader:
    cdef Rulebook book
    cdef Test test
    cdef object costs, tests, effects, first_test, first_effect, test_notes, effect_variables, effect_actions, key
    cdef str obstacle, part

    @cython.locals(variable=Variable, amount=int)
    cdef _add_terms(self, action)
    cdef Variable _find(self, str part, name)
    cdef _add_test(self, Variable variable, int amount)
    cdef _add_effect(self, Variable variable, int amount, bint is_sum)
    cdef int* hold(self, numbers) except? NULL
