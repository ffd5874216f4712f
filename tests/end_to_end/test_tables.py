"""CSV files as people save them, and faulty ones: states for `fluxlab flux`, initial data and published errors."""
import re
import shutil

import h5py
import numpy as np
import pytest

from harness import only_errors

STATES = "rho_l,u_l,p_l,rho_r,u_r,p_r\n1.5,0.001,1.0,0.125,-0.25,0.1\n"
FROM_TABLE = "initial = { name = 'file', path = 'table.csv' }\nmesh.cells = 4\ntime.end = 0"
WITH_PUBLISHED = "initial = 'sod'\n[study]\ncells = [20, 40]\nerrors = 'density'\npublished = 'theirs.csv'\n"


@pytest.mark.parametrize(
    "saved",
    [
        STATES.encode("utf-8-sig"),
        STATES.encode("utf-16"),
        ("# données\n" + STATES).encode("latin-1"),
        "My states\n\n" + STATES.replace("\n", " \r\n,,,,,\r\n"),
        STATES.upper(),
        STATES.replace("_", " "),
        STATES.replace(",", ";").replace(".", ","),
        "sep=;\n" + STATES.replace(",", ";"),
        STATES.replace(",", "\t"),
        STATES.replace(",", "   "),
        STATES.replace("0.001", "1.0D-3"),
        'P_R,note,u_r,rho_r,p_l,u_l,rho_l\n0.1,"a, b",-0.25,0.125,1,0.001,1.5',
    ],
    ids=range(12),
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


@pytest.mark.parametrize("writer", ["csv", "hdf5"])
def test_an_earlier_result_is_an_initial_condition(lab, writer):
    case = f"initial = 'implosion'\nmesh.cells = [12, 9]\ngas.gamma = 1.3\noutput = '{writer}'\ntime.step = 0.002"
    lab.run(case, "time.end=0.1", out="first")
    whole = lab.run(case, "time.end=0.2").final()
    second = lab.run(
        "initial = { name = 'file', path = 'first' }\nmesh.cells = [12, 9]\ntime.step = 0.002", "time.end=0.1"
    ).final()
    assert second.pressure == pytest.approx(whole.pressure, rel=1e-11)
    assert second.coordinates[0] == pytest.approx(whole.coordinates[0])


def test_a_table_in_any_order_is_averaged_onto_the_mesh(lab):
    rows = [f"{y},{x},{1 + x + 10 * y},1,0,0" for x in (0.5, 2.5, 1.5) for y in (0.75, 0.25)]
    lab.write("table.csv", "\n".join(["y,x,density,pressure,velocity_x,velocity_y", *rows]))
    field = lab.run(FROM_TABLE, "mesh.cells=[2, 2]").final()
    assert field.density == pytest.approx(
        np.array([[1 + 5 / 6 + 2.5, 1 + 13 / 6 + 2.5], [1 + 5 / 6 + 7.5, 1 + 13 / 6 + 7.5]])
    )


@pytest.mark.parametrize(
    "rows, complaint",
    [
        ("0,1,0,1\n1,1,0,1\n3,1,0,1", "1 is the first that does not fit"),
        ("0,1,0,1\n1,-1,0,1", "table.csv:3"),
        ("", "no rows"),
        ("0,1,0,1\n0,1,0,1", "same cell, at x = 0"),
    ],
)
def test_a_faulty_table_is_refused(lab, rows, complaint):
    lab.write("table.csv", "x,density,velocity_x,pressure\n" + rows)
    assert complaint in lab.fails(FROM_TABLE)


ROWS = "0.25 1.0 0.5 3.0\n0.75 2.0 -0.5 4.0\n"
REORDERED = "0 0.25 1.0 3.0 0.5 0 0\n1 0.75 2.0 4.0 -0.5 0 0\n"
COLUMNS = "initial.columns=['', 'x', 'rho', 'Pressure', 'velocity', '', '']"


@pytest.mark.parametrize(
    "table, settings",
    [
        ("x rho u p\n" + ROWS, []),
        ("X Density Velocity Pressure\n" + ROWS, []),
        ("# x rho v p\n" + ROWS, []),
        ("x [m] rho [kg/m^3] u [m/s] p [Pa]\n" + ROWS, []),
        ("x (m),ρ (kg / m^3),x-velocity,P\n" + ROWS.replace(" ", ","), []),
        ("# Athena++ data at time=0.25\n# i x1v rho press vel1 vel2 vel3\n" + REORDERED, []),
        ("x rho u p\nx density velocity_x pressure v\n" + ROWS.replace("\n", " 9\n"), []),
        (REORDERED, [COLUMNS]),
        ("Test 1, t = 0.2\n2\na b c d e f g\n" + REORDERED, [COLUMNS]),
        (REORDERED.replace(" ", ";").replace(".", ","), [COLUMNS]),
        ("x p u rho\n" + ROWS, ["initial.columns=['x', 'density', 'velocity_x', 'pressure']"]),
    ],
    ids=range(11),
)
def test_published_tables(lab, table, settings):
    lab.write("table.csv", table)
    field = lab.run(FROM_TABLE, "mesh.cells=2", *settings).final()
    found = np.array([field.density, *field.velocity, field.pressure])
    assert found == pytest.approx(np.loadtxt(ROWS.splitlines()).T[1:])
    assert lab.last.stderr == ""


def test_a_table_without_a_header(lab):
    lab.write("table.csv", ROWS)
    assert lab.run(FROM_TABLE).final().pressure == pytest.approx([3, 3, 4, 4])
    assert 'columns = ["x", "density", "velocity_x", "pressure"]' in lab.last.stderr
    field = lab.run(FROM_TABLE, "initial.columns=['x', 'density', '', 'pressure']").final()
    assert field.pressure == pytest.approx([3, 3, 4, 4]) and not field.velocity.any() and lab.last.stderr == ""


@pytest.mark.parametrize(
    "table, columns, complaint",
    [
        ("a b c d\n" + ROWS, None, "columns = "),
        (REORDERED, None, "columns = "),
        ("x rho speed p\n" + ROWS, None, "lacks velocity_x"),
        ("x rho u p d\n" + ROWS, None, "'density' twice"),
        ("x rho v u p\n" + ROWS, None, "'velocity_x' twice"),
        ("x rho velocity p u\n" + ROWS, None, "'velocity_x' twice"),
        (ROWS, ["x", "density", "pressure"], "table.csv:1: this row has 4 fields"),
        (ROWS, ["x", "density", "velocty", "pressure"], "has 'velocty'"),
        (ROWS, ["x", "density", "rho", "pressure"], "'rho'"),
        (ROWS, ["x", "density", "", ""], "lacks 'pressure'"),
        (ROWS.replace("1.0", "nan"), ["x", "density", "", "pressure"], "table.csv:1: 'nan'"),
    ],
    ids=range(11),
)
def test_columns_that_cannot_be_told_are_refused(lab, table, columns, complaint):
    lab.write("table.csv", table)
    assert complaint in lab.fails(FROM_TABLE, *([f"initial.columns={columns}"] if columns else []))


@pytest.mark.parametrize(
    "labels, ensemble",
    [([label], True) for label in ("index", "status", "gas.gamma")]
    + [(labels, False) for labels in (["step"], [" time"], ["=a", "'=a"])],
)
def test_a_label_cannot_be_that_of_another_column(lab, labels, ensemble):
    quantities = ", ".join(f'{{ name = "total_mass", label = "{label}" }}' for label in labels)
    case = f"initial = 'sod'\nmesh.cells = 4\ndiagnostics.quantities = [{quantities}]\n"
    if ensemble:
        assert list(lab.run(case).diagnostics()) == ["step", "time", *labels]
        case += "ensemble = { samples = 2, vary.gas.gamma.uniform = [1.3, 1.5] }"
    assert f"'{labels[-1]}' would be a second column" in lab.fails(case)


def test_all_faulty_rows_of_initial_data_are_named(lab):
    lab.write("table.csv", "x,density,velocity_x,pressure\n0,1,0,inf\n1,1,0,1\n2,0,0,1\n3,1,0,1,7\n4,1,,1\n")
    assert re.findall(r"table.csv:(\d+): ", lab.fails(FROM_TABLE)) == ["2", "4", "5", "6"]
    lab.write("table.csv", "x,density,velocity_x,pressure\n" + "0,-1,0,1\n" * 30)
    assert lab.fails(FROM_TABLE).count("must be positive") == 20 and "later rows were not read" in lab.last.stderr


def test_a_hdf_result_carries_its_own_case_and_format(lab):
    first = lab.run("initial = 'implosion'\nmesh.cells = [4, 4]\ngas.gamma = 1.3\noutput = 'hdf5'\ntime.end = 0")
    alone = shutil.copy(first.folder / "final.hdf", lab.folder / "start.hdf")
    case = lab.write("c.toml", "initial = { name = 'file', path = 'start.hdf' }\nmesh.cells = [4, 4]")
    resolved = lab("run", case, "--dry-run").stdout
    assert "gamma = 1.3\n" in resolved and resolved.count('{ name = "wall" }') == 4
    for name, value, complaint in [("cells", [0, 4, 1], "does not fit its data"), ("format_version", 2, "format 2")]:
        with h5py.File(alone, "r+") as file:
            file["fluxlab"].attrs.modify(name, value)
        assert complaint in lab.fails(case)


def test_all_faulty_rows_of_published_errors_are_named(lab):
    rows = [
        "godunov,20,density,0.1",
        "godunov,20.5,density,1",
        "godunov,40,density,-1",
        "Godunov,20,density,0.2",
        "godunov,1.024,density,1",
        "godunov,1.000,density,1",
    ]
    lab.write("theirs.csv", "\n".join(["scheme,n,quantity,error", *rows]))
    assert re.findall(r"theirs.csv:(\d+): ", lab.fails(WITH_PUBLISHED, verb="study")) == ["3", "4", "5", "6", "7"]


def test_published_errors_under_an_unknown_name_get_a_warning(lab):
    lab.write("theirs.csv", "scheme,n,quantity,error\ngodunov,20,density,0.1\ngodunow,40,density,0.1\n")
    lab.study(WITH_PUBLISHED)
    assert "for 'godunow' are not shown" in lab.last.stderr


def test_a_studys_own_table_serves_as_published_errors(lab):
    case = WITH_PUBLISHED + "scheme.label = '-1'"
    shutil.copy(lab.study(case.replace("published", "#")).folder / "errors.csv", lab.folder / "theirs.csv")
    errors = only_errors(lab.study(case), "density")
    assert (errors.published == errors.error).all() and lab.last.stderr == ""
