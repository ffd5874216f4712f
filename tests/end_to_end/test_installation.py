"""The installed program and SDK, as a plugin's author meets them. .ci/installed tries pip, apt and conda themselves."""
import io
import os
import platform
import re
import shutil
import signal
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

from harness import BUILD, DATA, ROOT, Lab, flux_data_error, read_csv, shell, unsanitized

pytestmark = unsanitized
KINDS_IN_THE_LOOP = ["reconstruction", "method", "equations", "source"]
OTHER_KINDS = "initial functional writer integrator boundary statistic mapping".split()  # a debug build is quicker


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


def one_variant(lab, flags=""):
    """CMake's options to compile a project once, for this processor: only one of the variants would be loaded."""
    script = lab.write("one_variant.cmake", "set(CMAKE_SYSTEM_PROCESSOR without_variants)")
    return [f"-DCMAKE_PROJECT_INCLUDE={script}", f"-DCMAKE_CXX_FLAGS=-march=native {flags}"]


def test_a_moved_installation_runs_the_papers_study(lab, prefix):
    assert str(prefix) in lab("plugins", "godunov").stdout
    study = lab.study(prefix / "share/fluxlab/examples/paper/sod.toml", flags=[])
    assert "The 24 published errors are within 1.76%" in lab.last.stdout
    assert (study.folder / "figures/sod-errors.pdf").exists()
    code = f"import fluxlab; print(fluxlab.open_study({str(study.folder)!r}).cases)"
    assert (
        shell(sys.executable, "-B", "-c", code, env={"PYTHONPATH": prefix / "lib/python3/dist-packages"}) == "['sod']\n"
    )


@pytest.mark.parametrize("kind", KINDS_IN_THE_LOOP + OTHER_KINDS)
def test_a_new_project_of_each_kind_builds_and_passes_its_test(lab, kind):
    lab("new", kind, "Mine_1")
    options = one_variant(lab) + (["-DCMAKE_BUILD_TYPE=Debug"] if kind in OTHER_KINDS else [])
    assert "100% tests passed" in build_and_test(lab.folder / "Mine_1", lab.folder / "build", *options)
    lab("run", "Mine_1/case.toml", "--plugin-path", "build")


def test_fluxes_from_four_compilers_load_together_and_agree(lab):
    clang = ["-DCMAKE_CXX_COMPILER=clang++", *one_variant(lab, "-stdlib=libc++")]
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
        examples / "plugin", lab.folder / "plugin", f"-DCMAKE_PREFIX_PATH={prefix}", *one_variant(lab)
    )
    build_and_test(examples / "library", lab.folder / "library", f"-DCMAKE_PREFIX_PATH={prefix}")
    output = shell(lab.folder / "library/last_orders", examples / "paper/contact.toml", lab.folder / "out")
    scheme, quantity, order = output.splitlines()[0].split()
    assert (scheme, quantity, float(order)) == ("godunov", "density", pytest.approx(0.25, abs=0.01))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    quickly = ["-D", "CPACK_DEBIAN_COMPRESSION_TYPE=none"]
    shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder, *quickly, cwd=folder)
    deb = next(folder.glob("fluxlab_*.deb"))
    shell("dpkg-deb", "--extract", deb, folder / "root")
    return deb, folder / "root/usr"


def test_the_debian_package(tmp_path, package):
    deb, usr = package
    depends = shell("dpkg-deb", "--field", deb, "Depends")
    for needed in ("libeigen3-dev", "libhdf5", "libspdlog", "libpng", "libtomlplusplus", "g++", "python3-numpy"):
        assert needed in depends
    assert "boost" not in depends
    study = Lab(tmp_path, usr / "bin/fluxlab").study(usr / "share/fluxlab/examples/paper/contact.toml")
    assert float(read_csv(study.folder / "errors.csv")[0]["error"]) == pytest.approx(0.0568619381)
    code = "import fluxlab; print(fluxlab.find_program())"
    found = shell(sys.executable, "-B", "-c", code, env={"PYTHONPATH": usr / "lib/python3/dist-packages"})
    assert found == f"{usr}/bin/fluxlab\n"
    assert "/usr/lib/python3/dist-packages" in shell("/usr/bin/python3", "-m", "site")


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


@pytest.fixture
def wheel(tmp_path, prefix):
    """A virtual environment with the files where pyproject.toml puts them. PATH does not hold it."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    layout = project["tool"]["scikit-build"]["wheel"]
    venv = tmp_path / "venv"
    shell(sys.executable, "-m", "venv", "--without-pip", "--system-site-packages", venv)
    packages = next(venv.glob("lib/python*/site-packages"))
    for folder in layout["packages"]:
        shutil.copytree(ROOT / folder, packages / Path(folder).name)
    shutil.copytree(prefix, packages / layout["install-dir"], symlinks=True)
    for name in layout["exclude"]:
        shell("rm", "-r", packages / name)
    assert [path.name for path in packages.rglob("*") if path.is_symlink()] == []
    module, function = project["project"]["scripts"]["fluxlab"].split(":")
    lab = Lab(tmp_path, venv / "bin/fluxlab")
    lab.write(lab.program, f"#!{venv}/bin/python\nfrom {module} import {function}\n{function}()\n").chmod(0o755)
    lab.env = {"PATH": os.defpath, "XDG_CACHE_HOME": str(tmp_path / "cache")}
    lab.write(packages / "only_here.py", "")
    return lab


def test_the_wheel_runs_cases_and_python_fluxes_with_its_own_interpreter(wheel):
    venv = wheel.folder / "venv"
    wheel("new", "flux", "mine", "--language", "python")
    wheel.write("mine.py", (wheel.folder / "mine.py").read_text() + "\nimport only_here\n")
    case = "initial = 'sod'\nmesh.cells = 20"
    bundled = wheel.run(case, "flux=rusanov").final().density
    assert wheel.run(case, "flux=mine", flags=["--plugin-path", "mine.py"]).final().density == pytest.approx(bundled)
    code = "import fluxlab; print(fluxlab.find_program(), fluxlab.run_case('input.toml').final().density.size)"
    program, cells = wheel.execute([venv / "bin/python", "-c", code]).stdout.split()
    assert Path(program).is_relative_to(venv / "lib") and cells == "20"
    os.remove(program)
    assert "install fluxlab again" in wheel("--version", status=1).stderr


def test_the_wheels_command_becomes_the_program(wheel):
    program = next(wheel.folder.glob("venv/lib/*/site-packages/fluxlab/*/bin/fluxlab"))
    program.write_text('#!/bin/sh\necho $$ "$1" "$FLUXLAB_PYTHON"\nkill -PIPE $$\n')
    wheel.env["FLUXLAB_PYTHON"] = "chosen"
    process = wheel.start("two  words")
    assert process.communicate()[0] == f"{process.pid} two  words chosen\n" and process.returncode == -signal.SIGPIPE


def test_an_installation_remembers_the_tools_of_its_build(lab, prefix):
    copy = shutil.copytree(prefix, lab.folder / "copy", symlinks=True)
    lab.program = copy / "bin/fluxlab"
    records = copy / "share/fluxlab/built_with"
    assert Path((records / "eigen").read_text(), "Eigen/Core").exists()
    lab.write(records / "environment", f"{lab.folder}/conda")
    lab.write(records / "eigen", f"{lab.folder}/conda/include/eigen3")
    lab.write("conda/include/eigen3/Eigen/Core", "")
    lab.write("conda/share/eigen3/cmake/Eigen3Config.cmake", 'message(FATAL_ERROR "its Eigen")')
    lab.write("conda/bin/c++", '#!/bin/sh\necho its compiler "$@"\n[ "$1" = --version ]\n').chmod(0o755)
    lab.write("conda/bin/python3", "#!/bin/sh\necho its Python\nexit 2\n").chmod(0o755)
    lab.env = {"PATH": os.defpath, "XDG_CACHE_HOME": str(lab.folder / "cache")}

    def complaint(name):
        return lab("plugins", "--plugin-path", lab.write(name, ""), status=2).stderr

    assert re.search(f"its compiler .*-isystem {lab.folder}/conda/include/eigen3 ", complaint("mine.cpp"))
    assert "its Python" in complaint("mine.py")
    lab("new", "flux", "project")
    assert "its Eigen" in lab.execute([shutil.which("cmake"), "-S", "project", "-B", "build"], status=1).stderr
    lab.env["CXX"] = "chosen"
    assert "`chosen` cannot be run" in complaint("mine.cpp")
    shutil.rmtree(lab.folder / "conda")
    assert "mine.py has no function" in complaint("mine.py")


def test_the_build_names_all_that_is_missing_and_can_do_without_mpi(lab):
    lists = f'cmake_minimum_required(VERSION 3.22)\nproject(probe C CXX)\ninclude("{ROOT}/cmake/Dependencies.cmake")\n'
    lab.write("CMakeLists.txt", lists)
    lab.write("serial/include/H5pubconf.h", '#define H5_VERSION "1.14.0"\n')
    lab.write("serial/lib/libhdf5.so", "")

    def configure(mpi, *hidden, status=0):
        hide = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}={name in hidden}" for name in ("MPI", "HDF5", "fmt", "PNG")]
        serial = f"-DCMAKE_PREFIX_PATH={lab.folder}/serial" if "HDF5" in hidden else "-UCMAKE_PREFIX_PATH"
        result = lab.execute(["cmake", "-B", "build", f"-DFLUXLAB_WITH_MPI={mpi}", serial, *hide], status)
        return result.stdout + result.stderr

    message = configure("ON", "MPI", "HDF5", "fmt", "PNG", status=1)
    for part in ("fmt 8.0 or later: not found", "PNG 1.6 or", "MPI 3.0 or", "only a serial one", "builds without MPI"):
        assert part in message
    assert "with MPI: OFF" in configure("AUTO", "MPI", "HDF5")
    assert "with MPI: OFF" in configure("AUTO", "HDF5")
    if lab.env.get("FLUXLAB_WITH_MPI") != "OFF":
        assert "with MPI: ON" in configure("AUTO")
        assert "with a serial one, MPI is not needed" in configure("AUTO", "MPI", status=1)


def test_the_build_loads_no_library_from_the_current_folder():
    files = [BUILD / "bin/fluxlab", *(BUILD / "lib").rglob("*.so")]
    paths = re.findall(r"Library r\w*path: \[(.*)\]", shell("readelf", "-d", *files))
    assert paths and all(entry.startswith(("/", "$ORIGIN")) for path in paths for entry in path.split(":"))
