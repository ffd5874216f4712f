"""The paper's tables, a separate solver's, and the flux data."""
import numpy as np
import pytest

from harness import DATA, EXAMPLES, Lab, flux_data_error, read_csv

PAPER = EXAMPLES / "paper"
ONE_D = ["contact", "rarefaction", "shock", "double_rarefaction", "sod"]
TWO_D = ["four_rarefactions", "four_contacts", "four_shocks", "two_shocks_two_contacts"]


def errors_in(path):
    return {(row["case"], row["scheme"], int(row["n"]), row["quantity"]): float(row["error"]) for row in read_csv(path)}


def published(cases):
    rows = read_csv(PAPER / "published_errors.csv")
    return {
        (row["case"], row["scheme"], int(row["n"]), row["quantity"]): row["error"]
        for row in rows
        if row["printed"] == "yes" and row["case"] in cases
    }


def beyond_rounding(computed, printed):
    mantissa, _, exponent = printed.lower().partition("e")
    half_unit = 0.5 * 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    return max(0.0, abs(computed - float(printed)) - half_unit) / float(printed)


def limit(case, scheme):
    return 0.01 if case in TWO_D else 0.08 if (case, scheme) == ("shock", "godunov") else 0.02


@pytest.fixture(scope="module")
def one_d(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("paper"))
    output = lab("study", *(PAPER / f"{case}.toml" for case in ONE_D), "--out", "out", "--no-report").stdout
    return errors_in(lab.folder / "out/errors.csv"), output


def test_the_separate_solvers_errors(one_d):
    expected = errors_in(DATA / "independent_errors_1d.csv")
    assert len(expected) == 240
    assert one_d[0] == pytest.approx(expected, rel=1e-5)


def test_the_published_1d_tables(one_d):
    expected = published(ONE_D)
    assert len(expected) == 204
    for key, printed in expected.items():
        assert beyond_rounding(one_d[0][key], printed) <= limit(*key[:2]), key


def test_published_values_are_printed_beside_the_computed_ones(one_d):
    row = next(line.split() for line in one_d[1].splitlines() if line.split()[:1] == ["64"])
    assert row[:5] == ["64", "4.7840e-02", "0.25", "0.0479", "0.25"]


def test_the_stored_full_run_has_every_printed_value(one_d):
    stored = errors_in(PAPER / "results/errors.csv")
    expected = published(ONE_D + TWO_D)
    assert len(expected) == 396
    for key, printed in expected.items():
        assert beyond_rounding(stored[key], printed) <= limit(*key[:2]), key
    assert {key: stored[key] for key in one_d[0]} == pytest.approx(one_d[0], rel=1e-9)


@pytest.mark.parametrize("case", TWO_D)
def test_the_2d_tables_with_a_small_reference(lab, case):
    # The paper's errors for n = 16 and 512 are distances to one reference. By the triangle inequality, the
    # distance between those two solutions differs from the first by at most the second.
    study = lab.study(PAPER / f"{case}.toml", "study.cells=[16]", "study.picture_cells=16", "study.reference.cells=512")
    computed = errors_in(study.folder / "errors.csv")
    expected = published([case])
    for scheme in ("godunov", "vfv"):
        for quantity in ("density", "momentum", "entropy"):
            coarse, fine = (float(expected[case, scheme, n, quantity]) for n in (16, 512))
            assert coarse - fine <= computed[case, scheme, 16, quantity] < coarse


def test_the_check_value_at_512(lab):
    run = lab.run('initial = "four_rarefactions"\nmesh.cells = [512, 512]\noutput = "vtk"')
    field = run.final()
    energy = field.pressure / 0.4 + 0.5 * field.density * (field.velocity**2).sum(axis=0)
    assert run.summary["steps"] == 435
    assert field.density.mean() == pytest.approx(0.56024870, abs=5e-9)
    assert energy.mean() == pytest.approx(1.25360555, abs=5e-9)
    assert field.density.min() == pytest.approx(0.258580, abs=5e-7)


@pytest.mark.parametrize("isa, flag", [("baseline", ""), ("avx2", "avx2"), ("avx512", "avx512dq")])
def test_the_flux_data_on_each_instruction_set(lab, isa, flag):
    with open("/proc/cpuinfo") as info:
        if flag not in info.read():
            pytest.skip(f"this processor lacks {isa}")
    lab.env["FLUXLAB_ISA"] = isa
    assert ("godunov.so" if isa == "baseline" else f"godunov.{isa}.so") in lab("plugins", "godunov").stdout
    assert flux_data_error(lab.flux("godunov", DATA / "godunov_flux.csv")) < 1e-11
    lab.check("godunov")
    study = lab.study(PAPER / "sod.toml", "study.cells=[32, 64]")
    expected = errors_in(DATA / "independent_errors_1d.csv")
    for key, error in errors_in(study.folder / "errors.csv").items():
        assert error == pytest.approx(expected[key], rel=1e-5)


@pytest.mark.parametrize("viscosity, tangential", [("full", 1), ("normal", 0)])
def test_the_vfv_flux_against_its_formula(lab, viscosity, tangential):
    left, right, h = np.array([1.3, 0.4, -0.7, 2.0]), np.array([0.6, -0.9, 0.2, 0.5]), 0.03
    rho, u, v, p = np.array([left, right]).T
    energy = p / 0.4 + rho * (u * u + v * v) / 2

    def up(r):
        return r.mean() * u.mean() - (abs(u.mean()) / 2 + h**0.2) * (r[1] - r[0])

    def viscous(r):
        return h**0.8 * (r[1] - r[0])

    expected = [
        up(rho),
        up(rho * u) + p.mean() - viscous(u),
        up(rho * v) - tangential * viscous(v),
        0,
        up(energy) + (p[0] * u[1] + p[1] * u[0]) / 2 - viscous((u * u + v * v) / 2),
    ]
    states = lab.write("s.csv", "rho_l,u_l,v_l,p_l,rho_r,u_r,v_r,p_r,h\n" + ",".join(map(str, [*left, *right, h])))
    assert lab.flux("vfv", states, "--set", f"flux.viscosity={viscosity}")[0] == pytest.approx(expected, rel=1e-13)
