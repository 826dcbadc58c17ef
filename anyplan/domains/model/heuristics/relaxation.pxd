cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.model.rules cimport ModelRules
from anyplan.kernel.fields cimport Atom, Effect, allows, value_in
from anyplan.kernel.memory cimport Memory, Word
from anyplan.worlds.models.groups cimport Groups
from anyplan.worlds.models.indexing cimport describe
from anyplan.worlds.models.grounded_task cimport GroundedTask
from anyplan.worlds.models.variables cimport Variable

cdef double INFINITY
cdef int TRUTH, GOAL, FINISH, EDGES_IN_A_PIECE


@cython.final
cdef class Relaxation:
    cdef GroundedTask task
    cdef Memory memory
    cdef Groups users, out
    cdef int atom_count, action_count, need_count, edge_count, followed, goal_end
    cdef bint has_counters
    cdef const double* rule_costs
    cdef Atom* atoms
    cdef unsigned char* holds
    cdef int* first_edge
    cdef int* grains
    cdef int* codes
    cdef double* costs
    cdef int* first_need
    cdef int* needs
    cdef int* need_actions
    cdef int* goal_of_need
    cdef int* edge_actions
    cdef int* edge_atoms
    cdef int* edge_effects
    cdef double* repeats
    cdef int* out_atoms
    cdef int* own_atoms
    cdef int* own_actions

    @cython.locals(effects=int64_t, needs=int64_t, atoms=int64_t, edges=int64_t)
    cdef _make_room(self, ModelRules rules)
    cdef int size(self) noexcept nogil
    cdef void look_at(self, const Word* state) noexcept nogil
    @cython.locals(grain=int, lack=int, rounded=double, gain=int)
    cdef void _count_repeats(self, int number, int value) noexcept nogil
    @cython.locals(variable=Variable)
    cdef _add_goals(self, ModelRules rules)
    cdef _add_goal(self, Variable variable, int low, int high, int excluded, int direction)
    cdef int _own_atom(self, int atom) noexcept nogil
    cdef int _own_action(self, int code) noexcept nogil
    cdef void _add_need(self, int action, int atom) noexcept nogil
    cdef void _end_needs(self, int action) noexcept nogil
    cdef bint _follow_some(self) noexcept nogil
    @cython.locals(grain=int, amount=int)
    cdef void _add_edge(self, int effect) noexcept nogil
    cdef void _look_through(self, int first, int end) noexcept nogil


cdef bint helps(const Effect* effect, const Atom* atom) noexcept nogil
