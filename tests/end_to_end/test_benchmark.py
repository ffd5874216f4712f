"""The benchmarks still run; nothing here is timed."""
import sys

from harness import BUILD, ROOT, shell, unsanitized

# A peer that leaves the density as it is, and says that it made five million updates in two seconds.
PEER = """import json, math
cells = math.prod(json.load(open("problem.json"))["cells"])
data = open("initial.bin", "rb").read()
assert len(data) == 5 * 8 * cells
open("density.bin", "wb").write(data[: 8 * cells])
print(5e6, 2)
"""


@unsanitized
def test_the_benchmark_runs(lab):
    peers = [f"--peer={role}={sys.executable} '{lab.write('peer.py', PEER)}'" for role in ("hllc", "fourth_order")]
    peers += ["--peer=galerkin=echo 5e6 2", "--peer=mhd=echo 3e6 2", "--earlier", BUILD / "bin/fluxlab"]
    command = [sys.executable, "-B", ROOT / "tests/benchmarks/benchmark.py", "--smoke", "--build", BUILD, *peers]
    output = shell(*command, env=lab.env, cwd=lab.folder)
    assert "| hllc | 2.5 |" in output and "scalar Newton loop" in output and "in-place pass" in output
    assert "| peer's fourth order |" in output and (lab.folder / "time_to_accuracy.png").exists()
    assert "| the peer | 400.0 | 1.00 |" in output and "| the peer | 1.5 | 1.00 |" in output
    assert all(f"| {words} |" in output for words in ("the earlier one", "the user's", "mapped", "a solid box"))
