"""Every notebook runs, and shows the outputs that it has stored.

`python tests/test_notebooks.py [NOTEBOOK…]` runs them and stores their outputs afresh.
"""

import os
import re
import sys
import tempfile
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

from kmexact.core.files import atomic_write

FOLDER = Path(__file__).resolve().parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def executed(notebook):
    """The notebook, run in a scratch folder by this interpreter, whatever kernels are installed."""
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with tempfile.TemporaryDirectory() as scratch:
        client = NotebookClient(
            notebook, manager, timeout=600, record_timing=False, coalesce_streams=True
        )
        environment = {**os.environ, "IPYTHONDIR": scratch}
        environment.pop("MPLBACKEND", None)
        client.execute(cwd=scratch, env=environment, cleanup_kc=True)
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = {}
        if "outputs" in cell:  # warnings and the like, which depend on the machine
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    return notebook


def shown(cell):
    """A cell's outputs. Pixels depend on the fonts, so a picture counts only as being there."""
    return [
        output.get("text")
        or {kind: kind.startswith("image/") or body for kind, body in output.data.items()}
        for output in cell.get("outputs", [])
    ]


@pytest.mark.slow
@each_notebook
def test_stored_outputs_are_current(path):
    for stored, fresh in zip(read(path).cells, executed(read(path)).cells, strict=True):
        assert shown(fresh) == shown(stored), "refresh: python tests/test_notebooks.py"


@each_notebook
def test_it_is_clean_and_uses_public_names(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert notebook.metadata == METADATA
    assert not any(cell.metadata for cell in notebook.cells)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert re.findall(r"(?:import|from) kmexact.*", code) == ["import kmexact as km"]
    assert not re.search(r"\._[a-z]", code)
    assert f"]({path.name})" in (FOLDER / "README.md").read_text("utf-8")


def test_a_stale_output_is_noticed():
    cell = nbformat.v4.new_code_cell("import sys; print(sys.executable); 6 * 7")
    assert shown(cell) == []
    (fresh,) = executed(nbformat.v4.new_notebook(cells=[cell])).cells
    assert shown(fresh) == [f"{sys.executable}\n", {"text/plain": "42"}]


if __name__ == "__main__":
    for name in sys.argv[1:] or NOTEBOOKS:
        refreshed = executed(read(name))
        with atomic_write(name) as stream:
            nbformat.write(refreshed, stream)
