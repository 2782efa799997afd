import io
import json
import struct
import zlib

import numpy as np
import pytest
from pypower.case30 import case30
from scipy.io import savemat

import dermviz
from dermviz.formats.grid import import_case
from dermviz.formats.matpower import case_from_text
from dermviz.model.caps import LOCAL, PAGE
from tests.formats.samples import CASE, fleet_of, read_one, refusal, said

NEXT_LINE = CASE.count("\n") + 1


def test_a_small_case_gives_the_answer_worked_by_hand():
    imported = read_one(CASE, "small.m")
    assert fleet_of(imported) == [["G1", 0.1, 10, 5, 10, 150], ["G5", 0.05, 12, 7, 20, 250]]
    assert dermviz.optimum(imported.scenario).price == pytest.approx(74 / 3)
    assert imported.scenario.name == "small"
    assert "Losses, reactive power" in imported.scenario.description


def test_public_cases_converge_to_their_answers(cases):
    answers = json.loads((cases / "matpower" / "expected.json").read_text())
    solvable = {name: answer for name, answer in answers.items() if answer["cost"] is not None}
    assert len(solvable) == len(answers) - 2
    for name, answer in solvable.items():
        scenario = read_one((cases / "matpower" / name).read_bytes(), name, caps=PAGE).scenario
        run = dermviz.simulate(scenario)
        assert len(scenario.units) == answer["units"], name
        assert scenario.demand == pytest.approx(answer["demand"], abs=1e-9), name
        assert run.optimum.cost == pytest.approx(answer["cost"], rel=1e-8), name
        assert run.optimum.price == pytest.approx(answer["price"], abs=1e-6), name
        assert run.status == "converged", name
        assert run.cost == pytest.approx(answer["cost"], rel=1e-6), name
        assert run.limit_violation <= 0.01, name


@pytest.mark.parametrize(
    ("name", "cause"), [("case4gs.m", "no generator costs"), ("case10ba.m", "12.368 MW is outside")]
)
def test_public_cases_without_an_answer_say_why(cases, name, cause):
    assert cause in refusal((cases / "matpower" / name).read_bytes(), name)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (";\n", "\n"),
        (";\n", "; % it's a ] comment\n"),
        ("\n", "\r\n"),
        (" 0 ", ", 0, "),
        ("1 3 50", "1 3 ... the load ]\n 50"),
        ("1 3 50", "1 3 100/2"),
        ("1 3 50", "1 3 60 - 10"),
        ("1 3 50", "1 3 (20 +30)"),
        ("1 3 50", "1 3 5d1"),
        ("230", "135/sqrt(3)"),
        ("mpc.gen = [", "%{\nmpc.bus = [];\n %{\n %}\nstill ( a comment\n%}\nmpc.gen = ["),
        ("mpc.gen = [", "mpc.bus_name = {\n 'A % ]';\n 'it''s; }' \"x\"\n};\nmpc.gen = ["),
        ("mpc.baseMVA = 100;", "mpc.baseMVA = 100, if nargin > 0, mpc = 1; end"),
        ("mpc", "grid"),
        ("function mpc = small", ""),
        ("function mpc = small", "function [mpc] = small()"),
        ("2 0 0 3 0.1 10 5", "2 0 0 5 0 0 0.1 10 5"),
        ("12 7;", "12 7;\n 2 0 0 3 9 9 9;\n 2 0 0 3 9 9 9;"),
    ],
)
def test_other_spellings_give_the_same_case(old, new):
    clean, other = (read_one(text, "a.m").scenario for text in (CASE, CASE.replace(old, new)))
    assert other.digest() == clean.digest()


def test_version_1_and_a_wrong_extension():
    text = CASE.replace("mpc.", "").replace("mpc", "[baseMVA, bus, gen, branch, areas, gencost]")
    assert read_one(text, "a.txt").scenario.digest() == read_one(CASE, "a.m").scenario.digest()


@pytest.mark.parametrize(
    ("statements", "demand"),
    [
        ("define_constants; mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 2e0;", 100),
        (
            "[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, ...\n P, Q] = idx_bus; pf = 0.85;\n"
            "mpc.bus(:, Q) = mpc.bus(:, P) * sin(acos(pf)); mpc.bus(:, P) = mpc.bus(:, P) * pf;",
            170,
        ),
        ("mpc.bus(:, 3:4) = 0.5 .* mpc.bus(:, 3:4);", 100),
        ("mpc.bus(end, 3) = -2^2 + 2^-1;", 116.5),
        ("mpc.bus(:, 3) = [10 20 30]';", 60),
        ("mpc.bus(mpc.bus(:, PD) > 60, PD) = 60;", 170),
        ("k = find(mpc.bus(:, 2) == 1 | mpc.bus(:, 2) == 2); mpc.bus(k, 3) = 0;", 50),
        ("mpc.bus(:, 3) = mpc.bus(:, 3) * 90 / sum(mpc.bus(:, 3));", 90),
        ("mpc.bus(:, 3) *= 1 + 0.5;", 300),
        ("mpc.bus(end + 1, :) = [9 1 5 0 0 0 1 1 0 230 1 1.1 0.9];", 205),
        ("mpc.bus = [mpc.bus; 9 1 5 zeros(1, 10)]; mpc.bus(4, :) = [];", 200),
        ("fixed = 0;\nif fixed\n mpc.bus(:, 3) = mystery(1);\nend", 200),
        ("if 0, x = 1; elseif 2 > 1, mpc.bus(1, 3) = 0; else mpc.bus(:, 3) = 1; end", 150),
        ("if (true) mpc.bus(1, 3) = 0; end", 150),
        ("for i = 1:size(mpc.bus, 1)\n mpc.bus(i, PD) = 20 * i;\nend", 120),
        ("for i = 1:3, if i == 2, break; end, mpc.bus(i, PD) = 0; end", 150),
        ("old = mpc; mpc.bus(:, 3) = 0; mpc = old;", 200),
        ("b = mpc.bus; b(:, 3) = 0;", 200),
        ("return\nmpc.bus(:, 3) = 0;", 200),
        ("end\nfunction x = other\nmpc.bus(:, 3) = 0;", 200),
        # Not understood, but nowhere near the data that is used.
        ("mpc.bus(:, QD) = mystery(mpc.bus(:, PD));", 200),
        ("mpc.branch(mystery(), [BR_R BR_X]) = 0; mpc.gencost(:, STARTUP) = mystery;", 200),
        ("while mystery, mpc.gen(:, QMAX) = 1; x{2}.y = 3; end", 200),
        ("fprintf('done\\n'); warning off; mpc.userfcn.x = @(a) a';", 200),
        ("mpc.bus(:, 3) = mystery; mpc.bus(:, 3) = 40;", 120),
    ],
)
def test_statements_after_the_matrices(statements, demand):
    assert read_one(CASE + statements, "a.m").scenario.demand == pytest.approx(demand)


@pytest.mark.parametrize(
    "statements",
    [
        "mpc = scale_load(2, mpc);",
        "mpc.bus(:, PD) = mystery(mpc.bus(:, PD));",
        "k = mystery;\nmpc.gen(:, PMAX) = mpc.gen(:, PMAX) * k;",
        "mpc.bus(:, QD) = mystery;\nmpc.bus(:, PD) = mpc.bus(:, QD);",
        "mpc.bus(:, mystery) = 0;",
        "mpc.bus(mystery, :) = [];",
        "mpc.gencost(1, COST) = rand;",
        "if mystery\n mpc.bus(1, 3) = 0;\nend",
        "if mystery, return; end\nmpc.bus(1, 3) = 0;",
        "c = 4; while mystery, mpc.bus(:, c) = 0; c = 3; end",
        "switch 1, case 1, mpc.gen(1, 8) = 0; end",
        "eval('mpc.bus(:, 3) = 0');",
        "x = evalc('mpc.bus(:, 3) = 0');",
        "my_script",
        "load other.mat",
        "mpc.('bus') = 1;",
        "mpc(1).bus = 1;",
        "[a, mpc] = deal(1, 2);",
        "mpc.bus(7) = 0;",
        "mpc.bus(:, 3) = [1 2];",
        "mpc.bus(1, 3) = 2i;",
        "mpc.bus = zeros(1e5, 1e5);",
        "mpc.bus(1e7, 1e7) = 1;",
        "for i = 1:1e7, mpc.bus(1, 3) = i; end",
    ],
)
def test_what_could_change_the_answer_is_refused_with_its_line(statements):
    assert f"Line {NEXT_LINE} is not understood" in refusal(CASE + statements, "a.m", caps=PAGE)


def test_nothing_is_executed(tmp_path):
    marker = tmp_path / "ran"
    read_one(f"{CASE}system('touch {marker}');", "a.m")
    assert not marker.exists()


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("[1 -2]", [[1, -2]]),
        ("[1 - 2, 3-1 +4]", [[-1, 2, 4]]),
        ("[pi (2)]", [[np.pi, 2]]),
        ("2^3^2", [[64]]),
        ("1:2:6", [[1, 3, 5]]),
        ("1:1+2", [[1, 2, 3]]),
        ("[1 2; 3 4]' * [1; 1]", [[4], [6]]),
        ("1./[2 4]", [[0.5, 0.25]]),
        ("round([2.5 -0.5])", [[3, -1]]),
        ("max([1 5; 7 2]) + min(3, [1 9])", [[8, 8]]),
        ("~[0 2] + true", [[2, 1]]),
    ],
)
def test_arithmetic_follows_matlab(expression, value):
    assert case_from_text(f"mpc.bus = {expression};", LOCAL)["bus"].tolist() == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CASE.replace("70 20 0", "70 20"), "Line 6 is not understood (the row has 12 numbers"),
        (CASE.replace("70 20", "7O 20"), "Line 6"),
        (CASE[:-4], 'Line 17: the "[" is never closed'),
        (CASE + "if 1\n", f'Line {NEXT_LINE}: the "if" has no "end"'),
        (CASE + "fix();\nfunction fix()\n mpc.bus(1, 3) = 0;\nend\nend", "middle of the case"),
        (CASE + "%{\n", "block comment is never closed"),
        (CASE + "x = " + "(" * 500, "nested too deeply"),
        (CASE.replace("3 0.1 10 5", "4 1 0.1 10 5"), 'gencost (unit "G1") is a cubic'),
        (CASE.replace("3 0.1 10 5", "3 0.1 10"), "calls for 3 finite numbers"),
        (CASE.replace("0.1 10 5", "-0.1 10 5"), '(unit "G1"): gamma is -0.1'),
        (CASE.replace("5 0 0 Inf", "6 0 0 Inf"), "Row 2 of gen names bus 6"),
        (CASE.replace("2 1 70", "2 1 NaN"), "Row 2 of bus has nan"),
        (CASE.replace("  2 0 0 3 0.1 10 5;\n", ""), "gencost has 1 row for 2 generators"),
        (CASE.split("mpc.gencost")[0], "no generator costs"),
    ],
)
def test_broken_cases_name_the_place(text, cause):
    assert cause in refusal(text, "a.m")


def test_a_demand_rescues_an_overloaded_case():
    text = CASE.replace("2 1 70", "2 1 700")
    assert "830 MW is outside" in refusal(text, "a.m")
    imported = read_one(text, "a.m", demand=300)
    assert imported.scenario.demand == 300
    assert "not the file's 830" in said(imported)


def mat_file(variables, **options):
    savemat(out := io.BytesIO(), variables, **options)
    return out.getvalue()


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("in_a_struct", [False, True])
def test_mat_files_agree_with_their_source(compressed, in_a_struct):
    case = case30() | {"names": np.array(["a", "bc"], dtype=object), "extra": {"deep": {"x": 1}}}
    case["gen"] = case["gen"].astype(np.int16)
    content = mat_file({"mpc": case} if in_a_struct else case, do_compression=compressed)
    found, source = read_one(content, "a.mat").scenario, import_case(case30(), "a").scenario
    assert found.replace(description=source.description) == source
    assert 'left out: "extra"' in found.left_out[0]


def test_mat_files_that_cannot_be_read():
    whole = mat_file({"mpc": case30()})
    assert "7.3" in refusal(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM", "a.mat")
    assert "not version 5 to 7" in refusal(mat_file({"bus": np.eye(2)}, format="4"), "a.mat")
    assert "cut short" in refusal(whole[:-100], "a.mat")
    assert "several cases" in refusal(mat_file({"a": case30(), "b": case30()}), "a.mat")
    bomb = zlib.compress(bytes(PAGE.unpacked_bytes + 1))
    content = whole[:128] + struct.pack("<II", 15, len(bomb)) + bomb
    assert "unpacked size" in refusal(content, "a.mat", caps=PAGE)


def long_case(rows):
    return "mpc.bus = [\n" + "".join(rows) + "];\n"


@pytest.mark.parametrize(
    "odd", ["7 -1 Inf;\n", " 7,-1,Inf % a; b\n", "  \n7 2 - 3 Inf\n", "% 1 2\n7 -1 ...\n Inf;\n"]
)
@pytest.mark.parametrize("at", [0, 9, 1_999, 2_000, 2_499])
def test_a_long_matrix_is_read_the_same_round_an_odd_row(odd, at):
    wanted = [[n, n / 8, -n] for n in range(2_500)]
    rows = ["\t{}\t{}\t{:e};\n".format(*row) for row in wanted]
    rows[at], wanted[at] = odd, [7, -1, np.inf]
    assert case_from_text(long_case(rows), PAGE)["bus"].tolist() == wanted


@pytest.mark.parametrize("at", [0, 9, 2_000, 2_499])
def test_a_short_row_of_a_long_matrix_is_named_by_its_line(at):
    rows = ["1 2;\n" if n == at else "1 2 3;\n" for n in range(2_500)]
    assert (
        f"Line {at + 2} is not understood (the row has 2 numbers where others have 3)"
        in refusal(long_case(rows), "long.m")
    )


def test_rows_that_are_read_together_count_in_full_against_the_cap_on_symbols():
    assert len(case_from_text(long_case(["1;\n"] * 133_000), PAGE)["bus"]) == 133_000
    assert "number of symbols" in refusal(long_case(["1;\n"] * 134_000), "long.m", caps=PAGE)
