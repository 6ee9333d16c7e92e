"""
Čech complexes of line bundles, and the transfer of a complex to its first page. Start at ``first_page``.

- ``cells``: what a geometry must provide; ``product`` and ``toric`` provide it
- ``chambers``, ``hull``: the search for the sign patterns of a toric divisor
- ``first_page``: the transfer; ``koszul_page``: the same, from only the line bundles that have cohomology
- ``cochain``: cochains written with Laurent monomials; ``blocks``: cochains in the kernel's arrays
- ``cup``: products of cocycles, by way of ``diagonal`` on the cells and ``pairings`` on the complexes

The paper's own route, which needs no contraction:

- ``strand``: finite pieces for one line bundle; ``context``: the maps between them; ``truncation``: the total complex
"""
