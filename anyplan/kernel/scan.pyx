"""Finds where msgpack values end, without decoding them. Safe on any bytes."""

from libc.stdint cimport uint64_t

from anyplan.kernel.view cimport View


cdef enum:
    DEEPEST = 32
    INCOMPLETE = -1
    NOT_MSGPACK = -2
    TOO_DEEP = -3

MOST_NESTING = DEEPEST

# For the tags 0xc0 to 0xdf: the bytes of a length that follows the tag, and the other bytes that follow it.
cdef int[32] LENGTH_BYTES = [0, 0, 0, 0, 1, 2, 4, 1, 2, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 2, 4, 2, 4]
cdef int[32] FIXED_BYTES = [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17, 0, 0, 0, 0, 0, 0, 0]


cdef inline Py_ssize_t end_of_value(const unsigned char* data, Py_ssize_t at, Py_ssize_t end) noexcept nogil:
    cdef uint64_t[DEEPEST] outer
    cdef uint64_t left = 1, length, inner
    cdef int depth = 0
    cdef unsigned char tag
    while True:
        if at >= end:
            return INCOMPLETE
        tag, inner = data[at], 0
        at += 1
        if 0x80 <= tag < 0xA0:
            inner = (tag & 0x0F) * (2 if tag < 0x90 else 1)
        elif 0xA0 <= tag < 0xC0:
            at += tag & 0x1F
        elif tag == 0xC1:
            return NOT_MSGPACK
        elif 0xC0 <= tag < 0xE0:
            if at + LENGTH_BYTES[tag - 0xC0] > end:
                return INCOMPLETE
            length = 0
            for _ in range(LENGTH_BYTES[tag - 0xC0]):
                length = length << 8 | data[at]
                at += 1
            if tag >= 0xDC:
                inner = length * (2 if tag >= 0xDE else 1)
            elif length > <uint64_t>(end - at):
                return INCOMPLETE
            else:
                at += length + FIXED_BYTES[tag - 0xC0]
        left -= 1
        if inner:
            if depth == DEEPEST:
                return TOO_DEEP
            outer[depth], left = left, inner
            depth += 1
        while left == 0:
            if depth == 0:
                return at if at <= end else INCOMPLETE
            depth -= 1
            left = outer[depth]


def skip(View view not None, Py_ssize_t start, Py_ssize_t end, uint64_t most_values, Py_ssize_t enough_bytes):
    cdef Py_ssize_t at = start, after
    cdef uint64_t count = 0
    if not 0 <= start <= end <= view.size:
        raise IndexError("the span is outside the buffer")
    while count < most_values and at - start < enough_bytes:
        after = end_of_value(view.octets, at, end)
        if after == INCOMPLETE:
            break
        if after == NOT_MSGPACK:
            raise ValueError("it has the byte 0xc1, which msgpack never uses")
        if after == TOO_DEEP:
            raise RecursionError
        at = after
        count += 1
    return at, count
