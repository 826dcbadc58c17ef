cimport cython
from libc.stdint cimport uint32_t

from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.paged cimport Paged, paged_at


cdef extern from *:
    void __builtin_prefetch(const void* address) noexcept nogil


cdef enum:
    NONE = -1


cdef struct Node:
    double g
    int parent
    int action


cdef struct Notes:
    double h
    float d
    int mark


cdef struct SlotNotes:
    int slot
    int depth
    int older


cdef struct BranchNotes:
    int first
    int taken
    int discrepancies


cdef struct Slot:
    uint32_t code
    int node


cdef struct Shard


@cython.final
cdef class Nodes:
    cdef readonly int count
    cdef Word* draft
    cdef Memory memory
    cdef Paged arena
    cdef int state_words
    cdef Shard** shards
    cdef int shard_bits
    cdef int shards_cleared
    cdef uint32_t draft_code
    cdef Slot* draft_slot
    cdef int** patches
    cdef int patches_across
    cdef int* draft_cell

    cdef int index_by_cell(self, int width, int height) except -1
    cdef int find(self) noexcept nogil
    cdef void prefetch_draft(self) noexcept nogil
    cdef int add(self, int parent, int action, double g) noexcept nogil
    cdef void remove_last(self) noexcept nogil
    cdef bint clear(self) noexcept nogil
    cdef int* _cell(self, Word state) noexcept nogil
    cdef void _split(self, uint32_t code) noexcept nogil

    cdef inline Node* at(self, int node) noexcept nogil:
        return <Node*>paged_at(&self.arena, node)

    cdef inline Word* state(self, int node) noexcept nogil:
        return <Word*>(paged_at(&self.arena, node) + sizeof(Node))

    cdef inline Notes* notes(self, int node) noexcept nogil:
        return <Notes*>(paged_at(&self.arena, node) + sizeof(Node) + self.state_words * sizeof(Word))

    cdef inline void prefetch(self, int node) noexcept nogil:
        __builtin_prefetch(paged_at(&self.arena, node))

    cdef inline SlotNotes* slot_notes(self, int node) noexcept nogil:
        return <SlotNotes*>self.notes(node)

    cdef inline BranchNotes* branch_notes(self, int node) noexcept nogil:
        return <BranchNotes*>self.notes(node)
