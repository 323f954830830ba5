"""The import order of docs/architecture.md."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "refguide"
LAYERS = [
    "version",
    "limits",
    "errors",
    "arguments",
    "options",
    "files",
    "strict_json",
    "stats",
    "data",
    "tree",
    "algorithm",
    "shortcuts",
    "variants",
    "methods",
    "diagnostics",
    "present",
    "model_file",
    "model",
    "modelling",
    "fitting",
    "subsampling",
    "oracle",
    "studies",
    "sklearn",
    "cli",
    "__main__",
]
CORE = ("stats", "tree", "algorithm", "shortcuts", "variants")
MODULES = sorted(set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"})


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def layer(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


@pytest.mark.parametrize("name", LAYERS)
def test_a_layer_imports_only_from_those_above_it(name):
    # A variant has shortcuts of its own, and may use those of the paper's steps.
    allowed = LAYERS[: LAYERS.index("variants" if name == "shortcuts" else name) + 1]
    paths = [path for path in MODULES if layer(path) == name]
    wrong = [
        (p.name, i) for p in paths for i in imports(p) if i[0] == "refguide" and i[1] not in allowed
    ]
    assert paths
    assert wrong == []


def test_every_module_is_in_a_layer():
    assert set(map(layer, MODULES)) == set(LAYERS)


def test_the_algorithm_needs_only_the_standard_library_and_mpmath():
    core = [path for path in MODULES if layer(path) in CORE]
    used = {name[0] for path in core for name in imports(path)}
    assert used - sys.stdlib_module_names == {"refguide", "mpmath"}


def test_a_fit_imports_no_extra_and_leaves_mpmath_alone():
    program = """
import sys, mpmath, refguide
mpmath.mp.dps = 5
model = refguide.fit(refguide.read_table("concrete"), ["Slump", "Flow", "Strength"])
extras = {"numpy", "pandas", "polars", "scipy", "sklearn", "matplotlib", "openpyxl"}
print(mpmath.mp.dps, extras & set(sys.modules), f"{model.root.selection.winner.p:.3e}")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "5 set() 8.104e-05\n"
