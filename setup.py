"""Build the kernel. Nothing here imports Sage; the metadata is in pyproject.toml."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

extensions = [
    Extension(
        f"sage_cech.kernel.{source.stem}",
        [str(source)],
        depends=sorted(map(str, source.parent.glob("*.hpp"))),
        include_dirs=["sage_cech/kernel"],
        language="c++",
        extra_compile_args=["-std=c++17", "-O3", "-g0", "-pthread"],
        extra_link_args=["-pthread"],
    )
    for source in sorted(Path("sage_cech/kernel").glob("*.pyx"))
]
setup(ext_modules=cythonize(extensions, language_level=3, build_dir="build"), options={"build_ext": {"parallel": 2}})
