"""Input as people write it, and input that is wrong."""
import json
import os
import pty
import random
import resource
import subprocess

import jsonschema
import pytest

from harness import EXAMPLES, FLUXES, ORDERS, final_bytes, riemann, unsanitized

try:
    import tomllib
except ImportError:
    import tomli as tomllib

SOD = 'initial = "sod"\nmesh.cells = 20\n'
CLEAN = """# Schéma
[initial]
name = "riemann"
left = { density = 1.0, velocity = [0.5], pressure = 1.0 }
right = { density = 0.125, velocity = [0.0], pressure = 0.1 }
[gas]
gamma = 1.6666666666666667
[mesh]
cells = [40]
[flux]
name = "hllc"
[time]
end = 1.0
"""
STATES = "rho_l,u_l,p_l,rho_r,u_r,p_r\n1.5,0.001,1.0,0.125,-0.25,0.1\n"


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("latin-1"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " \t\n\n"),
        CLEAN.replace("hllc", "HLLC").replace("riemann", "Riemann"),
        CLEAN.replace("[40]", "40").replace("[0.5]", "0.5"),
        CLEAN.replace("1.6666666666666667", '"5/3"').replace("end = 1.0", "end = 1"),
        'flux = "hllc"\n' + CLEAN.replace('[flux]\nname = "hllc"\n', ""),
    ],
    ids=range(12),
)
def test_case_files_as_people_save_them(lab, saved):
    assert final_bytes(lab.run(lab.write("dossier é/my case.toml", saved))) == final_bytes(lab.run(CLEAN))


@pytest.mark.parametrize(
    "saved",
    [
        STATES.encode("utf-8-sig"),
        STATES.encode("utf-16"),
        ("# données\n" + STATES).encode("latin-1"),
        "My states\n\n" + STATES.replace("\n", " \r\n,,,,,\r\n"),
        STATES.upper(),
        STATES.replace(",", ";").replace(".", ","),
        "sep=;\n" + STATES.replace(",", ";"),
        STATES.replace(",", "\t"),
        STATES.replace(",", "   "),
        STATES.replace("0.001", "1.0D-3"),
        'P_R,note,u_r,rho_r,p_l,u_l,rho_l\n0.1,"a, b",-0.25,0.125,1,0.001,1.5',
    ],
    ids=range(11),
)
def test_tables_as_people_save_them(lab, saved):
    assert (lab.flux("hll", lab.write("é t.csv", saved)) == lab.flux("hll", lab.write("clean.csv", STATES))).all()


def test_all_faults_of_a_table_are_named_with_their_lines(lab):
    states = lab.write("s.csv", STATES + "1,0,-1,1,0,1\n1,x,1,1,0,1\n1,0,1,1,0,nan\n")
    result = lab("flux", "godunov", "--states", states, status=2)
    assert all(f"s.csv:{line}:" in result.stderr for line in (3, 4, 5)) and result.stdout == ""
    assert (
        "lacks p_r"
        in lab("flux", "godunov", "--states", lab.write("s.csv", "rho_l,u_l,p_l,rho_r,u_r\n"), status=2).stderr
    )


@pytest.mark.parametrize(
    "line, complaint",
    [
        ("time.clf = 0.4", "did you mean 'cfl'"),
        ("gas.gama = 1.4", "did you mean 'gamma'"),
        ("time.gama = 1.4", "'gamma' belongs in [gas]"),
        ("flux.gama = 1.4", "'gamma' belongs in [gas]"),
        ("gama = 1.4", "'gamma' belongs in [gas]"),
        ("[tiem]", "did you mean 'time'"),
        ("flux = 'godunow'", "did you mean 'godunov'"),
        ("flux = { name = 'vfv', epsilom = 1 }", "did you mean 'epsilon'"),
        ("flux = { name = 'vfv', viscosity = 'ful' }", "did you mean 'full'"),
        ("boundary.all = 'wal'", "did you mean 'wall'"),
        ("boundary.x_low = 'wall'", "did you mean 'x_lower'"),
        ("output = { name = 'csv', evry = 1 }", "did you mean 'every'"),
        ("time.cfl = 'fast'", "must be a number"),
        ("time.cfl = 0", "greater than 0"),
        ("time.end = -1", "at least 0"),
        ("gas.gamma = 1", "greater than 1"),
        ("gas.gamma = nan", "finite"),
        ("time.end = inf", "finite"),
        ("gas.gamma = '1/0'", "finite"),
        ("mesh.upper = [0]", "must exceed"),
        ("mesh.lower = [0, 0]", "one number per axis"),
        ("time = 3", "must be a table"),
        ("time = { cfl = 0.5, step = 0.1 }", "not both"),
        ("time.step = 1e-300", "max_steps"),
        ("output.every = 1e-12", "limit"),
        ("boundary.x_lower = 'periodic'", "partner"),
        ("output = ['csv', 'csv']", "both write"),
        ("time.end = 2020-01-01", "date"),
        ("source = { name = 'gravity', acceleration = [0, 1] }", "one number per axis"),
        ("plugin_path = 'nowhere'", "No such file"),
        ("time.cfl = .5", "write: time.cfl = 0.5"),
        ("time.end = 5.", "write: time.end = 5.0"),
        ("gas.gamma = 5/3", 'write: gas.gamma = "5/3"'),
        ("time.end = 1.0D-3", "write: time.end = 1.0e-3"),
        ("time.cfl = 0,5", "write: time.cfl = 0.5"),
        ("flux = hllc", 'write: flux = "hllc"'),
        ("flux = “hllc”", 'write: flux = "hllc"'),
        ("solver.positivity = True", "= true"),
        ("mesh.cells = 30", "duplicate key"),
    ],
)
def test_a_mistake_is_named_with_its_place_before_anything_is_written(lab, line, complaint):
    message = lab.fails(SOD + line, out="out")
    assert "input.toml:3:" in message and complaint in message and "mistakes" not in message
    assert not (lab.folder / "out").exists()


@pytest.mark.parametrize(
    "cells, complaint",
    [
        ("[100.5]", "must be an integer"),
        ("1e3", "write 1000"),
        ("[]", "1, 2 or 3"),
        ("[1, 1, 1, 1]", "1, 2 or 3"),
        ("[0]", "at least 1"),
        ("[4294967296, 4294967296]", "of memory"),
        ("[100000, 100000, 1000]", "TB of memory"),
    ],
)
def test_impossible_meshes(lab, cells, complaint):
    message = lab.fails(f"initial = 'sod'\n[mesh]\ncells = {cells}")
    assert "input.toml:3:" in message and complaint in message


@pytest.mark.parametrize(
    "formula, complaint",
    [
        ("1 + q", '"q"'),
        ("1,5", "decimals"),
        ("x = 1", "=="),
        ("x**2", "x^2"),
        ("2 x", "needs *"),
        ("y", "mesh is 1D"),
        ("x - 0.5", "negative"),
        ("sqrt(-1)", "nan"),
        ("(" * 300 + "1" + ")" * 300, "limit of 200"),
        ("1+" * 6000 + "1", "limit of 10000"),
    ],
    ids=range(10),
)
def test_faulty_formulas(lab, formula, complaint):
    message = lab.fails(
        f"mesh.cells = 4\ntime.end = 1\n[initial]\nname = 'expression'\npressure = 1\ndensity = '{formula}'"
    )
    assert "input.toml:" in message and complaint in message


@pytest.mark.parametrize(
    "study, complaint",
    [
        ("cells = [32, 16]", "rise"),
        ("cells = [8]\nreference = { kind = 'mesh', cells = 8 }", "finer"),
        ("cells = [8]\nreference = 'mesh'", "missing"),
        ("cells = [8]\nerrors = ['densty']", "did you mean 'density'"),
        ("cells = [8]\nerrors = ['total_mass']", "diagnostics"),
        ("cells = [8]\nfluxes = ['hll', 'HLL']", "two schemes"),
        ("cells = [8]\nscheme = [{ flx = 'hll' }]", "did you mean 'flux'"),
        ("cells = [8]\npublished = 'none.csv'", "No such file"),
        ("cells = [8]\nscheme = [{ initial = 'shu_osher' }]", "no exact solution"),
        ("cels = [8]", "did you mean 'cells'"),
        ("cells = [8]\nreference = { cells = 1000000000000000 }", "limits"),
        ("cells = [8]\naspect = [1, 1, 1, 1]", "1, 2 or 3"),
    ],
)
def test_faulty_studies(lab, study, complaint):
    assert complaint in lab.fails(f"initial = 'sod'\n[study]\n{study}", verb="study")


def test_all_mistakes_come_at_once_in_the_files_order(lab):
    message = lab.fails(
        riemann((-1, 0, 1), (1, [0, 0, 0, 0], 1)) + "[mesh]\ncells = [10.5]\n[time]\nclf = .4\n[flux]\nname = 'hlcc'"
    )
    places = [line.partition("input.toml:")[2].split(": ")[0] for line in message.splitlines()[1:]]
    assert places == ["1:40", "1:84", "3:10", "5:1", "5:7", "7:1"]


def test_accents_in_a_legacy_code_page_are_not_guessed(lab):
    assert "save it as UTF-8" in lab.fails(lab.write("c.toml", (SOD + "plugin_path = 'é'").encode("latin-1")))


@pytest.mark.parametrize(
    "setting, complaint",
    [
        ("time.clf=1", "--set time.clf=1: unknown key"),
        ("cfl", "KEY=VALUE"),
        ("=1", "KEY=VALUE"),
        ("time.cfl=.5", "write 0.5"),
        ("mesh.cells=[8,", "must be an integer"),
    ],
)
def test_faulty_settings(lab, setting, complaint):
    assert complaint in lab.fails(SOD, setting)


@pytest.mark.parametrize(
    "words, complaint",
    [
        ([], "give a command"),
        (["rnu"], "did you mean 'run'"),
        (["run"], "required"),
        (["run", "none.toml"], "No such file"),
        (["run", "."], "Is a directory"),
        (["run", "a", "--threads", "0"], "--threads"),
        (["report", "."], "study.json"),
    ],
)
def test_faulty_command_lines(lab, words, complaint):
    assert complaint in lab(*words, status=2).stderr


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


@unsanitized
@pytest.mark.parametrize(
    "case, complaint",
    [
        ("initial = 'sod'\nmesh.cells = [8000, 8000]", "GB of memory"),
        ("# " + "x" * (5 << 20), "limit of 4 MiB"),
        ("a = " + "[" * 100000, "limit of 32"),
        ("a." * 100000 + "a = 1", "limit of 32"),
        ("a = " + "{b=" * 100000, "limit of 32"),
        ("".join(f"k{i} = 1\n" for i in range(200000)), "limit of 10000"),
        (b"\0" * 100, "not a text file"),
        ("initial = 'sod'\nstudy.cells = " + str(list(range(1, 100000))), "limit"),
    ],
    ids=range(8),
)
def test_oversized_input_is_refused_under_caps_on_memory_and_time(lab, case, complaint):
    verb = "study" if "study" in str(case[:40]) else "run"
    assert complaint in lab.fails(lab.write("big.toml", case), verb=verb, preexec_fn=capped)


def test_relative_paths_are_relative_to_the_file(lab):
    lab.write("a b/é.csv", "x,density,velocity_x,pressure\n0.5,7,0,1\n")
    case = lab.write("a b/cases/c.toml", "initial = { name = 'file', path = '../é.csv' }\nmesh.cells = 2\ntime.end = 0")
    assert list(lab.run(case).final().density) == [7, 7]
    assert list(lab.run(case, "initial.path=a b/é.csv").final().density) == [7, 7]


@pytest.mark.parametrize("seed", range(20))
def test_the_resolved_case_repeats_the_run(lab, seed):
    numbers = random.Random(seed)
    dimension = numbers.randint(1, 3)
    sides = [
        (numbers.uniform(0.5, 2), [numbers.uniform(-0.3, 0.3) for _ in range(dimension)], numbers.uniform(0.5, 2))
        for _ in "lr"
    ]
    settings = [
        f"mesh.cells={[numbers.randint(1, 12) for _ in range(dimension)]}",
        f"flux={numbers.choice(FLUXES)}",
        f"gas.gamma={numbers.uniform(1.1, 2)}",
        f"time.end={numbers.uniform(0, 0.3)}",
        f"output.every={numbers.uniform(0.05, 0.2)}",
        f"boundary.x={numbers.choice(['wall', 'periodic', 'exact'])}",
        *numbers.choice(list(ORDERS.values())),
    ]
    first = lab.run(riemann(*sides), *settings)
    second = lab.run(first.folder / "case.toml")
    assert final_bytes(second) == final_bytes(first)
    assert (second.folder / "case.toml").read_text() == (first.folder / "case.toml").read_text()


@pytest.mark.parametrize(
    "case", ["initial = 'contact'\nmesh.cells = 300", "initial = 'four_contacts'\nmesh.cells = [300, 10]"]
)
def test_a_dry_run_prints_the_case_and_estimates(lab, case):
    output = lab("run", lab.write("c.toml", case), "--dry-run").stdout
    assert [path.name for path in lab.folder.iterdir()] == ["c.toml"] and "of memory" in output
    assert int(output.split()[2]) == pytest.approx(lab.run(output).summary["steps"], rel=0.15)


def test_the_schema_accepts_the_examples_and_refuses_mistakes(lab):
    schema = json.loads(lab("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for path in EXAMPLES.rglob("*.toml"):
        assert validator.is_valid(tomllib.loads(path.read_text())) == (path.parent.name != "plugin"), path
    validator.validate(tomllib.loads((lab.run(CLEAN).folder / "case.toml").read_text()))
    for line in ("time.clf = 1", "flux = 'godunow'", "flux = { name = 'hll', epsilon = 1 }", "gas.gamma = 1"):
        assert not validator.is_valid(tomllib.loads(SOD + line))


def test_progress_shows_on_a_terminal_only(lab):
    case = lab.write("c.toml", "initial = 'sod'\nmesh.cells = 8\ntime = { step = 1e-9, end = 0.09 }")
    ours, theirs = pty.openpty()
    process = subprocess.Popen(lab.command("run", case), cwd=lab.folder, stderr=theirs)
    os.close(theirs)
    shown = b""
    while b"left" not in shown:
        shown += os.read(ours, 200)
    process.kill()
    process.wait()
    assert b"%" in shown and lab("run", lab.write("d.toml", SOD)).stderr == ""


def test_a_setting_refines_a_shorthand(lab):
    resolved = lab(
        "run", lab.write("c.toml", SOD + "boundary = 'wall'"), "--dry-run", "--set", "boundary.x_upper=exact"
    )
    assert 'x_lower = { name = "wall" }\nx_upper = { name = "exact" }' in resolved.stdout


def test_only_the_initial_condition_and_the_cells_are_required(lab):
    assert lab.run(riemann((1, 0, 1), (2, 0, 3)) + "mesh.cells = 10").summary["time"] == 0.2
