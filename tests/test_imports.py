"""No file imports itself by way of others. Imports in functions and for type checkers count.

import-linter's `acyclic_siblings` does not do for this: it lets a circle pass through a package's
`__init__.py`.
"""

import grimp
import pytest


def circles(package):
    """Each set of files that all reach one another."""
    graph = grimp.build_graph(package, cache_dir=None)
    reach = {name: graph.find_upstream_modules(name) for name in graph.modules}
    found = {
        tuple(sorted({name, *(other for other in reach[name] if name in reach[other])}))
        for name in reach
    }
    return sorted(circle for circle in found if len(circle) > 1)


def test_there_is_no_circle():
    found = circles("kmexact")
    assert found == []


@pytest.mark.parametrize(
    "closing",
    [
        "import ring.a",
        "from . import a",
        "def f():\n    from ring.a import x",
        "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    from ring.a import x",
        "from ring import x",
    ],
)
def test_a_circle_is_found(closing, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (folder := tmp_path / "ring").mkdir()
    files = {
        "__init__": "from ring.a import x",
        "a": "import ring.b",
        "b": "import ring.c",
        "c": "",
    }
    for name, text in files.items():
        (folder / f"{name}.py").write_text(text)
    assert circles("ring") == []
    (folder / "c.py").write_text(closing)
    (circle,) = circles("ring")
    assert {"ring.a", "ring.b", "ring.c"} <= set(circle)
