"""
Finitely presented modules over the base, and their morphisms.

- ``module``: the parent, its elements, and kernels, images and cokernels as subquotients
- ``morphism``: morphisms and the sets of them
- ``presentation``: a small presentation of a subquotient; Fitting ideals, annihilators and projectivity
- ``smith_form``: the same questions over ZZ, K[t] and their localisations, where a diagonal form answers them
- ``size``: the rank or length of a module as far as it is known, for printing

All arithmetic goes through a backend from ``rings``.
"""
