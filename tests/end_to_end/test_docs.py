"""The manual's commands run, and its generated pages are current.

A block of sh or python is run, page by page in one folder, unless `<!-- not run: why -->` precedes it. A block whose
first line is a comment with only a file's name is saved under that name. The gallery's commands take minutes, so
only one of them is run; test_problems.py runs its examples on small meshes.
"""
import os
import re
import runpy
import sys

import pytest
from PIL import Image

from harness import BUILD, EXAMPLES, ROOT, read_csv, shell, unsanitized

PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]
GALLERY = "docs/gallery.md"
FROM_AN_EMPTY_FOLDER = ["docs/getting_started.md", "docs/own_flux.md", "docs/tutorial.md"]
BLOCK = re.compile(r"(<!-- not run: [^>]+ -->\n)?```(\w+)\n(.*?)```", re.S)
# By its first scheme, the battery of shrink_batteries() that a comparison gets in place of the bundled one.
BATTERIES = {"my_flux": "fluxes", "muscl": "high_order"}
SINGLE_MESH = re.compile(r"^(cells = \[?)(\d+)(?=\]?$)", re.M)  # of a reference, or of a test that has only one


def script_of(page):
    lines = []
    for skipped, language, text in BLOCK.findall((ROOT / page).read_text()):
        if named := re.match(r"(?:#|//) (\w+\.\w+)\n", text):
            lines.append(f"cat > {named[1]} <<'END_OF_FILE'\n{text}END_OF_FILE")
        elif language == "python" and not skipped:
            lines.append(f"{sys.executable} -B <<'END_OF_FILE'\n{text}END_OF_FILE")
        elif language == "sh" and not skipped:
            for scheme, battery in BATTERIES.items():
                text = text.replace(f" compare {scheme} ", f" compare --battery small/{battery} {scheme} ")
            lines.append(text)
    return "\n".join(lines)


def shrink_batteries(lab):
    """test_comparisons.py runs all tests of fluxes, so two will do. Those of high order all run, on coarser meshes."""
    for name in ("toro1.toml", "smooth_order.toml"):
        lab.write(f"small/fluxes/{name}", (EXAMPLES / "battery" / name).read_text())
    for file in (EXAMPLES / "battery/high_order").glob("*.toml"):
        halved = SINGLE_MESH.sub(lambda mesh: f"{mesh[1]}{int(mesh[2]) // 2}", file.read_text())
        lab.write(f"small/high_order/{file.name}", halved)


def finest(file, column, **wanted):
    """Each scheme's value in the last of its rows that has the wanted entries."""
    return {row["scheme"]: float(row[column] or "nan") for row in read_csv(file) if wanted.items() <= row.items()}


def check_getting_started(folder, text):
    assert all((folder / name).exists() for name in re.findall(r"`(results/[\w/.]+)`", text))
    assert len(read_csv(folder / "finer/final.csv")) == 800
    orders = finest(folder / "results/orders/errors.csv", "order")
    assert orders == pytest.approx({"godunov": 0.6, "rusanov": 0.6}, abs=0.1) and "about 0.6" in " ".join(text.split())


def check_own_flux(folder, text):
    errors = finest(folder / "results/compare/errors.csv", "error", quantity="density")
    assert f"{errors['godunov']:.4e} for Godunov's flux and {errors['my_flux']:.4e} for yours" in " ".join(text.split())
    card = read_csv(next(folder.glob("results/compare-*/scorecard.csv")))
    assert {"scheme": "my_flux", "test": "audits", "measure": "standing_contacts", "value": "fails"} in card


def check_tutorial(folder, text):
    for study in ("advection", "burgers", "sod", "shu_osher"):
        errors = finest(folder / study / "errors.csv", "error")
        assert f"| {errors['mapped']:.2e} | {errors['weno5']:.2e} |" in text
    assert (folder / "shu_osher/figures/shu_osher-density.pdf").exists()


def check_measures(folder, text):
    for law in ("burgers", "barotropic", "shallow_water"):
        orders = finest(folder / "entropies/errors.csv", "order", case=law, quantity="relative_entropy")
        assert f"| `{law}` | {orders['godunov']:.2f} | {orders['rusanov']:.2f} |" in text


CHECKS_OF_RESULTS = {
    "docs/getting_started.md": check_getting_started,
    "docs/own_flux.md": check_own_flux,
    "docs/tutorial.md": check_tutorial,
    "docs/measures.md": check_measures,
}


@unsanitized
@pytest.mark.parametrize("page", [page for page in PAGES if page != GALLERY and script_of(page)])
def test_the_commands_of_a_page_run(lab, page):
    script = script_of(page)
    if "mpirun" in script and lab.env.get("FLUXLAB_WITH_MPI") == "OFF":
        pytest.skip("built without MPI")
    if page not in FROM_AN_EMPTY_FOLDER:
        (lab.folder / "examples").symlink_to(EXAMPLES)
        (lab.folder / "build").symlink_to(BUILD)
    shrink_batteries(lab)
    environment = {
        **lab.env,
        "PATH": f"{BUILD}/bin:{os.path.dirname(sys.executable)}:{lab.env['PATH']}",
        "PYTHONPATH": str(BUILD / "share/fluxlab/python"),
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "OMP_NUM_THREADS": "1",  # other suites have the other cores, and waiting threads cost processor time
    }
    assert shell("bash", "-euo", "pipefail", "-c", script, cwd=lab.folder, env=environment)
    if page in CHECKS_OF_RESULTS:
        CHECKS_OF_RESULTS[page](lab.folder, (ROOT / page).read_text())


@pytest.mark.parametrize("page, command", [("plugins.md", "plugins"), ("keys.md", "schema")])
def test_generated_pages_are_current(lab, page, command):
    assert (ROOT / "docs" / page).read_text() == lab(command, "--markdown").stdout


def test_the_gallery_is_made_from_its_own_commands(lab, monkeypatch):
    monkeypatch.setenv("PATH", f"{BUILD}/bin:{lab.env['PATH']}")
    script = runpy.run_path(str(EXAMPLES / "make_gallery.py"))
    shown = {name for name, _ in script["PICTURE"].findall(script["PAGE"].read_text())}
    assert shown == {f"gallery/{path.name}" for path in (ROOT / "docs/gallery").iterdir()}
    assert all((ROOT / name).exists() for name in re.findall(r"examples/[\w/]+\.toml", script["PAGE"].read_text()))
    script["make_pictures"](["shock_interaction"], lab.folder)
    made, kept = (Image.open(folder / "gallery/shock_interaction.png") for folder in (lab.folder, ROOT / "docs"))
    assert made.size == kept.size
