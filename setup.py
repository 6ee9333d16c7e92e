"""Build the kernel. Nothing here imports Sage; the metadata is in pyproject.toml."""

from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

kernel = Extension(
    "sage_cech.kernel.core",
    ["sage_cech/kernel/core.pyx"],
    depends=sorted(glob("sage_cech/kernel/*.hpp")),
    include_dirs=["sage_cech/kernel"],
    language="c++",
    extra_compile_args=["-std=c++17", "-O3", "-g0", "-pthread"],
    extra_link_args=["-pthread"],
)
setup(ext_modules=cythonize([kernel], language_level=3, build_dir="build"))
