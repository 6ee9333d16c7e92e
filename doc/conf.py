project = "sage_cech"
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
default_role = "math"
highlight_language = "pycon"
exclude_patterns = ["_build"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme = "alabaster"
html_theme_options = {"page_width": "1100px", "description": "Sheaf cohomology in families"}
# Sage's macros, which the docstrings use.
mathjax3_config = {"tex": {"macros": {"ZZ": r"\mathbb{Z}", "QQ": r"\mathbb{Q}", "GF": [r"\mathbb{F}_{#1}", 1]}}}
