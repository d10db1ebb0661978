"""Runs the interpreter's own `test_re.py` on `pawl.re`, and prints the tests that fail."""

import importlib
import sys
import unittest

import pawl.re

if __name__ == "__main__":
    sys.modules["re"] = pawl.re
    suite = unittest.defaultTestLoader.loadTestsFromModule(importlib.import_module("test.test_re"))
    result = unittest.TextTestRunner().run(suite)
    for test, _ in result.failures + result.errors:
        print("failed", getattr(test, "test_case", test).id().removeprefix("test.test_re."))
    print("ran", result.testsRun)
