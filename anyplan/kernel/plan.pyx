"""A plan, both as a domain's action codes and as the actions that an agent sees.

The agent's actions are written as msgpack while the plan is traced, without the GIL. So a plan
of a million steps reaches the wire without becoming a million Python objects.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdlib cimport free, realloc
from libc.string cimport memcmp, memcpy

from anyplan.kernel.memory cimport is_made_to_fail


cdef size_t write_tagged(unsigned char* out, unsigned char tag, unsigned int value, int size) noexcept nogil:
    out[0] = tag
    for index in range(size):
        out[size - index] = value >> (8 * index) & 0xFF
    return 1 + size


cdef bytes packed_array(Buffer* items, size_t length):
    cdef unsigned char[5] header
    cdef size_t size
    if length < 16:
        size = write_tagged(header, 0x90 | length, 0, 0)
    elif length < 1 << 16:
        size = write_tagged(header, 0xDC, length, 2)
    else:
        size = write_tagged(header, 0xDD, length, 4)
    cdef bytes packed = PyBytes_FromStringAndSize(NULL, size + items.size)
    cdef char* out = packed
    memcpy(out, header, size)
    if items.size > 1 << 16:
        with nogil:
            memcpy(out + size, items.start, items.size)
    elif items.size:
        memcpy(out + size, items.start, items.size)
    return packed


cdef class Plan:
    def __dealloc__(self):
        free(self.codes.start)
        free(self.text.start)
        free(self.trail.start)
        free(self.path.start)

    def packed(self):
        return packed_array(&self.text, <size_t>self.length)

    def packed_path(self):
        return packed_array(&self.path, self.path_length) if self.path_length else None

    cdef bint is_more_promising_than(self, Plan other) except -1:
        if self.length == 0 or other.length == 0:
            return self.length > 0
        return (self.d_left, self.h_left, self.g) < (other.d_left, other.h_left, other.g)

    cdef long long held(self) noexcept nogil:
        return self.codes.size + self.text.size + self.trail.size + self.path.size

    cdef void prepend_code(self, int action) noexcept nogil:
        self._write(&self.codes, &action, sizeof(int))

    cdef int code_count(self) noexcept nogil:
        return self.codes.size // sizeof(int)

    cdef int code(self, int index) noexcept nogil:
        return (<int*>self.codes.start)[self.code_count() - 1 - index]

    cdef void add_number(self, int number, double cost) noexcept nogil:
        self._write_number(number)
        self.length += 1
        self.cost += cost

    cdef void add_pair(self, int first, int second, double cost) noexcept nogil:
        cdef unsigned char array_of_two = 0x92
        self._write(&self.text, &array_of_two, 1)
        self._write_number(first)
        self.add_number(second, cost)

    cdef void add_triple(self, int first, int second, int third, double cost) noexcept nogil:
        cdef unsigned char array_of_three = 0x93
        self._write(&self.text, &array_of_three, 1)
        self._write_number(first)
        self._write_number(second)
        self.add_number(third, cost)

    cdef void add_packed(self, const unsigned char* text, int start, int end, double cost) noexcept nogil:
        self._write(&self.text, text + start, end - start)
        self.length += 1
        self.cost += cost

    cdef void add_to_trail(self, int number) noexcept nogil:
        self._write(&self.trail, &number, sizeof(int))

    cdef void add_point(self, double x, double y) noexcept nogil:
        cdef unsigned char array_of_two = 0x92
        self._write(&self.path, &array_of_two, 1)
        self._write_real(x)
        self._write_real(y)
        self.path_length += 1

    cdef void add_pose(self, double x, double y, double yaw) noexcept nogil:
        cdef unsigned char array_of_three = 0x93
        self._write(&self.path, &array_of_three, 1)
        self._write_real(x)
        self._write_real(y)
        self._write_real(yaw)
        self.path_length += 1

    cdef bint has_text(self, const unsigned char* text, size_t size) noexcept nogil:
        return size == self.text.size and memcmp(text, self.text.start, size) == 0

    cdef void clear(self) noexcept nogil:
        self.codes.size = self.text.size = self.trail.size = self.path.size = 0
        self.length, self.path_length, self.trail_done, self.cost, self.g = 0, 0, 0, 0, 0

    cdef void _write_real(self, double number) noexcept nogil:
        cdef unsigned char[9] out
        cdef unsigned long long bits
        memcpy(&bits, &number, 8)
        out[0] = 0xCB
        for index in range(8):
            out[8 - index] = bits >> (8 * index) & 0xFF
        self._write(&self.path, out, 9)

    cdef void _write_number(self, int number) noexcept nogil:
        cdef unsigned char[5] out
        cdef size_t size
        if -32 <= number < 128:
            size = write_tagged(out, number & 0xFF, 0, 0)
        elif 0 <= number < 1 << 8:
            size = write_tagged(out, 0xCC, number, 1)
        elif 0 <= number < 1 << 16:
            size = write_tagged(out, 0xCD, number, 2)
        else:
            size = write_tagged(out, 0xCE if number > 0 else 0xD2, number, 4)
        self._write(&self.text, out, size)

    cdef void _write(self, Buffer* buffer, const void* data, size_t size) noexcept nogil:
        cdef size_t room = 2 * (buffer.size + size) + 256
        cdef void* start
        if buffer.size + size > buffer.room:
            start = NULL if is_made_to_fail() or room < buffer.size + size else realloc(buffer.start, room)
            if start == NULL:
                self.failed = True
                return
            buffer.start, buffer.room = <unsigned char*>start, room
        memcpy(buffer.start + buffer.size, data, size)
        buffer.size += size
