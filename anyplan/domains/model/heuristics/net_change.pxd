cimport cython

from anyplan.domains.model.heuristics.relaxation cimport Relaxation
from anyplan.kernel.fields cimport Atom, Effect, is_same_field, value_in
from anyplan.kernel.memory cimport Word

cdef int ENTRIES_IN_A_PIECE


@cython.final
cdef class NetChangeMatrix:
    cdef Relaxation relaxation
    cdef int count, entries, looked_at
    cdef int* atoms
    cdef double* targets
    cdef int* first
    cdef unsigned char* seen
    cdef int* actions
    cdef double* gains

    cdef double lack(self, int stock, const Word* state) noexcept nogil
    cdef bint _open_some(self) noexcept nogil
    cdef void _open_for_a_counter(self, int number, const Atom* atom) noexcept nogil
    @cython.locals(low=int, high=int)
    cdef int _most_gain(self, int code, const Effect* effect, const Atom* atom) noexcept nogil
    cdef void _enter(self, int action, int gain) noexcept nogil
    cdef void _close(self, int atom, int target) noexcept nogil
