cimport cython

from anyplan.domains.advisor cimport Advisor
from anyplan.domains.solver cimport Solver
from anyplan.kernel.memory cimport Memory, Size, Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.nodes cimport Nodes
from anyplan.kernel.plan cimport Plan


cdef class Domain:
    cdef readonly Memory memory
    cdef public Size python_bytes
    cdef public object resources, pending_table
    cdef public Domain stand_in
    cdef public Plan hint
    cdef Plan _scratch
    cdef public list warnings
    cdef readonly double cost_unit
    cdef readonly object short_by
    cdef int state_words, effort
    cdef Word* start
    cdef double start_h
    cdef float start_d
    cdef readonly bint unsolvable, prunes_by_arrival, takes_long_steps, is_blind, looks_easy
    cdef readonly bint many_duplicates, detours_are_common, scattered_lookups, suits_beams, grows_exponentially
    cdef readonly bint proofs_are_cheap, has_a_dear_h
    cdef bint broken, _prepared
    cdef object error

    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef double apply(self, const Word* state, int action, Word* child) noexcept nogil
    cdef void record(self, const Word* state, int action, Plan plan) noexcept nogil

    cdef bint prepare(self) noexcept nogil
    cpdef refresh(self)
    cdef Nodes make_nodes(self, Memory memory, bint with_notes)
    cdef Solver make_solver(self)
    cdef Solver make_prover(self)
    cdef Advisor make_advisor(self, Memory memory, bint heeds_costs)
    cdef bint applies(self, const Word* state, int action) noexcept nogil
    cdef bint is_at_a_goal(self, const Word* state) noexcept nogil
    cdef bint polish(self, Plan plan) noexcept nogil
    cdef int find_move(self, const Word* state, object action, Moves moves) except -2

    cdef int make_start(self, int state_words) except -1
    @cython.locals(text=bytes)
    cdef int index_of_action(self, const Word* state, object action, Moves moves) except -2
    cdef void copy(self, const Word* state, Word* into) noexcept nogil

    cdef Size held(self) noexcept nogil
    cdef bint is_prepared(self) noexcept nogil
    cdef raise_error(self)
