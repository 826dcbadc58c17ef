from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves


cdef class Advisor:
    cdef int guides, memo_words, explorer, preferred
    cdef bint is_new
    cdef double* estimates

    cdef bint assess(self, const Word* state, const Word* before, Word* memo, Moves moves) noexcept nogil
