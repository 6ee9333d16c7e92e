# What the other extensions see of core.pyx.
from libcpp.memory cimport shared_ptr

from sage_cech.kernel cimport headers as cpp


# Each extension has its own copy of the limit, and sets it from this one before it starts threads.
cdef int allowed_threads()


cdef class Monoid:
    cdef shared_ptr[cpp.Monoid] pointer
    cdef object __weakref__


cdef class Arithmetic:
    cdef cpp.RingPointer pointer
    cdef Monoid monoid
    cdef readonly int kind
    cdef readonly size_t variables
    cdef readonly object coefficients

    cdef SparseMatrix wrap(self, cpp.MatrixPointer pointer)


cdef class SparseMatrix:
    cdef cpp.MatrixPointer pointer
    cdef readonly Arithmetic arithmetic
    cdef readonly size_t nrows, ncols

    cdef combine(self, SparseMatrix other, sign)
