"""The installed program and SDK, as a plugin's author meets them."""
import io
import platform
import sys

import numpy as np
import pytest

from harness import BUILD, DATA, Lab, flux_data_error, read_csv, shell, unsanitized

pytestmark = unsanitized
KINDS = (
    "initial functional writer reconstruction integrator method boundary source statistic equations mapping".split()
)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    shell("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved é")


@pytest.fixture
def lab(tmp_path, prefix):
    return Lab(tmp_path, prefix / "bin/fluxlab")


def build_and_test(source, build, *options):
    shell("cmake", "-S", source, "-B", build, *options)
    shell("cmake", "--build", build, "--parallel", 2)
    return shell("ctest", "--test-dir", build, "--output-on-failure")


def test_a_moved_installation_runs_the_papers_study(lab, prefix):
    assert str(prefix) in lab("plugins", "godunov").stdout
    study = lab.study(prefix / "share/fluxlab/examples/paper/sod.toml", flags=[])
    assert "The 24 published errors are within 1.76%" in lab.last.stdout
    assert (study.folder / "figures/sod-errors.pdf").exists()
    code = f"import fluxlab; print(fluxlab.open_study({str(study.folder)!r}).cases)"
    assert (
        shell(sys.executable, "-B", "-c", code, env={"PYTHONPATH": prefix / "lib/python3/dist-packages"}) == "['sod']\n"
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_new_project_of_each_kind_builds_and_passes_its_test(lab, kind):
    lab("new", kind, "Mine_1")
    assert "100% tests passed" in build_and_test(lab.folder / "Mine_1", lab.folder / "build")
    lab("run", "Mine_1/case.toml", "--plugin-path", "build")


def test_fluxes_from_four_compilers_load_together_and_agree(lab):
    clang = ["-DCMAKE_CXX_COMPILER=clang++", "-DCMAKE_CXX_FLAGS=-stdlib=libc++"]
    projects = {"by_gcc": ("cpp", []), "by_clang": ("cpp", clang), "in_c": ("c", []), "in_fortran": ("fortran", [])}
    for name, (language, options) in projects.items():
        lab("new", "flux", name, "--language", language)
        assert "100% tests passed" in build_and_test(lab.folder / name, lab.folder / name / "build", *options)
    assert "libc++" in shell("readelf", "-d", lab.folder / "by_clang/build/by_clang.so")
    if platform.machine() == "x86_64":
        assert "vsqrtpd %zmm" in shell("objdump", "-d", lab.folder / "by_gcc/build/by_gcc.avx512.so")
    lab.env["FLUXLAB_PLUGIN_PATH"] = ":".join(f"{name}/build" for name in projects)

    case = "initial = 'explosion'\nmesh.cells = [21, 10, 9]"
    bundled = lab.run(case, "flux=rusanov").final()
    stronger = []
    for name in projects:
        assert lab.run(case, f"flux={name}", flags=["--threads", 2]).final().density == pytest.approx(
            bundled.density, rel=1e-12
        )
        stronger.append(lab.flux(name, DATA / "godunov_flux.csv", "--set", "flux.dissipation=2")[0])
        assert "flux.dissipation must be greater than 0, not -1" in lab.fails(
            case, f"flux={name}", "flux.dissipation=-1"
        )
        assert "did you mean 'dissipation'" in lab.fails(case, f"flux={name}", "flux.disipation=1")
    assert np.array(stronger)[:, 0] == pytest.approx(1.4**0.5 * 0.875)


def test_an_exception_from_another_standard_library_is_reported(lab, prefix):
    lab("new", "flux", "thrower")
    source = lab.folder / "thrower/thrower.cpp"
    source.write_text(
        source.read_text().replace(
            "const Gas& gas", 'throw std::runtime_error(std::string("no flux"));\n' "const Gas& gas"
        )
    )
    shell(
        "clang++",
        "-std=c++20",
        "-stdlib=libc++",
        "-shared",
        "-fPIC",
        "-I",
        prefix / "include",
        source,
        "-o",
        lab.folder / "thrower.so",
    )
    assert "failed: no flux" in lab("run", "thrower/case.toml", "--plugin-path", ".", status=1).stderr


@pytest.mark.parametrize(
    "words, complaint",
    [
        (["flux", "../outside"], "cannot name a plugin"),
        (["flux", "hllc"], "exists already"),
        (["flux", "taken"], "exists already"),
        (["flox", "mine"], "did you mean 'flux'"),
        (["writer", "mine", "--language", "c"], "is for fluxes"),
    ],
)
def test_new_refuses_and_writes_nothing(lab, words, complaint):
    lab.write("taken/notes.txt", "mine")
    assert complaint in lab("new", *words, status=2).stderr
    assert [path.name for path in lab.folder.rglob("*")] == ["taken", "notes.txt"]


def test_the_example_plugin_and_the_host_as_a_library(lab, prefix):
    examples = prefix / "share/fluxlab/examples"
    assert "100% tests passed" in build_and_test(
        examples / "plugin", lab.folder / "plugin", f"-DCMAKE_PREFIX_PATH={prefix}"
    )
    build_and_test(examples / "library", lab.folder / "library", f"-DCMAKE_PREFIX_PATH={prefix}")
    output = shell(lab.folder / "library/last_orders", examples / "paper/contact.toml", lab.folder / "out")
    scheme, quantity, order = output.splitlines()[0].split()
    assert (scheme, quantity, float(order)) == ("godunov", "density", pytest.approx(0.25, abs=0.01))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder, cwd=folder)
    deb = next(folder.glob("fluxlab_*.deb"))
    shell("dpkg-deb", "--extract", deb, folder / "root")
    return deb, folder / "root/usr"


def test_the_debian_package(tmp_path, package):
    deb, usr = package
    depends = shell("dpkg-deb", "--field", deb, "Depends")
    for needed in ("libeigen3-dev", "libhdf5", "libspdlog", "libpng", "libtomlplusplus"):
        assert needed in depends
    assert "boost" not in depends
    study = Lab(tmp_path, usr / "bin/fluxlab").study(usr / "share/fluxlab/examples/paper/contact.toml")
    assert float(read_csv(study.folder / "errors.csv")[0]["error"]) == pytest.approx(0.0568619381)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the variants are for x86-64")
@pytest.mark.parametrize("processor, library", [("Nehalem", "godunov.so"), ("Haswell", "godunov.avx2.so")])
def test_the_packaged_program_on_older_processors(lab, package, processor, library):
    emulated = ["qemu-x86_64", "-cpu", processor, package[1] / "bin/fluxlab"]
    assert library in shell(*emulated, "plugins", "godunov")
    text = shell(*emulated, "flux", "godunov", "--states", DATA / "godunov_flux.csv")
    assert flux_data_error(np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)) < 1e-11
    case = lab.write(
        "case.toml",
        "initial = 'toro2'\nmesh.cells = [30, 4]\nflux = 'hllc'\nreconstruction = 'weno5'\n"
        "integrator = 'ssprk3'\ntime.end = 0.05",
    )
    shell(*emulated, "run", case, "--out", lab.folder / "emulated")
    densities = [float(row["density"]) for row in read_csv(lab.folder / "emulated/final.csv")]
    assert densities == pytest.approx(lab.run(case).final().density.ravel(), rel=1e-9)
