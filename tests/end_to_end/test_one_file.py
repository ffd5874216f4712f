"""Plugins that are one source file on the plugin path, and libraries with variants."""
import platform
import shutil

import numpy as np
import pytest

from harness import BUILD, DATA, needs_mpi, shell, unsanitized

pytestmark = unsanitized
SOD = "initial = 'sod'\nmesh.cells = [24, 5]\n"
PLAIN = """#include <fluxlab/plain_flux.hpp>
using namespace fluxlab;
struct Upwind : PlainFlux {
  static Description describe() { return {"upwind", "For flows in one direction."}; }
  PlainConserved flux(const PlainState& left, const PlainState& right, const Face& face) const override {
    if (left.velocity[0] + right.velocity[0] > 0) return face.gas.flux(left);
    return face.gas.flux(right);
  }
};
struct Sheared : FaceFlux<Sheared> {
  static Description describe() { return {"sheared", "Only for planes."}; }
  template <class Real, int D>
  Conserved<Real, D> flux(const State<Real, D>& left, const State<Real, D>&, const Face& face) const {
    return face.gas.flux(left) * (1.0 + left.velocity[1]);
  }
};
FLUXLAB_EXPORT_PLUGINS(Upwind, Sheared)
"""


@pytest.fixture(autouse=True)
def own_cache(lab):
    lab.env["XDG_CACHE_HOME"] = str(lab.folder / "cache")


def new_flux(lab, language, name="mine"):
    lab("new", "flux", name, "--language", language, "--single-file")
    return next(lab.folder.glob(f"{name}.*"))


def mass_flux(lab, source):
    return lab.flux("mine", DATA / "godunov_flux.csv", "--plugin-path", source)[0, 0]


@pytest.mark.parametrize("language", ["cpp", "c", "fortran", "python"])
def test_a_source_file_is_compiled_once(lab, language):
    source = new_flux(lab, language)
    bundled = lab.run(SOD, "flux=rusanov").final().density
    for first in (True, False):
        run = lab.run(SOD + f"flux = 'mine'\nplugin_path = '{source.name}'")
        assert run.final().density == pytest.approx(bundled, rel=1e-13)
        assert ("compiling" in lab.last.stderr) == first and "warning" not in lab.last.stderr
    assert "exists already" in lab("new", "flux", "mine", "--language", language, "--single-file", status=2).stderr
    assert "unknown flux plugin 'mine'" in lab.fails(SOD, "flux=mine", flags=["--plugin-path", "."])


def test_whatever_affects_the_library_rebuilds_it(lab):
    text = new_flux(lab, "c").read_text().replace("0.5 * (", "FACTOR * (")
    source = lab.write("a $b #é/mine.c", '#include "factor.h"\n' + text)
    header = lab.write("a $b #é/factor.h", "#define FACTOR 0.5\n")
    first = mass_flux(lab, source)
    header.write_text("#define FACTOR 1.5\n")
    assert mass_flux(lab, source) == pytest.approx(3 * first)
    source.write_text("#define FACTOR 1.0\n" + text)
    assert mass_flux(lab, source) == pytest.approx(2 * first)
    changes = [("CC", "clang"), ("CFLAGS", "-DUNUSED")]
    if "baseline" not in lab.run(SOD).summary["versions"]["instruction_set"]:
        changes.append(("FLUXLAB_ISA", "baseline"))
    for variable, value in changes:
        lab.env[variable] = value
        assert mass_flux(lab, source) == pytest.approx(2 * first) and "compiling" in lab.last.stderr
    lab.env["CC"] = "no_such_compiler"
    assert "needs a C compiler" in lab("plugins", "--plugin-path", source, status=2).stderr


def scaled_flux(lab, language, factor, *edits):
    """The template's flux with `factor` for its 0.5. Returns a function that measures the factor's value."""
    source = new_flux(lab, language)
    text = source.read_text()
    unit = lab.flux("rusanov", DATA / "godunov_flux.csv")[0, 0] / 0.5
    for old, new in [("0.5 * (", f"{factor} * (") if language == "c" else ("0.5_c_double*(", f"{factor}*("), *edits]:
        assert old in text
        text = text.replace(old, new, 1)
    source.unlink()
    source = lab.write(f"source/{source.name}", text)
    return lambda: round(mass_flux(lab, source) / unit, 9)


def test_headers_are_searched_for_at_every_start(lab):
    head = '#include "factor.h"\n#if __has_include("more.h")\n#include "more.h"\n#endif\n'
    factor = scaled_flux(lab, "c", "FACTOR", ("#include", head + "const char* built = __TIME__;\n#include"))
    lab.env["CFLAGS"] = "-I."
    lab.write("factor.h", "#define FACTOR 1\n")
    assert factor() == 1
    lab.write("other/factor.h", "#define FACTOR 2\n")
    lab.folder /= "other"
    assert factor() == 2
    lab.folder = lab.folder.parent
    assert factor() == 1 and "compiling" not in lab.last.stderr
    lab.write("source/factor.h", "#define FACTOR 3\n")
    assert factor() == 3
    lab.write("more.h", "#undef FACTOR\n#define FACTOR 4\n")
    assert factor() == 4
    lab.write("more.h", "#undef FACTOR\n#define FACTOR 5\n".encode("utf-16"))
    assert "more.h is in UTF-16" in lab("plugins", "--plugin-path", "source/mine.c", status=2).stderr


@pytest.mark.parametrize("flags", ["last/factor.o", "last/factor.c", "-Lfirst -Llast -lfactor", "@options"])
def test_what_is_linked_is_searched_for_at_every_start(lab, flags):
    def provide(folder, value):
        lab.write(f"{folder}/factor.c", f"double factor(void) {{ return {value}; }}\n")
        shell("cc", "-c", "-fPIC", "factor.c", cwd=lab.folder / folder)
        shell("ar", "rcs", "libfactor.a", "factor.o", cwd=lab.folder / folder)

    factor = scaled_flux(lab, "c", "factor()", ("#include", "double factor(void);\n#include"))
    lab.write("options", "last/factor.o")
    lab.env["LDFLAGS"] = flags
    provide("last", 1)
    assert factor() == 1 == factor() and "compiling" not in lab.last.stderr
    provide("last", 2)
    assert factor() == 2
    provide("first", 3)
    assert factor() == (3 if "first" in flags else 2)


def test_fortran_is_preprocessed_only_if_it_asks_for_it(lab):
    lines = "real :: half\nhalf = 1  ! in C:\\\nhalf = 2  ! see src/*.f90\ncall read_side("
    factor = scaled_flux(lab, "fortran", "half", ("call read_side(", lines))
    lab.env["FFLAGS"] = "-DUNUSED"
    assert factor() == 2 and "warning" not in lab.last.stderr
    source = lab.folder / "source/mine.f90"
    plain = source.read_text().replace("/*", "")
    source.write_text(plain.replace("half = 1", "half = GIVEN").replace("\\", "").replace("half = 2", ""))
    lab.env["FFLAGS"] = "-DGIVEN=3"
    assert factor() == 3
    source.write_text("#define GIVEN 3\n" + plain)
    line = source.read_text().splitlines().index("half = 1  ! in C:\\") + 1
    assert factor() == 1 and f"mine.f90:{line}: this source is preprocessed" in lab.last.stderr


def test_fortran_takes_its_own_modules_first_and_notices_others(lab):
    def module(name, value):
        return f"module {name}\nreal, parameter :: {name}_factor = {value}\nend module\n"

    def provide(folder, name, value):
        shell("gfortran", "-c", lab.write(f"{folder}/old.f90", module(name, value)), cwd=lab.folder / folder)

    uses = ("  implicit none", "use own\nuse outer\nimplicit none\ninclude 'third.inc'")
    own = ("module mine_implementation", module("own", 2) + "module mine_implementation")
    factor = scaled_flux(lab, "fortran", "own_factor*outer_factor*third", uses, own)
    lab.env["FFLAGS"] = "-Iparts"
    for folder in (".", "source", "parts"):
        provide(folder, "own", 100)
    provide(".", "outer", 3)
    (lab.folder / "gfortran").mkdir()
    lab.write("parts/third.inc", "real, parameter :: third = 1\n")
    assert factor() == 6 == factor() and "compiling" not in lab.last.stderr
    provide(".", "outer", 5)
    assert factor() == 10
    lab.write("source/third.inc", "real, parameter :: third = 7\n")
    assert factor() == 70


def test_a_relative_cache_folder_is_ignored(lab):
    lab.env.update(XDG_CACHE_HOME="relative", HOME=str(lab.folder / "home"))
    lab("plugins", "mine", "--plugin-path", new_flux(lab, "c"))
    assert list(lab.folder.glob("home/.cache/fluxlab/*/*/mine.so")) and not (lab.folder / "relative").exists()


@pytest.mark.parametrize("language", ["cpp", "c", "fortran", "python"])
def test_a_wide_encoding_is_named(lab, language):
    source = new_flux(lab, language)
    text = source.read_text()
    for encoding, name in [("utf-16", "UTF-16"), ("utf-16-be", "UTF-16"), ("utf-32", "UTF-32")]:
        source.write_bytes(text.encode(encoding))
        assert f"{source.name} is in {name}" in lab("plugins", "--plugin-path", source, status=2).stderr


def test_runs_that_start_together_compile_once(lab):
    source = new_flux(lab, "c")
    started = [lab.start("plugins", "mine", "--plugin-path", source) for _ in range(4)]
    logs = [process.communicate()[1] for process in started]
    assert [process.returncode for process in started] == [0] * 4 and "".join(logs).count("compiling") == 1


@needs_mpi
def test_ranks_share_a_python_flux(lab):
    flags = ["--plugin-path", new_flux(lab, "python")]
    together, alone = (lab.run(SOD, "flux=mine", flags=flags, ranks=ranks).final().density for ranks in (2, 1))
    assert (together == alone).all()


def test_if_on_a_pack_gets_its_line_and_a_hint(lab):
    source = new_flux(lab, "cpp")
    lines = source.read_text().splitlines()
    line = lines.index("    const Gas& gas = face.gas;") + 1
    lines.insert(line, "if (left.density > 1) return gas.flux(left);")
    source.write_text("\n".join(lines))
    message = lab("plugins", "--plugin-path", source, status=2).stderr
    assert f"error: {source}:{line + 1}:" in message and "select(condition, a, b)" in message
    assert message.count("\n") < 20


def test_plain_doubles_and_a_missing_component(lab):
    flags = ["--plugin-path", lab.write("plain.cpp", PLAIN)]
    states = lab.write("states.csv", "rho_l,u_l,w_l,p_l,rho_r,u_r,w_r,p_r\n2,3,1,1,1,0,0,1\n1,0,0,1,2,-1,0,1\n")
    expected = np.array([[6, 19, 0, 6, 40.5], [-2, 3, 0, 0, -4.5]])
    assert lab.flux("upwind", states, *flags) == pytest.approx(expected)
    assert "does not exist in every dimension" in lab.last.stderr
    message = lab.fails("initial = 'sod'\nmesh.cells = 4\nflux = 'sheared'", flags=flags, status=1)
    assert "plain.cpp" in message and "velocity[1]" in message and "1D" in message


def test_a_source_without_a_plugin_is_refused(lab):
    source = lab.write("empty.c", "int unused;\n")
    assert "FLUXLAB_EXPORT_PLUGINS" in lab("plugins", "--plugin-path", source, status=2).stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="there are no variants")
@pytest.mark.parametrize("newer, flux", [("vfv.so", "vfv"), ("boundaries.so", "wall")])
def test_a_variant_from_another_build_is_not_loaded(lab, newer, flux):
    bundled = BUILD / "lib/fluxlab/plugins"
    lab.env["FLUXLAB_ISA"] = "avx2"
    lab.write("plugins/mine.avx2.so", (bundled / "godunov.avx2.so").read_bytes())
    shutil.copy(bundled / "godunov.so", lab.folder / "plugins/mine.so")
    assert "mine.avx2.so" in lab("plugins", "godunov", "--plugin-path", "plugins").stdout
    shutil.copy(bundled / newer, lab.folder / "plugins/mine.so")
    result = lab("plugins", flux, "--plugin-path", "plugins")
    assert "mine.so" in result.stdout and "mine.avx2.so is from another build" in result.stderr
