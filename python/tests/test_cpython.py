"""CPython's own tests of `re`, with the module swapped."""

import subprocess
import sys
from pathlib import Path

import pytest

# These look at the insides of CPython's engine. docs/python.md has the list too.
INTERNALS = {
    "DebugTests.test_atomic_group",
    "DebugTests.test_debug_flag",
    "DebugTests.test_possesive_repeat",
    "DebugTests.test_possesive_repeat_one",
    "ImplementationTest.test_immutable",
}


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the dialect is that of 3.11")
def test_only_the_tests_of_internals_fail() -> None:
    pytest.importorskip("test.test_re", reason="this interpreter came without its tests")
    suite = [sys.executable, str(Path(__file__).with_name("cpython_suite.py"))]
    run = subprocess.run(suite, capture_output=True, text=True, check=True)
    lines = [line.partition(" ") for line in run.stdout.splitlines()]
    assert {name for word, _, name in lines if word == "failed"} == INTERNALS, run.stderr
    assert int(lines[-1][2]) > 150
