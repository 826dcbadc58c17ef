"""The bytes of a Python object, held in place so that they can be read without the GIL."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer


cdef class View:
    def __cinit__(self, owner):
        PyObject_GetBuffer(owner, &self.buffer, PyBUF_SIMPLE)
        self.octets, self.size = <const unsigned char*>self.buffer.buf, self.buffer.len

    cdef unsigned char* writable(self) except NULL:
        if self.buffer.readonly:
            raise TypeError("the bytes are read-only")
        return <unsigned char*>self.buffer.buf

    def __dealloc__(self):
        PyBuffer_Release(&self.buffer)
