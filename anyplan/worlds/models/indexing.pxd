cimport cython

from anyplan.kernel.fields cimport Atom, Test
from anyplan.kernel.view cimport View
from anyplan.worlds.models.groups cimport Groups
from anyplan.worlds.models.reading cimport ActionReader
from anyplan.worlds.models.grounded_task cimport GroundedTask
from anyplan.worlds.models.variables cimport Variable

cdef int ALWAYS, NEVER, _IN_A_PIECE


@cython.final
cdef class Indexer:
    cdef ActionReader reader
    cdef GroundedTask task
    cdef View notes
    cdef list variables, comparisons_of
    cdef dict comparisons
    cdef object needs, first_need
    cdef int most_atoms, action, next_test, next_effect
    cdef bint can_apply
    cdef int* anchors
    cdef int* filed
    cdef int* effect_slots

    @cython.locals(variable=Variable, is_vast=bint)
    cpdef int give_slots(self) except -1
    cdef _list_values(self, Variable variable)
    @cython.locals(variable=Variable, index=int, slot=int)
    cdef _index_a_piece(self)
    cdef _add_needs(self, Variable variable, const Test* test, int asked_high)
    cdef _add_comparison(self, Variable variable, int low, int high, int excluded, int direction)
    @cython.locals(atom=int, best=int, least=double)
    cdef int _best_anchor(self, int first) except -1
    @cython.locals(variable=Variable)
    cdef _watch_anchors(self)


cdef void describe(Atom* atom, Variable variable, int low, int high, int excluded, int direction) noexcept
