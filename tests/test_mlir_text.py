"""Strings and comments in `.mlir` files, which are scanned before xDSL parses them."""

import pytest

from pbp_tools import PBPError, loads

PROGRAM = 'pbp.program("%s" = 1) { pbp.main(%%q) {} } // a "comment − é\n'


@pytest.mark.parametrize(
    ("written", "name"), [("a − b", "a − b"), (r"a\"//", 'a"//'), (r"\C3\A9\\", "é\\")]
)
def test_a_string_is_kept_as_written(written, name):
    assert loads(PROGRAM % written, syntax="mlir").registers == [name]


@pytest.mark.parametrize("written", ["a\nb", r"ab\q", r"ab\C", "a" * 5000 + "\n"])
def test_a_broken_string_is_refused_at_its_start(written):
    with pytest.raises(PBPError, match=":1:13: error: this string is not closed"):
        loads(PROGRAM % written, syntax="mlir")
