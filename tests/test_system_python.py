"""
Runs the language's tests on the system's own Python, which can be older than the one in use:
Debian 12's 3.11.2 has faults in `re` that later versions do not.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT

TESTS = ["tests/test_language.py", "tests/test_angles.py", "tests/test_mlir_text.py"]
FOUND = {
    path.resolve() for bin in ("/usr/bin", "/usr/local/bin") for path in Path(bin).glob("python3*")
}
PYTHONS = sorted(path for path in FOUND if not path.name.strip("python0123456789."))


def other_pythons():
    """Those of the minor version in use, whose installed packages they can share."""
    for python in PYTHONS:
        code = "import sys; print(*sys.version_info[:3])"
        done = subprocess.run([python, "-c", code], capture_output=True, text=True, check=False)
        version = tuple(map(int, done.stdout.split()))
        if version[:2] == sys.version_info[:2] and version != sys.version_info[:3]:
            yield python


def test_the_language_on_the_systems_python():
    pythons = list(other_pythons())
    if not pythons:
        pytest.skip("the system has no other Python that can use these packages")
    # Without the standard library, which each interpreter must take from its own home.
    library = os.path.dirname(os.__file__)
    paths = [p for p in sys.path if "-packages" in p or not p.startswith(library)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(os.path.isdir, paths))}
    for python in pythons:
        args = [python, "-S", "-m", "pytest", "-q", "-p", "no:cacheprovider", *TESTS]
        environment["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        done = subprocess.run(args, cwd=ROOT, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-2000:]
