"""`fluxlab check` on the slips that people make, and on reconstructions, integrators and methods."""
import json

import pytest

from harness import TEST_PLUGINS

SLIPS = ["--plugin-path", TEST_PLUGINS / "slips"]


def failures(audits):
    return {name for name, audit in audits.items() if audit["result"] == "fails"}


@pytest.mark.parametrize(
    "slip, audit, cause",
    [
        ("sign_reversed", "stability", "sign reversed"),
        ("half_missing", "stability", "1/2 missing"),
        ("gamma_missing", "stability", "gamma missing"),
        ("root_missing", "stability", "sqrt(gamma p / rho)"),
        ("speeds_too_low", "stability", "too low"),
        ("speeds_too_high", "stability", "too high"),
        ("flow_speed_missing", "stability", "too low"),
        ("sound_speed_missing", "stability", "too low"),
        ("min_for_max", "positivity", "min for a max"),
        ("no_dissipation", "stability", "no dissipation"),
        ("abs_missing", "mirror_symmetry", "abs missing"),
        ("left_speed_only", "mirror_symmetry", "one side's value"),
        ("mean_not_halved", "consistency", "1/2 missing"),
        ("tangential_speed", "rotation_symmetry", "normal one"),
        ("divides_by_jump", "finite", "0 / 0"),
    ],
)
def test_a_slip_fails_an_audit_that_suggests_its_cause(lab, slip, audit, cause):
    found = lab.check(slip, *SLIPS, status=1)[audit]
    assert found["result"] == "fails" and cause in found["detail"]


@pytest.mark.parametrize("flux", ["by_dimension", "by_greatest_speed"])
def test_unusual_but_valid_fluxes_pass(lab, flux):
    assert ("dimension_independence" in failures(lab.check(flux, *SLIPS))) == (flux == "by_dimension")


def test_the_greatest_stable_cfl_number_is_measured(lab):
    # With q times the fastest wave's speed as dissipation, forward Euler is stable up to min(q, 1 / q).
    for slip, limit in {"half_missing": 0.5, "gamma_missing": 1.4**-0.5}.items():
        audit = lab.check(slip, *SLIPS, "--set", "time.cfl=0.4")["stability"]
        assert audit["values"]["cfl"] == 0.4
        assert audit["values"]["greatest_stable_cfl"] == pytest.approx(limit, abs=0.02)


def test_instability_without_a_claim_is_said_but_passes(lab):
    assert "UNSTABLE" in lab("check", "unclaimed", *SLIPS).stdout


def test_the_odd_even_audit_tells_hllc_lm_from_hllc(lab):
    plain, cured = (lab.check(name)["no_odd_even_decoupling"]["values"]["growth"] for name in ("hllc", "hllc_lm"))
    assert cured < 200 and plain > 1e7


def test_all_bundled_reconstructions_integrators_and_methods_pass(lab):
    listed = [line.split()[:2] for line in lab("plugins").stdout.splitlines()]
    kinds = ("reconstruction", "integrator", "method")
    audited = [name for kind, name in listed if kind in kinds and name != "butcher"]
    assert len(audited) > 10
    for name in audited:
        assert "stability" not in failures(lab.check(name))


@pytest.mark.parametrize("name, order, fails", [("constant", 1, set()), ("muscl", 2, set()), ("weno5", 5, {"bounded"})])
def test_reconstructions_have_their_order(lab, name, order, fails):
    audits = lab.check(name)
    assert audits["order"]["values"]["order"] == pytest.approx(order, abs=0.15) and failures(audits) == fails


def test_integrators_have_their_order_and_ssp_coefficient(lab):
    classical = ["--set", "a=[[0.5], [0, 0.5], [0, 0, 1]]", "--set", "b=['1/6', '1/3', '1/3', '1/6']"]
    for words, order, coefficient in [(["euler"], 1, 1), (["ssprk3"], 3, 1), (["butcher", *classical], 4, 0)]:
        audits = lab.check(*words)
        assert audits["order"]["values"] == pytest.approx({"order": order, "measured_order": order}, abs=0.2)
        assert audits["ssp"]["values"]["ssp_coefficient"] == pytest.approx(coefficient, abs=1e-4)


@pytest.mark.parametrize(
    "name, audit",
    [
        ("weights_too_small", "constants"),
        ("one_sided", "mirror_symmetry"),
        ("unlimited", "no_overshoot"),
        ("overstated", "order"),
        ("first_order_in_time", "order"),
        ("lopsided", "symmetry"),
        ("by_block", "block_independence"),
        ("by_block", "conservation"),
        ("by_block", "free_stream"),
    ],
)
def test_slips_in_other_kinds(lab, name, audit):
    assert audit in failures(lab.check(name, *SLIPS, status=1))


FLOW_AUDITS = {"sound_waves", "moving_contacts", "symmetry_at_sides", "sustained_order"}


@pytest.mark.parametrize(
    "name, audit",
    [("ringing", "sound_waves"), ("mass_diffusion", "moving_contacts"), ("favours_z", "symmetry_at_sides")],
)
def test_a_method_fails_for_a_false_claim(lab, name, audit):
    audits = lab.check(name, *SLIPS, status=1)
    assert {name for name in failures(audits) if audits[name]["role"] != "optional"} == {audit}
    assert audits[audit]["role"] == "claimed" and audits[audit]["counterexample"]


def test_a_stall_is_found_and_fails_no_method_that_does_not_claim_otherwise(lab):
    audits = lab.check("stalling", *SLIPS)
    assert audits["order"]["result"] == "holds" and "sustained_order" in failures(audits)
    assert {audits[name]["role"] for name in FLOW_AUDITS} == {"optional"}


def test_options_and_parts_reach_the_audits_of_a_method(lab):
    audits = lab.check("flux_differencing", "--set", "dissipation=rusanov")
    assert not failures(audits) and {audits[name]["role"] for name in FLOW_AUDITS} == {"claimed"}
    assert "sound_waves" in failures(lab.check("midpoint", "--set", "flux=ranocha"))


def test_the_kind_chooses_among_plugins_of_one_name(lab):
    path = ["--plugin-path", TEST_PLUGINS / "every_kind"]
    assert "integrator" in json.loads(lab("check", "v1", "--kind", "integrator", "--json", *path).stdout)
    assert "has no audits" in lab("check", "sod", status=2).stderr
