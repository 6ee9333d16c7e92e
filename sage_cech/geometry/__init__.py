"""
Varieties, their sheaves, and the numbers that geometers ask about. Start at ``variety``.

- ``variety``, ``morphism``: what users hold; ``sheaves``: the functions that make a variety's usual sheaves
- ``presentations``: those sheaves as modules; ``conormal``: their free models on a complete intersection
- ``divisors``: the sheaves of divisors, normal sheaves inside a variety, and the dualising sheaf
- ``hodge``: Hodge numbers, which the folder ``diamond`` finds
- ``resultants``, ``discriminants``: both by way of ``koszul_determinant``
- ``products``: the folder for cup products, integrals, characteristic classes and pullbacks
- ``periods``: the folder for de Rham cohomology and its connection
"""
