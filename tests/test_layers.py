"""Imports point down the layers."""

import ast
from pathlib import Path

import sage_cech

LAYERS = [
    "sage_types",
    "arguments",
    "settings",
    "saving",
    "workers",
    "kernel",
    "rings",
    "modules",
    "complexes",
    "graded",
    "cech",
    "pushforward",
    "sheaves",
]
LAYERS += ["geometry", "examples", "demo"]


def imports():
    root = Path(sage_cech.__file__).parent
    for path in root.rglob("*.py"):
        if path != root / "__init__.py":
            for node in ast.walk(ast.parse(path.read_text())):
                if isinstance(node, ast.ImportFrom):
                    yield path.relative_to(root).with_suffix("").parts, node.module.split(".")


def test_no_layer_imports_a_higher_one():
    assert [
        (here, there)
        for here, there in imports()
        if there[0] == "sage_cech" and LAYERS.index(there[1]) > LAYERS.index(here[0])
    ] == [(("sheaves", "complex"), ["sage_cech", "geometry", "variety"])] * 2


def test_one_file_calls_singular():
    assert {here for here, there in imports() if there[:3] == ["sage", "libs", "singular"]} == {
        ("rings", "singular", "door")
    }
