import subprocess
import sys

import numpy as np
import pytest

from footfall.engine.node.outputs import emit, new_output

OUTER = """
from footfall.node import kernel
from inner import gain

@kernel
def outer(x):
    return gain() * x

print(outer(1.0), sum(outer.stats.cache_hits.values()))
"""
INNER = "from footfall.node import kernel\n\n@kernel\ndef gain():\n    return {}\n"


@pytest.mark.slow
def test_the_cache_is_used_until_a_kernel_in_another_file_changes(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    printed = []
    for gain in (2, 2, 30):
        (tmp_path / "inner.py").write_text(INNER.format(gain))
        command = [sys.executable, "-c", "import outer"]
        printed.append(subprocess.check_output(command, cwd=tmp_path, text=True, timeout=120).strip())
    assert printed == ["2.0 0", "2.0 1", "30.0 0"]


@pytest.mark.slow
def test_a_file_can_be_imported_after_a_command_has_cached_its_kernels(tmp_path):
    (tmp_path / "outer.py").write_text(
        OUTER.replace("gain() * x", "np.full(1, gain() * x)[0]").replace("from inner", "import numpy as np\nfrom inner")
    )
    (tmp_path / "inner.py").write_text(INNER.format(2))
    as_nodes = "import pathlib, footfall.engine.node.registry as r; r.import_file(pathlib.Path('outer.py'))"
    for code in (as_nodes, "import outer"):
        assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True, timeout=120) == "2.0 0\n"


def test_a_kernel_cannot_write_past_its_output():
    output = new_output(capacity_rows=1, width=4)
    assert np.isnan(emit(output, 1.0, 2.0)[3])
    with pytest.raises(IndexError, match="extra_rows"):
        emit(output, 1.0, 2.0)
