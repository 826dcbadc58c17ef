from anyplan.domains.domain cimport Domain
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan


cdef class CustomDomain(Domain):
    cdef object rules, h, d, state_sizes, action_sizes, last_action
    cdef dict numbers
    cdef list states, estimates, edges_of, edges

    cdef void _list_moves(self, Word number, Moves moves) noexcept
