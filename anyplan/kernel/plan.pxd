cimport cython


cdef struct Buffer:
    unsigned char* start
    size_t size
    size_t room


@cython.final
cdef class Plan:
    cdef readonly double cost
    cdef readonly long long length
    cdef double g, d_left, h_left
    cdef bint failed
    cdef Buffer codes
    cdef Buffer text
    cdef Buffer trail
    cdef Buffer path
    cdef int path_length, trail_done

    cdef bint is_more_promising_than(self, Plan other) except -1
    cdef long long held(self) noexcept nogil
    cdef void prepend_code(self, int action) noexcept nogil
    cdef int code_count(self) noexcept nogil
    cdef int code(self, int index) noexcept nogil
    cdef void add_number(self, int number, double cost) noexcept nogil
    cdef void add_pair(self, int first, int second, double cost) noexcept nogil
    cdef void add_triple(self, int first, int second, int third, double cost) noexcept nogil
    cdef void add_packed(self, const unsigned char* text, int start, int end, double cost) noexcept nogil
    cdef void add_to_trail(self, int number) noexcept nogil
    cdef void add_point(self, double x, double y) noexcept nogil
    cdef void add_pose(self, double x, double y, double yaw) noexcept nogil
    cdef bint has_text(self, const unsigned char* text, size_t size) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void _write_real(self, double number) noexcept nogil
    cdef void _write(self, Buffer* buffer, const void* data, size_t size) noexcept nogil
    cdef void _write_number(self, int number) noexcept nogil

    cdef inline int trail_length(self) noexcept nogil:
        return self.trail.size // sizeof(int)

    cdef inline int trail_at(self, int index) noexcept nogil:
        return (<int*>self.trail.start)[index]
