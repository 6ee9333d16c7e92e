"""
The complexes, modules, sheaves and morphisms that users hold. Start at ``complex``.

- ``complex``, ``module``, ``sheaf``, ``morphism``, ``spectral_sequence``, ``ext``, ``betti``: the classes
- ``reading``, ``given``, ``sage_objects``: a user's matrices, functions and Sage objects, checked and converted
- ``koszul``: complexes from forms; ``scans``: one question for many inputs; ``printing``: text and LaTeX

Longer methods stand in files by topic, and the classes name them:

- of complexes: ``operations`` (term by term), ``direct_images``, ``constructions``, ``invariants``,
  ``projective`` (on one projective space), ``maps`` (pullbacks)
- of morphisms: ``exact_sequences``, ``functors``
"""
