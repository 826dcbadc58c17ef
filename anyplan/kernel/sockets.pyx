"""Reads and writes on a socket that never blocks, without letting go of the GIL.

Python's own calls let go of it. A worker then takes it, and the loop waits far longer than the call took.
"""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_SetFromErrno
from libc.errno cimport EAGAIN, EINTR, errno


cdef extern from *:
    """
    #include <string.h>
    #include <sys/socket.h>
    #include <sys/time.h>
    static void stamp(int descriptor) {
        int on = 1;
        setsockopt(descriptor, SOL_SOCKET, SO_TIMESTAMP, &on, sizeof on);
    }
    static ssize_t receive_with_age(int descriptor, char *buffer, size_t size, double *age) {
        union { struct cmsghdr header; char bytes[CMSG_SPACE(sizeof(struct timeval))]; } notes;
        struct iovec place = {buffer, size};
        struct msghdr message = {.msg_iov = &place, .msg_iovlen = 1, .msg_control = &notes, .msg_controllen = sizeof notes};
        ssize_t count = recvmsg(descriptor, &message, MSG_DONTWAIT);
        struct cmsghdr *note = count > 0 ? CMSG_FIRSTHDR(&message) : NULL;
        if (note && note->cmsg_level == SOL_SOCKET && note->cmsg_type == SCM_TIMESTAMP) {
            struct timeval then, now;
            memcpy(&then, CMSG_DATA(note), sizeof then);
            gettimeofday(&now, NULL);
            /* The difference is right even when 32 bits of seconds have wrapped. */
            *age = (int32_t)((uint32_t)now.tv_sec - (uint32_t)then.tv_sec) + 1e-6 * (now.tv_usec - then.tv_usec);
        }
        return count;
    }
    static ssize_t send_now(int descriptor, void *data, size_t size) { return send(descriptor, data, size, MSG_DONTWAIT); }
    """
    void stamp(int descriptor)
    Py_ssize_t receive_with_age(int descriptor, char* buffer, size_t size, double* age)
    Py_ssize_t send_now(int descriptor, void* data, size_t size)


cdef char[1 << 16] incoming  # the GIL guards it


def stamp_arrivals(int descriptor):
    stamp(descriptor)


def receive(int descriptor, size_t most):
    """Some bytes, and the seconds since the last of them arrived, or 0 if the system does not say.

    The bytes are None if none have come, and empty at the end of the stream.
    """
    cdef double age = 0
    cdef Py_ssize_t count = receive_with_age(descriptor, incoming, min(most, sizeof(incoming)), &age)
    if count >= 0:
        return PyBytes_FromStringAndSize(incoming, count), max(age, 0)
    if errno != EAGAIN and errno != EINTR:
        PyErr_SetFromErrno(OSError)
    return None, 0.0


def send(int descriptor, data):
    """How many bytes the socket took, which is 0 after any error."""
    cdef Py_buffer view
    PyObject_GetBuffer(data, &view, PyBUF_SIMPLE)
    cdef Py_ssize_t count = send_now(descriptor, view.buf, view.len)
    PyBuffer_Release(&view)
    return max(count, 0)
