import os

import pytest

from pbp_tools.cli import main, opt

# QDK would report its use over the network.
os.environ["QDK_PYTHON_TELEMETRY"] = "none"


@pytest.fixture
def call(capsys):
    """Runs a command in this process, and gives its status, output and errors."""

    def run(name, *args):
        try:
            status = {"pbp": main, "pbp-opt": opt}[name].main([str(arg) for arg in args])
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run
