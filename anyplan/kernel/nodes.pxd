cimport cython
from libc.stdint cimport uint32_t

from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.paged cimport Paged, paged_at


cdef extern from *:
    void __builtin_prefetch(const void* address) noexcept nogil


cdef enum:
    NONE = -1
    PATCH_SHIFT = 5
    PATCH_SIDE = 1 << PATCH_SHIFT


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
    cdef int _find_by_hash(self) noexcept nogil
    cdef void prefetch_draft(self) noexcept nogil
    cdef int add(self, int parent, int action, double g) noexcept nogil
    cdef void remove_last(self) noexcept nogil
    cdef bint clear(self) noexcept nogil
    cdef bint _make_patch(self, int** patch) noexcept nogil
    cdef void _split(self, uint32_t code) noexcept nogil

    cdef inline bint has_cell(self, size_t x, size_t y, double g) noexcept nogil:
        cdef int* patch = self.patches[(y >> PATCH_SHIFT) * self.patches_across + (x >> PATCH_SHIFT)]
        if patch == NULL:
            return False
        cdef int node = patch[(y % PATCH_SIDE) * PATCH_SIDE + x % PATCH_SIDE]
        return (node != NONE) & (self.at(max(node, 0)).g <= g)  # with no branch, as it would often be mispredicted

    cdef inline int find(self) noexcept nogil:
        if self.patches == NULL:
            return self._find_by_hash()
        self.draft_cell = self._cell(self.draft[0])
        return self.draft_cell[0] if self.draft_cell != NULL else NONE

    cdef inline int* _cell(self, Word state) noexcept nogil:
        cdef size_t x = state & 0xFFFF, y = state >> 16
        cdef int** patch = self.patches + (y >> PATCH_SHIFT) * self.patches_across + (x >> PATCH_SHIFT)
        if patch[0] == NULL and not self._make_patch(patch):
            return NULL
        return patch[0] + (y % PATCH_SIDE) * PATCH_SIDE + x % PATCH_SIDE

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
