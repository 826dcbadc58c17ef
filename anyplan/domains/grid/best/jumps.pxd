cimport cython

from anyplan.maps.layer cimport Layer
from anyplan.maps.places cimport Places
from anyplan.maps.steps cimport DX, DY, TOO_NEAR
from anyplan.kernel.bits cimport highest_bit
from anyplan.kernel.memory cimport Word
from anyplan.kernel.view cimport lowest_bit

cdef int FEWEST_WORDS, MOST_WORDS, RUNS_IN_A_DIAGONAL
cdef Word ALL


@cython.final
cdef class Jumps:
    cdef Layer layer
    cdef Places goals
    cdef int most_words, words_read

    cdef bint may_follow(self, int x, int y, int came, int direction) noexcept nogil
    cdef int jump(self, int x, int y, int direction) noexcept nogil
    @cython.locals(line=int, along=int, step=int, reach=int, to_goal=int, turns=bint)
    cdef int _run(self, int x, int y, int direction) noexcept nogil
    @cython.locals(first=int, stop=int, own=Word, left=Word, right=Word, left_before=Word, right_before=Word, stops=Word, ahead=Word)
    cdef int _scan(self, bint is_row, int line, int along, int step) noexcept nogil
    cdef Word _word(self, bint is_row, int line, int first) noexcept nogil
    cdef bint _is_free(self, int x, int y) noexcept nogil
