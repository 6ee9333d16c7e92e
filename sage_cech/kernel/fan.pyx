# cython: language_level=3
"""The contractions of a toric variety. ``fan.pyi`` documents each name."""

from cython.operator cimport dereference

from sage_cech.kernel.core cimport Arithmetic, SparseMatrix, allowed_threads
from sage_cech.kernel.headers cimport store_thread_limit


cdef class ToricGeometry(Geometry):
    def __cinit__(self, rays, cones, degrees, boundary):
        self.space.reset(new Toric(rays, cones, degrees, boundary))

    cdef vector[MatrixPointer] run(self, TransferJob& job) except *:
        store_thread_limit(allowed_threads())
        return transfer_on_fan(dereference(self.space), job)

    def add_twist(self, divisor, polytopes, ranks):
        return self.space.get().add_twist(divisor, polytopes, ranks)

    def betti_numbers(self, bytes pattern):
        cdef const Contraction* maps = self.space.get().contraction(pattern)
        return [maps.inclusion[q].size() for q in range(maps.inclusion.size())]

    def contraction(self, bytes pattern):
        cdef const Contraction* maps = self.space.get().contraction(pattern)
        return maps.inclusion, maps.projection, maps.homotopy

    def monomials(self, divisor, polytope):
        return [tuple(exponent) for exponent in <object>self.space.get().monomials(divisor, polytope)]


def count_points(polytope, limit):
    return count_lattice_points(polytope, limit)
