"""
What is read off the transferred complex. Start at ``direct_image``.

- ``filtered``: the first page with its first units cancelled; ``direct_image``: with all of them cancelled
- ``spectral_sequence``, ``page``, ``entry``: the pages, whose matrices come from ``subquotients``
- ``classes``: the higher direct images and their elements; ``cochains``: Čech cochains as users hold them
- ``cocycles``: the passage between the two; ``lifted_generators``: cocycles in the paper's format
- ``induced``, ``connecting``: the maps that morphisms induce; ``comparison``: the change of basis at their ends
- ``extensions``: global Ext; ``graded_cohomology``: many twists as one module
- ``table``, ``chart``: grids, as text, LaTeX and pictures

The folders:

- ``counts``: dimensions over a field, without bases
- ``relative``: direct images along a morphism to another variety
"""
