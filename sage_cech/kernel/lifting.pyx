# cython: language_level=3
"""Kernel vectors of an integer matrix, by p-adic lifting. ``lifting.pyi`` documents each name."""

from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference
from libc.stdint cimport int32_t, int64_t, uint32_t
from libcpp cimport bool as flag
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from sage_cech.kernel.core cimport allowed_threads
from sage_cech.kernel.headers cimport Integers, raise_current, store_thread_limit

cdef extern from "lifting.hpp" namespace "cech":
    cdef cppclass LiftingSystem:
        size_t width, rank
        int64_t prime
        LiftingSystem(size_t, size_t, size_t, int64_t) except +raise_current
        void add(size_t, uint32_t, uint32_t, int32_t) except +raise_current
        flag factor() except +raise_current
    cdef cppclass KernelVectors:
        vector[int32_t] digits
        KernelVectors(LiftingSystem&, size_t) except +raise_current
        flag step() except +raise_current
    int complete_free_columns(LiftingSystem&, Integers&, size_t) except +raise_current

EXACT, UNFINISHED, LARGER_RANK = range(3)


cdef Integers balanced_digits(number, int64_t prime) except *:
    cdef Integers digits
    while number:
        number, digit = divmod(number + prime // 2, prime)
        digits.push_back(digit - prime // 2)
    return digits


cdef class Lifting:
    cdef unique_ptr[LiftingSystem] system
    cdef readonly bint is_invertible

    def __cinit__(self, size_t height, size_t width, size_t rank, int64_t prime, entries):
        cdef Integers digits
        cdef size_t layer
        self.system.reset(new LiftingSystem(height, width, rank, prime))
        for row, column, number in entries:
            PyErr_CheckSignals()
            if row >= height:
                raise ValueError("a row is out of range")
            digits = balanced_digits(number, prime)
            for layer in range(digits.size()):
                if digits[layer]:
                    self.system.get().add(layer, row, column, digits[layer])
        self.is_invertible = self.system.get().factor()

    def probe(self, weights):
        cdef size_t rank = self.system.get().rank, i
        cdef vector[int32_t] factors = weights
        cdef unique_ptr[KernelVectors] vectors
        cdef int64_t total
        vectors.reset(new KernelVectors(dereference(self.system), 1))
        for i in range(rank, self.system.get().width):
            vectors.get().digits[i] = factors.at(i)
        while vectors.get().step():
            total = 0
            for i in range(rank):
                total += <int64_t>factors[i] * vectors.get().digits[i]
            yield total

    def complete(self, denominator, size_t steps):
        cdef Integers digits = balanced_digits(denominator, self.system.get().prime)
        store_thread_limit(allowed_threads())
        return complete_free_columns(dereference(self.system), digits, steps)
