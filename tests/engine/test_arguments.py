"""A message's advice can be pasted into the user's own shell."""

import shlex
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from footfall.engine.errors import as_argument


@given(st.text(st.sampled_from("a é'\"$`!%\\{}[]:,;&|<>()*#~=")))
def test_any_text_is_one_word_to_sh(text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "platform", "linux")
        word = as_argument(text)
    assert shlex.split(word) == [text]
    assert word.startswith("'") or not set(word) & set("$`!")


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (r"C:\trials\walk.csv:up_axis=y", r"C:\trials\walk.csv:up_axis=y"),
        (r"C:\my trials\walk.csv:up_axis=y", r'"C:\my trials\walk.csv:up_axis=y"'),
        ("marker_labels={heel_left: 'L1'}", "\"marker_labels={heel_left: 'L1'}\""),
        ("a&b", '"a&b"'),
        ("it's $(rm)", "'it''s $(rm)'"),
    ],
)
def test_on_windows_single_quotes_are_only_for_what_powershell_would_expand(text, word, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert as_argument(text) == word
