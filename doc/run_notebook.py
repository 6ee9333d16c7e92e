"""Execute a notebook on its kernel, and check that it shows typeset grids and a picture."""

import sys

import nbformat
from nbclient import NotebookClient

notebook = NotebookClient(nbformat.read(sys.argv[1], as_version=4), timeout=600).execute()
shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
grids = sum(r"\begin{array}" in data.get("text/latex", "") for data in shown)
pictures = sum("image/png" in data for data in shown)
print(f"{sys.argv[1]}: {grids} typeset grids, {pictures} pictures")
sys.exit(not grids or not pictures)
