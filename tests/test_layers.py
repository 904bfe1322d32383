import re
from pathlib import Path

import pytest

import footfall

MAY_IMPORT = {"engine": {"engine"}, "nodes": {"engine", "node", "nodes"}}
MAY_IMPORT |= {layer: {"engine", layer} for layer in ("sources", "sinks")}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_the_engine(layer):
    source = "".join(path.read_text("utf-8") for path in Path(footfall.__file__).with_name(layer).rglob("*.py"))
    assert set(re.findall(r"(?:from|import) footfall\.(\w+)", source)) == MAY_IMPORT[layer]
