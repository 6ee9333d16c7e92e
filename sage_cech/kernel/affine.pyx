# cython: language_level=3
"""Gröbner bases of inhomogeneous ideals over a prime field. ``affine.pyi`` documents each name."""

from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from sage_cech.kernel.core cimport Arithmetic, SparseMatrix
from sage_cech.kernel.headers cimport Indices, Integers, MatrixPointer, raise_current


cdef extern from "affine.hpp" namespace "cech":
    cdef cppclass Basis "cech::AffineBasis":
        Basis(MatrixPointer, Indices, Indices) except +raise_current
        void complete() except +raise_current
        vector[Integers] leading_exponents() except +raise_current
        MatrixPointer reduced_basis() except +raise_current


cdef class AffineBasis:
    cdef unique_ptr[Basis] pointer
    cdef Arithmetic arithmetic

    def __cinit__(self, SparseMatrix row not None, Indices ones, Indices zeros):
        self.arithmetic = row.arithmetic
        self.pointer.reset(new Basis(row.pointer, ones, zeros))
        self.pointer.get().complete()

    def leading_exponents(self):
        return [tuple(exponents) for exponents in <object>self.pointer.get().leading_exponents()]

    def reduced_basis(self):
        return self.arithmetic.wrap(self.pointer.get().reduced_basis())
