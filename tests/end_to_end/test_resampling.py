"""Data that go from one mesh or kind of value to another: mesh references, and the `file` initial condition."""
import shutil

import numpy as np
import pytest

from harness import fluxlab, needs_mpi, only_errors

METHODS = {"averages": "quadrature", "points": "flux_differencing"}
FROM_FIRST = "initial = { name = 'file', path = 'first' }\ntime.end = 0\n"


def wave_case(dimension):
    density = f"2 + sin(2 * pi * ({' + '.join('xyz'[:dimension])}) + 1)"
    initial = f"initial = {{ name = 'expression', density = '{density}', velocity = 0.5, pressure = 1 }}\n"
    return initial + "boundary = 'periodic'\ntime.end = 0\n"


def remainder(n, dimension):
    """Lagrange's bound for that wave from seven cells, at the end of an axis, where it is greatest."""
    return dimension * (2 * np.pi / n) ** 7 * np.prod(np.arange(0.5, 7) / np.arange(1, 8))


def wave(kind, cells):
    """Its density."""
    phase = sum(np.meshgrid(*[(np.arange(n) + 0.5) / n for n in reversed(cells)], indexing="ij"))
    damping = np.prod(np.sinc(1 / np.array(cells))) if kind == "averages" else 1
    return 2 + damping * np.sin(2 * np.pi * phase + 1)


def totals(field):
    momentum = field.density * field.velocity[0]
    return np.mean([field.density, momentum, 2.5 * field.pressure + momentum * field.velocity[0] / 2], axis=1)


def reference_study(own, reference, cells, dimension=1):
    return wave_case(dimension) + (
        f"method = '{METHODS[own]}'\n[study]\ncells = [5, 8]\naspect = {[1] * dimension}\ncompare = 'averages'\n"
        f"errors = 'density_l1'\n"
        f"reference = {{ kind = 'mesh', cells = {cells}, scheme.method = '{METHODS[reference]}' }}"
    )


def test_a_reference_need_not_be_a_multiple_of_the_meshes(lab):
    case = "method = 'quadrature'\ninitial = 'density_wave'\ntime.end = 0.02\n[study]\ncells = [30, 60, 120]\n"
    case += "errors = 'density_l1'\ncompare = 'averages'\n"
    exact = only_errors(lab.study(case), "density_l1").error
    found = only_errors(lab.study(case + "reference = { kind = 'mesh', cells = 1024 }"), "density_l1").error
    assert found == pytest.approx(exact, rel=0.01) and exact[-1] < 1e-9


@pytest.mark.parametrize("own", METHODS)
@pytest.mark.parametrize("reference", METHODS)
@pytest.mark.parametrize("dimension, cells", [(1, 37), (1, 40), (2, 37), (3, 27)])
def test_a_smooth_reference_of_either_kind_adds_no_error(lab, own, reference, dimension, cells):
    """At time 0 the meshes' own error is that of three Gauss points, 2e-6 per axis. Constant cells would add 1e-3."""
    study = lab.study(reference_study(own, reference, cells, dimension))
    assert only_errors(study, "density_l1").error.max() < 3e-6 * dimension


@needs_mpi
def test_a_resampled_reference_has_the_same_bits_on_any_ranks(lab):
    case = reference_study("averages", "points", 61, 2)
    one, three = (only_errors(lab.study(case, ranks=ranks), "density_l1").error for ranks in (1, 3))
    assert list(one) == list(three)


@pytest.mark.parametrize("case", ["initial = 'density_wave'\n", "initial = 'sod'\nmethod = 'quadrature'\n"])
def test_at_first_order_or_with_a_jump_the_reference_is_constant_in_its_cells(lab, case):
    case += "time.end = 0.1\n"
    coarse, fine = (lab.run(case, f"mesh.cells={n}").final().density for n in (30, 200))
    case += "[study]\ncells = 30\nerrors = 'density_l1'\ncompare = 'averages'\n"
    study = lab.study(case + "reference = { kind = 'mesh', cells = 200 }")
    expected = abs(coarse - np.repeat(fine, 3).reshape(30, -1).mean(axis=1)).mean()
    assert only_errors(study, "density_l1").error[0] == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("stored", METHODS)
@pytest.mark.parametrize("dimension", [1, 2])
def test_a_smooth_result_keeps_a_high_order_in_either_kind_and_on_any_mesh(lab, stored, dimension):
    errors = []
    for n in (16, 32):
        settings = f"method={METHODS[stored]}", f"mesh.cells={[n] * dimension}"
        lab.run(wave_case(dimension), *settings, out="first", flags=["--force"])
        for wanted in METHODS:
            for cells in ([m] * dimension for m in (n, 3 * n // 4, 5 * n // 2)):
                field = lab.run(FROM_FIRST, f"method={METHODS[wanted]}", f"mesh.cells={cells}").final()
                errors.append(abs(field.density - wave(wanted, cells)).max())
                assert "warning" not in lab.last.stderr and field.pressure == pytest.approx(1, rel=1e-12)
    coarse, fine = np.reshape(errors, (2, -1))
    assert (fine < coarse / 2**5.5 + 1e-14).all() and fine.max() < remainder(32, dimension)


def test_a_smooth_result_in_space_and_in_a_file_of_its_own(lab):
    first = lab.run(wave_case(3), "method=flux_differencing", "mesh.cells=[16, 16, 16]", "output=hdf5")
    shutil.copy(first.folder / "final.hdf", lab.folder / "first.hdf")
    field = lab.run(FROM_FIRST, "initial.path=first.hdf", "mesh.cells=[9, 16, 20]").final()
    assert field.density == pytest.approx(wave("averages", [9, 16, 20]), abs=remainder(16, 3))


@pytest.mark.parametrize("kind", METHODS)
@pytest.mark.parametrize("initial", ["sod", "shu_osher", "density_wave"])
def test_a_result_is_unchanged_in_its_own_kind_and_mesh(lab, kind, initial):
    settings = f"method={METHODS[kind]}", "mesh.cells=300", *["method.dissipation=rusanov"] * (kind == "points")
    first = lab.run(f"initial = '{initial}'", *settings, out="first").final()
    again = lab.run(FROM_FIRST, "boundary=outflow", *settings).final()
    assert again.density == pytest.approx(first.density, rel=1e-13)
    assert again.pressure == pytest.approx(first.pressure, rel=1e-13)


@pytest.mark.parametrize("initial", ["sod", "le_blanc"])
def test_averages_with_jumps_keep_their_totals_and_do_not_ring(lab, initial):
    case = f"initial = '{initial}'\ngas.gamma = 1.4\nmethod = 'quadrature'\nmesh.cells = 200"
    first = lab.run(case, out="first").final()
    for cells in (77, 730):
        field = lab.run(FROM_FIRST, f"mesh.cells={cells}").final()
        assert totals(field) == pytest.approx(totals(first), rel=1e-13)
        assert field.density.min() > 0.999 * first.density.min() and field.density.max() < 1.001 * first.density.max()
        assert field.pressure.min() > 0.999 * first.pressure.min()


def test_a_plain_table_is_constant_in_its_cells_unless_it_is_told_what_it_holds(lab, monkeypatch):
    monkeypatch.setenv("FLUXLAB_PROGRAM", str(lab.program))
    rows = [f"{(i + 0.5) / 32},{density},0,1" for i, density in enumerate(wave("points", [32]))]
    lab.write("first", "\n".join(["x,density,velocity_x,pressure", *rows]))
    constant = pytest.approx(np.repeat(wave("points", [32]), 2), rel=1e-14)
    assert lab.run(FROM_FIRST, "mesh.cells=64").final().density == constant and "values = " in lab.last.stderr
    assert lab.run(FROM_FIRST, "mesh.cells=64", "initial.values=constant").final().density == constant
    assert lab.last.stderr == ""
    told = lab.run(FROM_FIRST, "mesh.cells=64", "initial.values=points").final()
    arrays = {"density": wave("points", [32]), "pressure": 1, "values": "points"}
    from_arrays = fluxlab.run_case({"initial": arrays, "mesh.cells": [64], "time.end": 0}, lab.folder / "py").final()
    for field in (told, from_arrays):
        assert field.density == pytest.approx(wave("averages", [64]), abs=remainder(32, 1))
