"""What ./quickstart chooses, on systems that are made of mock programs. .ci/installed tries it on real ones."""
import re
import shutil

import pytest

from harness import ROOT

REAL = "bash cat chmod cmp cp dirname env grep mkdir nproc rm sed touch".split()
CMAKE = """
mkdir -p build/bin
[ -e build/CMakeCache.txt ] || echo "CMAKE_CXX_COMPILER:FILEPATH=${CXX:-/usr/bin/c++}" > build/CMakeCache.txt
[ -z "$LIBRARY_MISSING" ] || exit 1
touch build/build.ninja
cp "$MOCKS/fluxlab" build/bin
echo "$CMAKE_PREFIX_PATH:$HDF5_ROOT" > searched
"""
CONDA = """
mkdir -p "$4/conda-meta" "$4/bin"
[ -z "$OFFLINE" ] || exit 1
cp "$MOCKS/cmake" "$MOCKS/ctest" "$4/bin"
"""
SCRIPTS = {
    **dict.fromkeys(["micromamba", "mamba", "conda"], CONDA),
    **dict.fromkeys(["apt-get", "ctest", "fluxlab", "ninja"], ""),
    "apt-cache": "echo 'Candidate: 1.0'",
    "cmake": CMAKE,
    "dpkg-query": '[ "$4" = libfmt-dev ] || echo installed',
    "sudo": '[ -z "$NO_SUDOER" ] && "$@"',
    "true": "",
}
APT = ("apt-get", "apt-cache", "dpkg-query")
BUILD_TOOLS = ("cmake", "ctest", "ninja")


class System:
    def __init__(self, lab):
        self.lab = lab
        self.environment = lab.folder / "build-environment"
        for name in ("quickstart", "environment.yml"):
            shutil.copy(ROOT / name, lab.folder)
        for name, script in SCRIPTS.items():
            lab.write(f"mocks/{name}", f'#!/bin/sh\necho "${{0##*/}} $*" >> calls\n{script}\n').chmod(0o755)
        (lab.folder / "path").mkdir()
        for name in REAL:
            (lab.folder / "path" / name).symlink_to(shutil.which(name))

    def add(self, *programs):
        for name in programs:
            shutil.copy(self.lab.folder / "mocks" / name, self.lab.folder / "path")

    def quickstart(self, *words, status=0, **variables):
        """Returns the calls that it made, as a user who is not root."""
        folder = self.lab.folder
        self.lab.env = {"PATH": f"{folder}/path", "MOCKS": f"{folder}/mocks", "EUID": "1000", **variables}
        calls = self.lab.write("calls", "")
        self.said = self.lab.execute(["./quickstart", *words], status).stderr
        return calls.read_text()

    def compiler(self):
        return (self.lab.folder / "build/CMakeCache.txt").read_text().strip().partition("=")[2]


@pytest.fixture
def system(lab):
    return System(lab)


@pytest.mark.parametrize("tools", [["micromamba", "mamba", "conda"], ["mamba", "conda"], ["conda"]])
def test_without_apt_it_takes_the_environment_file(system, lab, tools):
    system.add(*tools)
    calls = system.quickstart(HDF5_ROOT="/modules/hdf5", CMAKE_PREFIX_PATH="/modules/boost")
    assert calls.startswith(f"{tools[0]} env create --prefix {system.environment} --file environment.yml\ncmake ")
    assert system.compiler() == f"{system.environment}/bin/c++" and "fluxlab study" in calls
    assert (lab.folder / "searched").read_text() == f"{system.environment}:\n"
    assert f"export PATH={system.environment}/bin:$PATH" in system.said


def test_a_conda_that_is_a_shell_function_is_found(system, lab):
    assert "conda env create" in system.quickstart(CONDA_EXE=str(lab.folder / "mocks/conda"))


@pytest.mark.parametrize("programs, variables", [([], {"EUID": "0"}), (["sudo", "true"], {})])
def test_with_apt_and_root_it_installs_only_what_is_missing(system, programs, variables):
    system.add(*APT, *BUILD_TOOLS, "micromamba", *programs)
    calls = system.quickstart(**variables)
    assert re.findall(r"^apt-get install .*recommends (.*)", calls, re.M) == ["libfmt-dev"]
    assert "micromamba" not in calls and system.compiler() == "/usr/bin/c++"


@pytest.mark.parametrize("programs", [[], ["sudo"]])
def test_with_apt_but_without_root_it_takes_conda(system, programs):
    system.add(*APT, "micromamba", *programs)
    calls = system.quickstart(NO_SUDOER="1")
    assert "apt-get" not in calls and "micromamba env create" in calls and "apt-get install libfmt-dev" in system.said


def test_with_neither_it_says_what_would_help(system):
    assert system.quickstart(status=1) == ""
    assert "cmake is not on the PATH" in system.said and "micromamba" in system.said
    system.quickstart(status=1, FLUXLAB_DEPENDENCIES="conda")
    assert "micromamba, mamba or conda must be on the PATH" in system.said
    system.quickstart(status=1, FLUXLAB_DEPENDENCIES="spack")
    assert "must be conda or system, not 'spack'" in system.said


def test_the_environment_is_finished_kept_and_updated(system, lab):
    system.add("micromamba")
    assert "cmake" not in system.quickstart(status=1, OFFLINE="1") and "could not install" in system.said
    assert "micromamba env update" in system.quickstart()
    assert "micromamba" not in system.quickstart()
    lab.write("environment.yml", "dependencies: [cmake]")
    assert "micromamba env update" in system.quickstart()


def test_a_build_keeps_its_source_until_the_user_chooses(system, lab):
    system.add(*BUILD_TOOLS, "conda")
    system.quickstart(FLUXLAB_DEPENDENCIES="system", CMAKE_PREFIX_PATH="/mine")
    assert (lab.folder / "searched").read_text() == "/mine:\n"
    assert "conda" not in system.quickstart() and system.compiler() == "/usr/bin/c++"
    system.quickstart(FLUXLAB_DEPENDENCIES="conda")
    system.add(*APT)
    assert "apt-get" not in system.quickstart(EUID="0") and system.compiler() == f"{system.environment}/bin/c++"
    system.quickstart(FLUXLAB_DEPENDENCIES="system")
    assert system.compiler() == "/usr/bin/c++"


def test_only_the_first_build_is_for_this_processor_alone(system):
    system.add(*BUILD_TOOLS)
    assert "PORTABLE_SPEED=OFF" in system.quickstart() and "PORTABLE_SPEED" not in system.quickstart()
    assert "PORTABLE_SPEED=ON" in system.quickstart("test")


def test_conda_helps_after_a_first_try_has_failed(system):
    system.add(*BUILD_TOOLS)
    system.quickstart(status=1, LIBRARY_MISSING="1")
    system.add("mamba")
    system.quickstart()
    assert system.compiler() == f"{system.environment}/bin/c++"


def test_with_conda_it_names_the_suites_that_it_runs(system):
    system.add("micromamba")
    suites = re.search(r"^ctest .*--tests-regex \^\((.*)\)\$$", system.quickstart("test"), re.M)[1].split("|")
    assert f"only these suites were run: {' '.join(suites)}." in system.said and suites[:2] == ["unit", "paper"]
    assert all((ROOT / f"tests/end_to_end/test_{name}.py").exists() for name in suites[1:])


def test_with_apt_it_runs_all_suites(system):
    system.add(*APT, *BUILD_TOOLS, "micromamba")
    calls = system.quickstart("test", EUID="0", CMAKE_BUILD_PARALLEL_LEVEL="7")
    assert calls.endswith("cmake --build build --parallel 7\nctest --preset release --parallel 7\n")


def test_libraries_installs_and_builds_nothing(system):
    system.add(*APT, *BUILD_TOOLS)
    assert system.quickstart("libraries", EUID="0").endswith("--no-install-recommends libfmt-dev\n")
