import sage.all  # noqa: F401

from sage_cech.cech.context import context_object
from sage_cech.graded import morphism
from sage_cech.graded.complex import GradedComplex, GradedModule
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.koszul import eagon_northcott_complex, koszul_complex
from sage_cech.pushforward import direct_image, induced, partial
from sage_cech.pushforward.spectral_sequence import spectral_sequence
from sage_cech.settings import options
