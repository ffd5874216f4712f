"""`fluxlab check` on methods with numbers of their own or marks, and on mappings."""
import json

import pytest

from harness import TEST_PLUGINS, set_options

SLIPS = ["--plugin-path", TEST_PLUGINS / "element_slips", "--set", "equations=advection"]
OF_ELEMENTS = {"projection", "averages", "points", "row_independence", "rates"}


def failures(audits):
    return {name for name, audit in audits.items() if audit["result"] == "fails"}


@pytest.mark.parametrize(
    "slip, audit, cause",
    [
        ("project_limits", "projection", "not linear"),
        ("norm_missing", "projection", "does not undo"),
        ("basis_has_mean", "averages", "the mean 0"),
        ("points_swapped", "points", "differs from `evaluate`"),
        ("start_reads_neighbours", "row_independence", "`start` gives a cell another result"),
        ("last_rate_unwritten", "rates", "unwritten"),
        ("sources_dropped", "rates", "average_sources"),
        ("faces_drift", "shared_faces", "drift apart"),
        ("limiter_moves_averages", "limiter", "changes the averages"),
        ("limiter_by_block", "limiter", "cut into blocks"),
    ],
)
def test_a_slip_fails_an_audit_that_suggests_its_cause(lab, slip, audit, cause):
    found = lab.check(slip, *SLIPS, status=1)[audit]
    assert found["result"] == "fails" and cause in found["detail"]


def test_a_sensor_that_marks_smooth_data_is_said_but_passes(lab):
    assert failures(lab.check("marks_everything", *SLIPS)) == {"marks"}


@pytest.mark.parametrize("equations", ["advection", "euler"])
def test_without_a_slip_all_holds_and_the_rest_is_explained(lab, equations):
    report = json.loads(lab("check", "no_slip", "--json", *SLIPS[:3], f"equations={equations}").stdout)
    audits = {audit["name"]: audit for audit in report["audits"]}
    # Without a limiter, the density undershoots to 0 at a jump from 10 to 1.
    assert failures(audits) == ({"moving_contacts"} if equations == "euler" else set()) and OF_ELEMENTS <= set(audits)
    assert audits["projection"]["values"]["degree"] == 1
    assert "it is for 1D" in report["left_out"]["2D"] and "no limiter" in report["left_out"]["limiter"]


@pytest.mark.parametrize(
    "method, audited",
    [
        ("active_flux", OF_ELEMENTS | {"shared_faces", "limiter"}),
        ("modal_galerkin", OF_ELEMENTS | {"limiter", "marks"}),
        ("mood", {"limiter", "marks"}),
    ],
)
def test_the_examples_pass(lab, method, audited):
    audits = lab.check(method, "--plugin-path", TEST_PLUGINS / method, "--set", "equations=shallow_water")
    assert failures(audits) == set() and audited <= set(audits)
    assert "marks" not in audits or audits["marks"]["values"]["rough"] > 0


def check_mapping(lab, *settings, status=0):
    return lab.check("expression", "--kind", "mapping", *set_options(settings), status=status)


def test_the_cells_of_a_mapping_are_measured(lab):
    audits = check_mapping(lab, "x=xi + eta", "y=eta")
    assert failures(audits) == set()
    assert audits["unfolded"]["values"] == pytest.approx({"volume_ratio": 1, "least_angle": 45})
    stretched = check_mapping(lab, "x=xi^2", "mesh.cells=[10]")
    assert failures(stretched) == set() and stretched["unfolded"]["values"]["volume_ratio"] == pytest.approx(19)


def test_folds_and_kinks_of_a_mapping_are_found(lab):
    fold = ["x=sin(2*xi)", "y=eta"]
    assert "folded" in check_mapping(lab, *fold, status=1)["unfolded"]["detail"]
    assert failures(check_mapping(lab, *fold, "mesh.upper=[0.5, 1]")) == set()
    assert failures(check_mapping(lab, "x=xi", "y=eta + abs(xi - 0.5)")) == {"smooth"}
