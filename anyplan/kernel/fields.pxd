# A state as variables. Each is a field of at most 31 bits inside one word, and counts up from its least value.

from libc.stdint cimport int64_t

from anyplan.kernel.memory cimport Word


cdef struct Field:
    int word
    int shift
    int mask


cdef struct Test:
    Field field
    int low
    int high
    int excluded


cdef struct Effect:
    Field field
    int amount
    int is_sum


cdef struct Atom:
    Test test
    int direction
    int slot
    int size


cdef inline int value_in(const Field* field, const Word* state) noexcept nogil:
    return <int>(state[field.word] >> field.shift) & field.mask


cdef inline bint is_same_field(const Field* one, const Field* other) noexcept nogil:
    return one.word == other.word and one.shift == other.shift and one.mask == other.mask


cdef inline bint allows(const Test* test, int value) noexcept nogil:
    return (test.low <= value) & (value <= test.high) & (value != test.excluded)


cdef inline bint passes(const Test* test, const Word* state) noexcept nogil:
    return allows(test, value_in(&test.field, state))


cdef inline void take_effect(const Effect* effect, Word* state) noexcept nogil:
    if not effect.is_sum:
        state[effect.field.word] &= ~(<Word>effect.field.mask << effect.field.shift)
    state[effect.field.word] += <Word><int64_t>effect.amount << effect.field.shift
