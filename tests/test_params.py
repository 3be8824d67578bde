"""The values of parameters, from the command line, from files and from Python."""

from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pbp_dialect.pbp.data import levels
from pbp_passes.options import OptionError
from pbp_tools import PBPError, PBPWarning
from pbp_tools.frontend.source import Source
from pbp_tools.params import defined
from pbp_tools.params.dimacs import Clauses
from pbp_tools.params.numbers import NotNumericError, value_of


def exactly(value):
    """With its types, since 3 == Fraction(3)."""
    return [exactly(entry) for entry in value] if type(value) is tuple else (type(value), value)


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, name="t.csv"):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / name.partition(":")[0]).write_bytes(data)
        return defined([f"t=@{name}"])["t"]

    return run


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("5", 5),
        (" −5 ", -5),
        ("007", 7),
        ("3.0", 3),
        ("1e30", 10**30),
        ("0.1", F(1, 10)),
        ("-.25e-2", F(-1, 400)),
        ("0.30000000000000000000001", F(3 * 10**22 + 1, 10**23)),
        ("-2/6", F(-1, 3)),
        ("-0xFF", -255),
        ("0b1_01", 5),
        (str(2**2048 + 1), 2**2048 + 1),
        ("[3,1,4]", (3, 1, 4)),
        ("[ 3, 0.5, 0x10, ]", (3, F(1, 2), 16)),
        ("[3 1. 4]", (3, 1, 4)),
        ("[7]", (7,)),
        ("[]", ()),
        ("[[1, -2], [], [0.5],]", ((1, -2), (), (F(1, 2),))),
        ("[[1 2]\n [3 4]]", ((1, 2), (3, 4))),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_definition(text, value):
    assert exactly(defined(["k=1", f"k={text}"])["k"]) == exactly(value)


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ("k", "-D takes NAME=NUMBER"),
        ("=5", "-D takes"),
        ("k=", "expected a number, not ''"),
        ("k=@", "the name of a file"),
        ("k=pi/4", "do arithmetic in the program"),
        ("k=3,1,4", "square brackets"),
        ("k=table.csv", "put @ before"),
        ("k=[3,", "a shell splits words"),
        ("k=[3,,4]", "entry 2 of 3"),
        ("k=[[1],[2,x]]", "entry 2 of 2: entry 2 of 2: expected a number"),
        ("k=[[1],2]", "numbers or tables, but not both"),
        ("k=[[1],,[2]]", "entry 2 of"),
        ("k=[[1],[2]", "no closing"),
        ("k=[1]]", "goes on after"),
        ("k=" + "[" * 5000 + "]" * 5000, "nested deeper"),
        ("k=1/0", "expected a number"),
        ("k=nan", "expected a number"),
        ("k=1e999999999", "exponent"),
        ("k=" + "9" * 10_001, "at most 10,000 characters"),
    ],
    ids=lambda value: value[:20],
)
def test_a_wrong_definition(definition, message):
    with pytest.raises(OptionError, match=message):
        defined([definition])


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (0.1, F(1, 10)),
        (1e23, 10**23),
        (np.array([1e23, 2.0**53]), (10**23, 2**53)),
        (np.float32(1e20), 10**20),
        (np.array([b"12", b"0xff"]), (12, 255)),
        (np.array(b"12"), 12),
        (np.array(["12", "0.5"]), (12, F(1, 2))),
        (np.frombuffer(b"AB", np.uint8), (65, 66)),
        (np.float32(0.1), F(1, 10)),
        (np.array(7), 7),
        (np.array(0.1), F(1, 10)),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (True, 1),
        (Decimal("1.50"), F(3, 2)),
        ([F(4, 2), F(1, 3), "0xf", np.int8(-3)], (2, F(1, 3), 15, -3)),
        (range(3), (0, 1, 2)),
        (b"AB", (65, 66)),
        (np.array([0.1, 2], np.float32), (F(1, 10), 2)),
        (np.array([True, False]), (1, 0)),
        (np.array([0.5 + 0j]), (F(1, 2),)),
        (np.array([2**100, 1]), (2**100, 1)),
        (np.eye(2), ((1, 0), (0, 1))),
        (np.eye(2).view(np.matrix), ((1, 0), (0, 1))),
        ([(1, 2), np.array([0.5]), []], ((1, 2), (F(1, 2),), ())),
        (np.ones((1, 1, 2)), (((1, 1),),)),
    ],
)
def test_a_value_from_python(given, value):
    assert exactly(value_of(given)) == exactly(value)


@pytest.mark.parametrize(
    "given",
    [
        None,
        float("inf"),
        [np.nan],
        1j,
        {1, 2},
        {0: 1},
        [1, [2]],
        np.array([b"north"]),
        np.array([1], "timedelta64[s]"),
        np.array(["2024-01-28"], "datetime64[D]"),
        np.zeros(2, "i4,f4"),
        np.ma.masked_array([1, 2], [0, 1]),
        len,
    ],
)
def test_what_is_no_value(given):
    with pytest.raises(NotNumericError):
        value_of(given)


TABLE = (3, -1, F(1, 4), 1234)


@pytest.mark.parametrize(
    "content",
    [
        "3\n-1\n0.25\n1234",
        "3,-1,0.25,1234\n",
        "3 -1  0.25 1234\n",
        "[3, -1,\n 0.25, 1234]\n",
        "\ufeffvalue\r\n3\r\n-1\r\n\r\n0.25\r\n1234\r\n\r\n",
        "3\t-1\t0.25\t1234\r\n".encode("utf-16"),
        "Größe in µm\r3\r-1\r0.25\r1234\r".encode("cp1252"),
        "3;-1;0,25;1234;\n;;;;\n",
        "3;-1;0,25;1.234\n",
        "3;−1;0,25;1\u00a0234\n",
        "3;-1;0.25;1234\n",
        "Wert\n3\n-1\n0,25\n1234\n",
        "sep=;\n3\n-1\n0,25\n1234\n",
        '"3"\n"-1"\n"0,25"\n"1234"\n',
        '3\n-1\n0.25\n"1,234"\n',
        "Column 1\n3.0\n-1.0\n2.5E-01\n1.234E+03\n",
        'Report, May\n""\n# exported: 2024-01-28\nvalue\n3\n-1\n0.25\n1234\n',
        ",,\n,value,\n,3,\n,-1,\n,,\n,0.25,\n,1234,\n",
        "a,b,c,d\n3,-1,0.25,1234\n",
        "values,3,-1,0.25,1234\n",
        "name,value\nx,3\ny,-1\nz,0.25\nw,1234\n",
        "Report,\nname,value\n,kg\nx,3\ny,-1\nz,0.25\nw,1234\n",
        "name,value\nx\ty,3\ny,-1\nz,0.25\nw,1234\n",
        "Report,,,,\nvalues,3,-1,0.25,1234\n",
        "s;T;u\n9;3;9\n9;-1;9\n9;0,25;9\n9;1234;9\n",
        "index,value\n1,3\n2,-1\n3,0.25\n4,1234\n",
        ",0\n0,3\n1,-1\n2,0.25\n3,1234\n",
    ],
)
def test_files_as_spreadsheets_save_them(content, read):
    assert exactly(read(content)) == exactly(TABLE)


@pytest.mark.parametrize(
    ("name", "content", "value"),
    [
        ("t.csv", "7\n", (7,)),
        ("t.txt", "0xff\n", 255),
        ("t.txt", "0xff\n0b11\n", (255, 3)),
        ("t.csv", "TRUE\nFALSE\n", (1, 0)),
        ("t.csv", "1,234;2,5\n", (F(617, 500), F(5, 2))),
        ("t.csv", "i,j,k\n1,5,7\n", (1, 5, 7)),
        ("t.csv", "1.234\n", (F(617, 500),)),
        ("t.csv:2", "1,5\n2,7\n", (5, 7)),
        ("t.csv:My Angle", "x,my angle\n1,5\n2,7\n", (5, 7)),
        ("t.JSON", "\ufeff[3, -1, 0.25, 1234]", TABLE),
        ("t.json", '{"s": 1, "t": [3, -1, 25e-2, "0x4d2"]}', TABLE),
        ("t.json:s", '{"s": 0.1, "t": 2}', F(1, 10)),
        ("t.json", '{"only": [[true], [2, 3]]}', ((1,), (2, 3))),
        ("t.txt", "[[1, 2],\n [3]]\n", ((1, 2), (3,))),
    ],
)
def test_other_files(name, content, value, read):
    assert exactly(read(content, name)) == exactly(value)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.csv", "", "is empty"),
        ("t.csv", "value\n", "holds no numbers"),
        ("t.csv", "1O\n2\n", ":1:1: error: expected a number, not '1O'"),
        ("t.csv", "NaN\n2\n", ":1:1: error: expected a number"),
        ("t.csv", "#N/A\n2\n", ":1:1: error: expected a number"),
        ("t.csv", "pi/4\n2\n", "arithmetic"),
        ("t.csv", "value\nabout 3\n2\n", ":2:1: error: expected a number, not 'about 3'"),
        ("t.csv", "3, 1, 5%\n", ":1:7: error: expected a number"),
        ("t.csv", "3,,4\n", ":1:3: error: an entry is missing"),
        ("t.csv", 'value\n""\n4\n', ":2:1: error: an entry is missing"),
        ("t.csv", "s,t\n1,2\n3,\n", ":3:3: error: an entry is missing"),
        ("t.csv", "name,value\nnorth,\neast,3\n", ":2:7: error: an entry is missing"),
        ("t.csv", "north,\nwest,\neast,3\n", ":1:7: error: an entry is missing"),
        ("t.csv", "name;value\nnorth;open\neast;3\n", ":2:7: error: expected a number, not 'open'"),
        ("t.csv", "0,5\n1,25\n", "(?s)2 rows and 2 columns.*t=@t.csv:2.*decimal commas"),
        ("t.csv", "index,value\n0,5\n7,2\n", "t=@t.csv:value"),
        ("t.csv", "a,1\nb,2\nTotal,3\n", ":3:1: error: this row sums up"),
        ("t.csv", "3;1.234\n", "could mean 1234 or the decimal 1.234"),
        ("t.csv", '3\n"1,234"\n', "could mean 1234 or the decimal 1.234"),
        ("t.txt", "value\n1,234\n2,500\n", "could mean 1234"),
        ("t.csv", "0,5;1,234.5\n", "other numbers here have ','"),
        ("t.csv:valeu", "x,value\n1,2\n", "did you mean 'value'"),
        ("t.csv:3", "1,2\n", "from 1 to 2"),
        ("t.xlsx", b"PK\3\4\x14\0\6\0" + bytes(range(256)), "save a workbook as CSV"),
        ("t.json", "[1, 2,]", ":1:7: error: this is not JSON: no comma"),
        ("t.json", "[1, null]", "entry 2 of 2"),
        ("t.json", "[[1, 2], 3]", "numbers or tables"),
        ("t.csv", 't\n3.0\n1.0\n""\n', ":4:1: error: an entry is missing"),
        ("t.csv", "t\n3\n#NV\n4\n", ":3:1: error: expected a number, not '#NV'"),
        ("t.csv", "t\n#ЗНАЧ!\n4\n", ":2:1: error: expected a number"),
        ("t.csv", "t,u\n3,1\n#NV,2\n", ":3:1: error: expected a number"),
        ("t.csv", "name,t\nnorth,-\neast,3\n", ":2:7: error: expected a number"),
        ("t.csv", "t\n(n/a)\n3\n", ":2:1: error: expected a number"),
        ("t.csv", "t\n3\n#####\n", ":3:1: error: expected a number"),
        ("t.csv", "t\nErr:502\n1\n4\n", ":2:1: error: expected a number, not 'Err:502'"),
        ("t.csv", "t\r\n0,5\r\n", ":2:1: error: 0,5 could be one number or 2"),
        ("t.csv", "t\n1 234\n999\n", ":2:3: error: this row has 2 cells, under 1 heading"),
        ("t.csv", "t,note\n1,234,ok\n5,ok\n", ":2:7: error: this row has 3 cells"),
        ("t.csv", 't,note\n3,"open\n1,ok\n', ":2:3: error: a quoted cell"),
        ("t.csv", 't,size\n3,"5 in\n1,"6 in\n', ":2:3: error: a quoted cell"),
        ("t.csv", 'note,t\n"a\nb",1\n"c\nd",x\n', ":5:4: error: expected a number"),
        ("t.json", '{"a": 1, "b": 2}', "no member 't'"),
        ("t.json", '{"t": 1, "t": 2}', "twice"),
        ("t.json", "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_a_file_that_could_be_misread_is_refused(name, content, message, read):
    with pytest.raises(PBPError, match=message):
        read(content, name)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        't,note\r\n3,"checked on\n12, twice"\r\n1,ok\r\n4,ok\r\n',
        't,note\n3,"a ""b""\n\n# c; 5"\n1,5" nail\n4,hello, world\n',
        't,"gain\n(dB)"\r\n3,7\r\n1,8\r\n4,9\r\n',
        "name,t\r\n#1,3\r\n#2,1\r\nother,4\r\n",
        "name,t\n#1,3\n#2,1\n#3,4\n",
        '# he said, "no\nt\n3\n#later\n1\n4\n',
        "name,value\n,3\n,1\n,4\n",
        "Details,Values\nname,value\nnorth,3\neast,1\nsouth,4\n",
        'name,value\n"90 ℃, 31 µm, 70 ㎡, № 70",3\neast,1\nsouth,4\n',
        "time,t\n[s],[1/s]\n7,3\n8,1\n9,4\n",
        "t\n%\n3\n1\n4\n",
        "t\n3,1,4\n",
        "q1,3,1,4\n",
        "name,a,b,c,note\nweek 1,3,1,4,\n",
        "name,t\n,-\nnorth,3\neast,1\nsouth,4\n",
        "name,value\n„north,3\n“east”,1\nsouth,4\n",
        "name,value\n“north, far”,“3”\neast,1\nsouth,4\n",
    ],
)
def test_ordinary_sheets_need_no_warning(content, read):
    assert read(content) == (3, 1, 4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("space", "\u202f\u00a0\u2009")
def test_a_fixed_space_is_a_mark_between_thousands(space, read):
    assert read(f"t\r\n1{space}234\r\n999\r\n") == (1234, 999)
    assert read(f"3{space}100{space}200{space}5\n") == (3, 100, 200, 5)


@pytest.mark.parametrize(
    ("name", "content", "value", "message"),
    [
        ("t.csv", "0011\n0101\n0001\n", (11, 101, 1), ":1:1: 0011 is read as the decimal 11"),
        ("t.json", '["0001", "0011"]', (1, 11), "t.json: 0011 is read as the decimal 11"),
        ("t.csv", "name,2024\na,3\nc,1\n", (3, 1), ":1:1: this row is taken as a heading"),
        ("t.csv", "city,2024\na,3\nc,1\n", (2024, 3, 1), ":1:1: the first row is taken as an"),
        ("t.csv", "0\n3\n1\n", (0, 3, 1), ":1:1: the first row is taken as an entry"),
        ("t.csv", "t\nkg\n3\n1\n", (3, 1), ":2:1: this row is taken as a heading"),
        ("t.csv", "a,b\nOrt,Wert\nx,3\ny,1\n", (3, 1), ":2:1: this row is taken as a heading"),
        ("t.csv", "a,t\n#x,3\ny,1\n", (3, 1), ":2:1: this line is taken as a row"),
        ("t.csv", "a,t\n# x,3\ny,1\n", (1,), ":2:1: this line is taken as a comment"),
        ("t.csv", "x,gain\n3,\n1,\n", (3, 1), ":1:3: the column 'gain' is empty, so 'x' is"),
        ("t.txt", "t = 3, 1, 4\n", (1, 4), ":1:1: 't = 3' is taken as a label"),
        ("t.csv", "gains:3,1\n", (1,), ":1:1: 'gains:3' is taken as a label"),
        ("t.csv", "a,b,c\n,1,4\n", (1, 4), ":2:1: the column 'a' is empty"),
        ("t.csv", "a,b,c\n3,1,\n", (3, 1), ":2:5: the column 'c' is empty"),
        ("t.csv", "a,b,Total\n3,1,4\n", (3, 1, 4), ":2:5: the column 'Total' is taken as an"),
        ("t.csv", "t\n1,200,300\n", (1, 200, 300), ":2:1: 1,200,300 could be one number or 3"),
    ],
)
def test_of_two_readings_a_warning_names_the_one_taken(name, content, value, message, read):
    with pytest.warns(PBPWarning, match=message):
        assert read(content, name) == value


CLAUSES = ((1, -3), (2, 3, -1), (-2,))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["t.cnf", "t.txt"])
@pytest.mark.parametrize(
    "content",
    [
        "p cnf 3 3\n1 -3 0\n2 3 -1 0\n-2 0\n",
        "c made by hand\nc\np cnf 3  3 \n 1 -3 0\n2 3 -1 0\n-2 0\n%\n0\n\n",
        "\ufeffp\tcnf\t3\t3\r\n1\t-3\t0\r\n\r\n2 3 -1 0\r\n-2 0",
        "p cnf 3 3\n1\n-3 0 2 3\nc in between 4 0\n-1\n0 -2 0 c the last\n",
        "p cnf 3 3\n+1 -3 0\n2 3 -1 0\n-2\n",
        "P CNF 3 3\n1 −3 0\n2 3 -1 0\n-2 0\n0\n",
    ],
)
def test_dimacs_as_it_is_found(content, name, read):
    assert read(content, name) == CLAUSES


@pytest.mark.parametrize(
    ("content", "value", "message"),
    [
        ("p cnf 3 2\n1 -3 0\n", ((1, -3),), ":1:9: the header announces 2 clauses, but .* has 1"),
        ("p cnf 2 1\n1 -3 0\n", ((1, -3),), ":2:3: the header announces 2 variables"),
        ("1 -3 0\n", ((1, -3),), ":1:1: the line 'p cnf VARIABLES CLAUSES' is missing"),
        ("p cnf 1 2\n1 0\n0\n", ((1,), ()), ":3:1: this clause is empty"),
    ],
)
def test_doubtful_dimacs_gets_a_warning(content, value, message, read):
    with pytest.warns(PBPWarning, match=message):
        assert read(content, "t.cnf") == value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("c nothing\n", "holds no clauses"),
        ("p cnf 3\n1 0\n", ":1:1: error: expected 'p cnf VARIABLES CLAUSES'"),
        ("p wcnf 3 1\n5 1 0\n", "weights"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n1 0\n", ":3:1: error: the line 'p cnf' must come once"),
        ("p cnf 3 1\nx1 2 0\n", ":2:1: error: expected a literal, not 'x1'"),
        ("p cnf 3 1\n1 2.0 0\n", ":2:3: error: expected a literal"),
        ("p cnf 3 2\n1 2\n-3 1\n", ":2:1: error: this clause has no closing 0"),
        ("p cnf 3 2\n1 0\n%\n2 0\n", ":4:1: error: the formula goes on after"),
    ],
)
def test_faulty_dimacs_is_refused(content, message, read):
    with pytest.raises(PBPError, match=message):
        read(content, "t.cnf")


def test_a_number_that_a_spreadsheet_cut_short_is_pointed_out(read):
    with pytest.warns(PBPWarning, match=r"t\.csv:2:1: a spreadsheet may have rounded"):
        assert read("1\n1.23457E+15\n") == (1, 123457 * 10**10)


def test_a_json_object_defines_several(tmp_path):
    (path := tmp_path / "all.json").write_text('{"k": 5, "data": [3, 0.1]}')
    assert defined([f"@{path}", "k=6"]) == {"k": 6, "data": (3, F(1, 10))}


def test_a_long_table(read):
    table = tuple(F(k * k % 1009, 8) for k in range(65_536))
    assert read("Wert\n" + "\n".join(str(float(k)).replace(".", ",") for k in table)) == table


PIECES = [*'01,;.\t\n\n" -#[]{}e', "234", "t", "sep=", "p cnf ", "x", "\0", "²", "٣"]


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(PIECES), max_size=14),
    st.sampled_from(["t.csv", "t.json", "t.cnf", "t"]),
)
def test_any_text_gives_numbers_or_an_error_of_ours(pieces, name):
    try:
        value = defined([f"t=@{name}"], lambda _: Source.of_text(name, "".join(pieces)))["t"]
    except PBPError:
        return
    assert {type(entry) for level in levels(value) for entry in level} <= {int, F, tuple, Clauses}
