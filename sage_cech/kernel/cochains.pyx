# cython: language_level=3
"""Cochains that are kept, and their products. ``cochains.pyi`` documents each name."""

from cython.operator cimport dereference
from libc.stdint cimport int64_t, uint32_t
from libcpp cimport bool as flag
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from sage_cech.kernel.core cimport SparseMatrix
from sage_cech.kernel.fan cimport Contraction, Toric, ToricGeometry
from sage_cech.kernel.headers cimport Indices, Integers, MatrixPointer, Pairs, raise_current
from sage_cech.kernel.transfer cimport Product, ProductGeometry

cdef extern from "cup.hpp" namespace "cech":
    cdef cppclass Interner:
        Interner()
        Interner(size_t) except +raise_current
        size_t size()
        const int64_t* operator[](size_t)
        uint32_t insert(const int64_t*) except +raise_current
    cdef cppclass CWalker "cech::Walker":
        size_t variables, width
    cdef cppclass Multiplier(CWalker):
        Multiplier(size_t, size_t) except +raise_current
    CWalker* walk_product(Product&) except +raise_current
    CWalker* walk_faces(Product&, Integers, flag) except +raise_current
    CWalker* walk_fan(Toric&) except +raise_current
    cdef cppclass StepJob:
        MatrixPointer cochains, map
        Indices twists
        int64_t q
        flag projects, descends
        Integers ceiling
    Integers raised_ceiling(CWalker&, uint32_t, int64_t, Integers) except +raise_current
    MatrixPointer include_classes(CWalker&, Indices, int64_t, MatrixPointer, Interner&) except +raise_current
    vector[MatrixPointer] step_cochains(CWalker&, StepJob&, Interner&, Interner&) except +raise_current

    cdef cppclass CDiagonal "cech::Diagonal":
        pass
    cdef cppclass AlexanderWhitney(CDiagonal):
        AlexanderWhitney(Integers) except +raise_current
    cdef cppclass ListedDiagonal(CDiagonal):
        ListedDiagonal(vector[Integers]) except +raise_current
    cdef cppclass CupJob:
        MatrixPointer left, right
        vector[Integers] pairing
        size_t variables, width
        Integers ceiling
    MatrixPointer cup_cochains(CDiagonal&, CupJob&, Interner&, Interner&, Interner&) except +raise_current
    Contraction contract(Integers, vector[Pairs], vector[flag], size_t) except +raise_current


cdef class Places:
    cdef Interner numbers
    cdef size_t width

    def __cinit__(self, size_t width):
        self.width, self.numbers = width, Interner(width + 1)

    def __len__(self):
        return self.numbers.size()

    def number(self, Integers place):
        if place.size() != self.width + 1:
            raise ValueError("a place has the wrong length")
        return self.numbers.insert(place.data())

    def place(self, size_t number):
        if number >= self.numbers.size():
            raise IndexError("there is no such place")
        return tuple([self.numbers[number][i] for i in range(self.width + 1)])

    def generators(self):
        return sorted({self.numbers[k][self.width] for k in range(self.numbers.size())})


cdef class Walker:
    cdef unique_ptr[CWalker] walker
    cdef object geometry  # The walker refers to it.

    @staticmethod
    def on_product(ProductGeometry geometry not None):
        return wrap_walker(walk_product(dereference(geometry.space)), geometry)

    @staticmethod
    def on_faces(ProductGeometry geometry not None, dimensions, intervals):
        return wrap_walker(walk_faces(dereference(geometry.space), dimensions, intervals), geometry)

    @staticmethod
    def on_fan(ToricGeometry geometry not None):
        return wrap_walker(walk_fan(dereference(geometry.space)), geometry)

    def multiplier(self):
        return wrap_walker(new Multiplier(self.walker.get().variables, self.walker.get().width), None)

    def places(self):
        return Places(self.walker.get().width)

    def raised_ceiling(self, twist, q, ceiling):
        return raised_ceiling(dereference(self.walker), twist, q, ceiling)

    def included(self, twists, q, SparseMatrix vectors not None, Places places not None):
        return vectors.arithmetic.wrap(include_classes(dereference(self.walker), twists, q, vectors.pointer, places.numbers))

    def step(self, Places sources not None, SparseMatrix cochains not None, SparseMatrix map not None, twists, q, projects, Places targets, ceiling):
        cdef StepJob job
        job.cochains, job.map, job.twists, job.q, job.ceiling = cochains.pointer, map.pointer, twists, q, ceiling
        job.projects, job.descends = projects, targets is not None
        if targets is None:
            targets = self.places()
        cdef vector[MatrixPointer] results = step_cochains(dereference(self.walker), job, sources.numbers, targets.numbers)
        return cochains.arithmetic.wrap(results[0]), cochains.arithmetic.wrap(results[1])


cdef Walker wrap_walker(CWalker* pointer, geometry):
    cdef Walker result = Walker.__new__(Walker)
    result.walker.reset(pointer)
    result.geometry = geometry
    return result


cdef class Diagonal:
    cdef unique_ptr[CDiagonal] diagonal

    @staticmethod
    def of_product(dimensions):
        cdef Diagonal result = Diagonal.__new__(Diagonal)
        result.diagonal.reset(new AlexanderWhitney(dimensions))
        return result

    @staticmethod
    def listed(terms):
        cdef Diagonal result = Diagonal.__new__(Diagonal)
        result.diagonal.reset(new ListedDiagonal(terms))
        return result

    def cup(self, Places lefts not None, SparseMatrix left not None, Places rights not None, SparseMatrix right not None, pairing, Places targets not None, ceiling):
        cdef CupJob job
        job.left, job.right, job.pairing, job.ceiling = left.pointer, right.pointer, pairing, ceiling
        job.variables, job.width = job.ceiling.size(), targets.width
        return left.arithmetic.wrap(cup_cochains(dereference(self.diagonal), job, lefts.numbers, rights.numbers, targets.numbers))


def contraction(degrees, boundary):
    cdef Contraction maps = contract(degrees, boundary, [True] * len(degrees), max(degrees))
    return maps.inclusion, maps.projection, maps.homotopy
