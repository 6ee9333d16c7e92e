"""
Proofs of dimension and smoothness. ``facts.py`` chooses among them, and is the place to start reading.

- ``loci.py``: the zeros of some polynomials on one affine cell
- ``strata.py``: the cells that a subscheme meets, and bounds on dimensions from the deepest of them
- ``multipliers.py``: the singular points of a complete intersection, by Lagrange multipliers
- ``jacobian.py``: the rank of the Jacobian matrix of any other subscheme
- ``ideals.py``: the dimension, containment and purity of subschemes, from their homogeneous ideals
- ``specialisation.py``: the way down to a prime field, and back
- ``notice.py``: what a long proof tells the user
"""
