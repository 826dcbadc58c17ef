"""The node store: an arena of nodes that never move, and a table that finds them by state.

The table is extendible hashing (Fagin et al., 1979). The top bits of a state's code pick a shard of fixed size, which
is probed linearly from where the low bits say. A full shard splits in two, so no step rehashes more than one.

States that are cells of a map are not hashed, but looked up in square patches that are allocated
as they are reached. Neighbours then share cache lines, and a short search costs little on any map.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from anyplan.kernel.paged cimport paged_init, paged_reach


cdef enum:
    SLOTS = 2047  # with its header, a shard is 16 KiB
    FULL = 1300
    MOST_SHARD_BITS = 21
    SHARDS_IN_A_PIECE = 4
    CELLS_IN_A_PIECE = 2048


cdef struct Shard:
    int used
    int bits
    Slot slots[SLOTS]


cdef inline uint32_t code_of(const Word* state, int words) noexcept nogil:
    cdef uint64_t mixed = 0
    for index in range(words):
        mixed = (mixed ^ state[index]) * 0x9E3779B97F4A7C15ULL
        mixed ^= mixed >> 32
    return (mixed * 0xD6E8FEB86659FD93ULL) >> 32


cdef inline bint same(const Word* one, const Word* other, int words) noexcept nogil:
    for index in range(words):
        if one[index] != other[index]:
            return False
    return True


cdef inline size_t shard_index(uint32_t code, int bits) noexcept nogil:
    return (<uint64_t>code << bits) >> 32


cdef inline Slot* first_slot(Shard* shard, uint32_t code) noexcept nogil:
    return &shard.slots[(code & 2047) * SLOTS >> 11]


cdef inline Slot* next_slot(Shard* shard, Slot* slot) noexcept nogil:
    return slot + 1 if slot + 1 < shard.slots + <int>SLOTS else shard.slots


cdef inline void empty(Shard* shard, int bits) noexcept nogil:
    memset(shard, 0xFF, sizeof(Shard))  # every slot's node is NONE
    shard.used, shard.bits = 0, bits


cdef class Nodes:
    def __cinit__(self, Memory memory not None, int state_words, bint with_notes):
        self.memory = memory
        self.state_words = state_words
        self.draft = memory.words(state_words)
        paged_init(&self.arena, sizeof(Node) + state_words * sizeof(Word) + with_notes * sizeof(Notes))
        self.shards = <Shard**>memory.take(sizeof(Shard*))
        if self.shards == NULL:
            raise MemoryError("no room for a node store")
        self.shards[0] = <Shard*>memory.zeroed(sizeof(Shard))
        empty(self.shards[0], 0)

    cdef int index_by_cell(self, int width, int height) except -1:
        self.patches_across = (width >> PATCH_SHIFT) + 1
        self.patches = <int**>self.memory.zeroed(self.patches_across * ((height >> PATCH_SHIFT) + 1) * sizeof(int*))
        return 0

    cdef int _find_by_hash(self) noexcept nogil:
        cdef uint32_t code = code_of(self.draft, self.state_words)
        cdef Shard* shard = self.shards[shard_index(code, self.shard_bits)]
        cdef Slot* slot = first_slot(shard, code)
        while slot.node != NONE:
            if slot.code == code and same(self.state(slot.node), self.draft, self.state_words):
                break
            slot = next_slot(shard, slot)
        self.draft_code, self.draft_slot = code, slot
        return slot.node

    cdef void prefetch_draft(self) noexcept nogil:
        if self.patches != NULL:
            __builtin_prefetch(self._cell(self.draft[0]))
            return
        cdef uint32_t code = code_of(self.draft, self.state_words)
        __builtin_prefetch(first_slot(self.shards[shard_index(code, self.shard_bits)], code))

    cdef int add(self, int parent, int action, double g) noexcept nogil:
        if self.memory.failed or not paged_reach(&self.arena, self.count, self.memory):
            return NONE
        cdef Node* node = self.at(self.count)
        cdef Word* state = <Word*>(node + 1)
        node.g, node.parent, node.action = g, parent, action
        for index in range(self.state_words):
            state[index] = self.draft[index]
        cdef Shard* shard = self.shards[shard_index(self.draft_code, self.shard_bits)]
        if self.patches != NULL:
            self.draft_cell[0] = self.count
        else:
            shard.used += self.draft_slot.node == NONE
            self.draft_slot.code, self.draft_slot.node = self.draft_code, self.count
            if shard.used >= FULL:
                self._split(self.draft_code)
        self.count += 1
        return self.count - 1

    cdef void remove_last(self) noexcept nogil:
        self.count -= 1
        if self.patches != NULL:
            self._cell(self.state(self.count)[0])[0] = NONE
            return
        cdef uint32_t code = code_of(self.state(self.count), self.state_words)
        cdef Shard* shard = self.shards[shard_index(code, self.shard_bits)]
        cdef Slot* hole = first_slot(shard, code)
        while hole.node != self.count:
            hole = next_slot(shard, hole)
        # A later slot of the run moves back, unless that would put it before where its probe starts.
        cdef Slot* slot = next_slot(shard, hole)
        while slot.node != NONE:
            if (slot - first_slot(shard, slot.code) + SLOTS) % SLOTS >= (slot - hole + SLOTS) % SLOTS:
                hole[0] = slot[0]
                hole = slot
            slot = next_slot(shard, slot)
        hole.node = NONE
        shard.used -= 1

    cdef bint clear(self) noexcept nogil:
        cdef Shard* shard
        if self.patches != NULL:
            for _ in range(min(self.count, CELLS_IN_A_PIECE)):
                self.remove_last()
            return self.count == 0
        self.count = 0
        for _ in range(SHARDS_IN_A_PIECE):
            shard = self.shards[self.shards_cleared]
            empty(shard, shard.bits)
            self.shards_cleared += 1 << (self.shard_bits - shard.bits)
            if self.shards_cleared == 1 << self.shard_bits:
                self.shards_cleared = 0
                return True
        return False

    cdef bint _make_patch(self, int** patch) noexcept nogil:
        patch[0] = <int*>self.memory.keep(PATCH_SIDE * PATCH_SIDE * sizeof(int))
        if patch[0] != NULL:
            memset(patch[0], 0xFF, PATCH_SIDE * PATCH_SIDE * sizeof(int))  # every cell's node is NONE
        return patch[0] != NULL

    cdef void _split(self, uint32_t code) noexcept nogil:
        cdef Shard* low = self.shards[shard_index(code, self.shard_bits)]
        cdef size_t index, size = <size_t>1 << self.shard_bits
        cdef Shard** doubled
        if low.bits == MOST_SHARD_BITS:
            self.memory.failed = True
            return
        if low.bits == self.shard_bits:
            doubled = <Shard**>self.memory.take(2 * size * sizeof(Shard*))
            if doubled == NULL:
                return
            for index in range(2 * size):
                doubled[index] = self.shards[index >> 1]
            self.memory.give(self.shards, size * sizeof(Shard*))
            self.shards = doubled
            self.shard_bits += 1

        cdef Shard* high = <Shard*>self.memory.keep(sizeof(Shard))
        if high == NULL:
            return
        cdef Shard old
        memcpy(&old, low, sizeof(Shard))
        empty(low, old.bits + 1)
        empty(high, old.bits + 1)
        cdef size_t half = <size_t>1 << (self.shard_bits - high.bits)
        cdef size_t first_high = (2 * shard_index(code, old.bits) + 1) * half
        for index in range(first_high, first_high + half):
            self.shards[index] = high

        cdef Shard* shard
        cdef Slot* slot
        for index in range(SLOTS):
            if old.slots[index].node != NONE:
                shard = high if shard_index(old.slots[index].code, high.bits) & 1 else low
                slot = first_slot(shard, old.slots[index].code)
                while slot.node != NONE:
                    slot = next_slot(shard, slot)
                slot[0] = old.slots[index]
                shard.used += 1
