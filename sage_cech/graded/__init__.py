"""
The Cox ring, and lazy complexes of graded modules over it, as plain data. Start at ``module_complex``.

- ``spaces``, ``cox_ring``, ``degrees``: the ambient space, its ring, and the degrees of forms
- ``module_complex``: a complex that makes its terms on demand; ``operations``: twists, sums, products and cones
- ``chain_maps``: maps of complexes, and their lifts; ``support``: a bound on the dimension of the support

A *free model* of a complex is a complex of line bundles on the ambient space with the same cohomology sheaves:

- ``resolution``: one for any complex; ``augmentations``: its map to that complex
- ``syzygies``, ``multimodular``: syzygies by the kernel's Gröbner bases, modulo one prime or many
- ``koszul``: Koszul and Eagon-Northcott complexes
- ``koszul_modules``, ``koszul_basis``: free models on a complete intersection, whose terms need not be listed

The folders:

- ``toric``: fans and their polytopes
- ``subschemes``: equations, and what is known about their zeros; ``proofs``: how it becomes known
- ``coherent``: the algebra of sheaves on a subscheme
- ``projective``: modules on one projective space, projected to a smaller one
- ``morphisms``: morphisms of subschemes, their pullbacks and their graphs
"""
