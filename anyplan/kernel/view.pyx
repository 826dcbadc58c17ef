"""The bytes of a Python object, held in place so that they can be read without the GIL."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer


cdef class View:
    def __cinit__(self, owner):
        PyObject_GetBuffer(owner, &self.buffer, PyBUF_SIMPLE)
        self.octets, self.size = <const unsigned char*>self.buffer.buf, self.buffer.len

    def __dealloc__(self):
        PyBuffer_Release(&self.buffer)
