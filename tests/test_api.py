"""The Python API among other libraries: pickle, process pools and NumPy."""

import copy
import inspect
import io
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import fields
from typing import get_args, get_type_hints

import numpy as np
import pytest
from xdsl.printer import Printer

from pbp_dialect.errors import TooLargeError
from pbp_passes.options import OptionError, Options
from pbp_tools import PBPError, PBPWarning, Program, loads
from support import program

COPIES = [lambda value: pickle.loads(pickle.dumps(value)), copy.deepcopy]
LONG = ":: " + "q[1] *= H; q[2] *= Ph(0.1); CNOT(q[1], q[2]);\n" * 120 + "q[3] *= H;"
DEEP = ":: " + "if |q| > 0 then { " * 95 + "q[1] *= H;" + " }" * 95


def everything_in(holder):
    """The IR with its names, attributes and locations."""
    Printer(text := io.StringIO(), print_debuginfo=True).print_op(holder.module)
    return text.getvalue()


@pytest.mark.parametrize("copied", COPIES)
def test_a_large_program_and_its_circuit_are_copied_whole(copied):
    source = loads(LONG, name="long.pbp")
    for original in (source, source.compile(3), program("paper/sum3.pbp").compile(9, basis="cx")):
        twin = copied(original)
        twin.module.verify()
        assert twin.module is not original.module
        assert everything_in(twin) == everything_in(original)
    with pytest.raises(PBPError, match=r"long\.pbp:121:1: error: qubit out of range"):
        copied(source).compile(2)


@pytest.mark.parametrize("copied", COPIES)
def test_a_deep_program_is_copied(copied):
    assert copied(loads(DEEP)).compile(1).stats().by_kind == {"h": 1}


@pytest.mark.parametrize("copied", COPIES)
def test_a_copy_keeps_its_entry(copied):
    text = "pbp.program @%s(%s) { pbp.main(%%q) {} }\n"
    source = loads(text % ("f", "a") + text % ("g", "b"), syntax="mlir", entry="g")
    assert copied(source).registers == ["b"]


def test_a_shallow_copy_shares_the_module():
    source = program("paper/pairs.pbp")
    assert copy.copy(source).module is source.module


@pytest.mark.parametrize("copied", COPIES)
def test_a_warning_is_copied(copied):
    with pytest.warns(PBPWarning) as caught:
        loads("decl f(q) { call f(q - [1]); call f(q - [1]); } :: call f(q);").compile(1)
    assert str(copied(caught[0].message)) == str(caught[0].message)


def test_a_process_pool_carries_programs_circuits_results_and_errors():
    source, wrong = program("paper/sum3.pbp"), program("cases/control_touched.foq")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        circuit = pool.submit(source.compile, 33).result()
        assert circuit.qasm3() == source.compile(33).qasm3()
        assert pool.submit(circuit.stats).result() == circuit.stats()
        assert pool.submit(source.verify, circuit).result().ok
        assert pool.submit(wrong.check).result() == wrong.check()
        assert type(pool.submit(source.compile, 33, max_gates=9).exception()) is TooLargeError
        measured = pool.submit(source.compile, 7, basis="cx", uncompute="measure").result()
        assert measured.stats().measurements
        assert source.verify(measured).ok
        refusal = pool.submit(source.compile, 33, basis="cx", ancillas=0, max_gates=9999)
        assert "ancillas=" in refusal.exception().notes[-1].message
        error = pool.submit(wrong.compile, 5).exception()
    with pytest.raises(PBPError) as here:
        wrong.compile(5)
    assert error.notes
    assert (str(error), vars(error)) == (str(here.value), vars(here.value))


@pytest.mark.parametrize("number", [np.int64, np.uint8, np.array])
def test_every_integer_may_be_numpys(number):
    source = program("paper/pairs.pbp")
    circuit = source.compile(number(13), max_gates=number(200))
    assert circuit.qasm3() == source.compile([number(13)]).qasm3() == source.compile(13).qasm3()
    assert source.compile(13, ancillas=number(2)).stats().ancillas <= 2
    assert source.check(number(5)).time == 3
    assert source.run("110", number(3)) == {"111": 1}
    assert source.verify(circuit, seed=number(7)) == source.verify(circuit, seed=7)
    assert circuit.draw(width=number(60)) == circuit.draw(width=60)
    with pytest.raises(TooLargeError, match="max-gates=5"):
        source.compile(13, max_gates=number(5))


@pytest.mark.parametrize(
    "n", [True, np.True_, 3.0, np.array(3.0), np.ones((1, 1), int), "3", b"3", [], -1, [None]]
)
def test_what_is_no_size(n):
    with pytest.raises(OptionError, match="whole number"):
        program("paper/pairs.pbp").compile(n)


def test_the_keywords_of_compile_are_the_options():
    keywords = inspect.signature(Program.compile).parameters
    assert list(keywords)[1:] == [option.name for option in fields(Options)]
    hints = get_type_hints(Program.compile)
    for option in fields(Options):
        assert keywords[option.name].default == option.default
        if choices := option.metadata.get("choices"):
            assert get_args(hints[option.name]) == tuple(choices)
