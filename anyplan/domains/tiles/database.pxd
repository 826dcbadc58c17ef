cimport cython

from anyplan.worlds.table cimport Table
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.view cimport lowest_bit

cdef int INDEX_BITS, MOST_SETTLED, MOST_LEVEL, FREE_STEPS, READS_IN_A_PIECE


cdef class PatternDatabases(Table):
    cdef list goal, costs, patterns
    cdef int width, cells, index_bits, bits, count, finished, blank_home, not_first_column, not_last_column
    cdef int level, settled_count, cleared
    cdef unsigned char* entries
    cdef double* extra_h
    cdef double* extra_d
    cdef int* pattern_of
    cdef int* shift_of
    cdef int* sizes
    cdef int* members
    cdef int* squares
    cdef int* homes
    cdef int* weights
    cdef int* closer
    cdef int* beside
    cdef int* readers
    cdef Memory scratch
    cdef int* seen
    cdef Word* settled

    cdef void _measure(self, int cell, int its_tile) noexcept nogil
    cdef int _distance(self, int one, int other) noexcept nogil
    cdef void _clear_some(self) noexcept nogil
    cdef void _begin_pattern(self) noexcept nogil
    @cython.locals(reader=int)
    cdef bint _read_some(self) noexcept nogil
    cdef int _level_of(self, int index) noexcept nogil
    @cython.locals(unread=bint)
    cdef void _end_level(self) noexcept nogil
    @cython.locals(placement=int, region=int, place=int, targets=int)
    cdef void _step_from(self, Word state, int reader) noexcept nogil
    @cython.locals(free=Word, region=Word, before=Word, sideways=Word)
    cdef void _settle(self, int placement, int taken, int blank) noexcept nogil
