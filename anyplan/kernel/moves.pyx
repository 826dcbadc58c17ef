"""The buffer in which a domain lists the moves of one state."""


cdef class Moves:
    def __cinit__(self, Memory memory not None):
        self.memory, self.wants_h, self.wants_d = memory, True, True

    cdef bint _grow(self) noexcept nogil:
        cdef int room = max(16, 2 * self.room)
        cdef void* items = self.memory.regrow(self.items, self.room * sizeof(Move), room * sizeof(Move))
        if items == NULL:
            return False
        self.items, self.room = <Move*>items, room
        return True
