cimport cython

from anyplan.kernel.fields cimport Atom, Effect, Test, passes, take_effect, value_in
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.view cimport View
from anyplan.worlds.labels cimport Labels
from anyplan.worlds.models.groups cimport Groups
from anyplan.worlds.models.variables cimport Variables


@cython.final
cdef class GroundedTask:
    cdef Memory memory
    cdef readonly Variables variables
    cdef Labels labels
    cdef View text
    cdef list views
    cdef readonly list warnings
    cdef readonly int count
    cdef int slots, atom_count, watched_variables, watched_count
    cdef long long most_achievers
    cdef double grain
    cdef double* costs
    cdef Test* tests
    cdef Effect* effects
    cdef Atom* atoms
    cdef int* first_test
    cdef int* first_effect
    cdef int* first_need
    cdef int* needs
    cdef int* effect_actions
    cdef int* watched
    cdef Groups setters, anchored

    @cython.locals(count=int)
    cdef int list_applicable(self, const Word* state, int* actions) noexcept nogil
    cdef bint applies(self, const Word* state, int action) noexcept nogil
    cdef void change(self, Word* state, int action) noexcept nogil
    cpdef str name_of(self, int action)


cdef double grain_with(double grain, double cost) except? -1
