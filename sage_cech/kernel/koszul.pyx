# cython: language_level=3
"""First pages of modules over a Koszul algebra, on a product. ``koszul.pyi`` documents each name."""

from cython.operator cimport dereference
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from sage_cech.kernel.core cimport Arithmetic, SparseMatrix, allowed_threads
from sage_cech.kernel.headers cimport Integers, MatrixPointer, RingPointer, raise_current, store_thread_limit

cdef extern from "koszul_transfer.hpp" namespace "cech":
    const size_t most_equations "cech::KoszulBundles::MOST_EQUATIONS"
    cdef cppclass KoszulElement:
        uint64_t subset
        uint32_t generator
    cdef cppclass KoszulBundles:
        KoszulBundles(Integers, vector[Integers], Integers, vector[Integers]) except +raise_current
        vector[Integers] page_ranks(Integers) except +raise_current
        vector[KoszulElement] block(int64_t, int64_t) except +raise_current
    cdef cppclass KoszulJob:
        RingPointer base
        int64_t p, q
        MatrixPointer equations
        vector[uint64_t] subsets
        vector[MatrixPointer] parts
        vector[vector[KoszulElement]] blocks
        vector[Integers] signs
        MatrixPointer vectors
    vector[MatrixPointer] koszul_transfer(KoszulBundles&, KoszulJob&) except +raise_current

MOST_EQUATIONS = most_equations


cdef class LineBundles:
    cdef unique_ptr[KoszulBundles] bundles

    def __cinit__(self, dimensions, equations, degrees, twists):
        self.bundles.reset(new KoszulBundles(dimensions, equations, degrees, twists))

    def page_ranks(self, counts):
        cdef object triples = self.bundles.get().page_ranks(counts)
        return {(p, q): rank for p, q, rank in triples}

    def block(self, p, q):
        cdef vector[KoszulElement] found = self.bundles.get().block(p, q)
        return [(found[k].subset, found[k].generator) for k in range(found.size())]

    def transfer(self, Arithmetic base not None, p, q, SparseMatrix equations not None, parts, blocks, SparseMatrix vectors):
        cdef KoszulJob job
        cdef KoszulElement element
        cdef SparseMatrix part
        cdef uint64_t added
        cdef int64_t sign
        job.base, job.p, job.q, job.equations = base.pointer, p % 2, q, equations.pointer
        for added, part in parts.items():
            job.subsets.push_back(added)
            job.parts.push_back(part.pointer)
        for block in blocks:
            job.blocks.resize(job.blocks.size() + 1)
            job.signs.resize(job.blocks.size())
            for element.subset, element.generator, sign in block:
                job.blocks.back().push_back(element)
                job.signs.back().push_back(sign)
        if vectors is not None:
            job.vectors = vectors.pointer
        store_thread_limit(allowed_threads())
        cdef vector[MatrixPointer] results = koszul_transfer(dereference(self.bundles), job)
        return [base.wrap(results[k]) for k in range(results.size())]
