# cython: language_level=3
"""Kernel vectors of a matrix over ZZ or GF(p)[t], by lifting. ``lifting.pyi`` documents each name."""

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
        flag carries
        LiftingSystem(size_t, size_t, size_t, int64_t, flag) except +raise_current
        void add(size_t, uint32_t, uint32_t, int32_t) except +raise_current
        flag factor() except +raise_current
    cdef cppclass KernelVectors:
        vector[int32_t] digits
        KernelVectors(LiftingSystem&, size_t) except +raise_current
        flag step() except +raise_current
    int complete_free_columns(LiftingSystem&, Integers&, size_t, int32_t*) except +raise_current

EXACT, UNFINISHED, LARGER_RANK = range(3)


cdef class Lifting:
    cdef unique_ptr[LiftingSystem] system
    cdef readonly bint is_invertible

    cdef Integers digits(self, value) except *:
        """Write an integer, or a list of coefficients, with digits of size at most p / 2."""
        cdef int64_t prime = self.system.get().prime, half = prime // 2
        cdef Integers digits
        if not self.system.get().carries:
            return [(coefficient + half) % prime - half for coefficient in value]
        while value:
            value, digit = divmod(value + half, prime)
            digits.push_back(digit - half)
        return digits

    def __cinit__(self, size_t height, size_t width, size_t rank, int64_t prime, entries, bint polynomials=False):
        cdef Integers digits
        cdef size_t layer
        self.system.reset(new LiftingSystem(height, width, rank, prime, not polynomials))
        for row, column, value in entries:
            PyErr_CheckSignals()
            if row >= height:
                raise ValueError("a row is out of range")
            digits = self.digits(value)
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

    def complete(self, denominator, size_t steps, int32_t[::1] record=None):
        cdef LiftingSystem* system = self.system.get()
        cdef Integers digits = self.digits(denominator)
        cdef int32_t* start = NULL
        if record is not None:
            if <size_t>record.shape[0] != steps * system.rank * (system.width - system.rank):
                raise ValueError("the record has the wrong size")
            start = &record[0]
        store_thread_limit(allowed_threads())
        return complete_free_columns(dereference(system), digits, steps, start)
