"""The `fluxlab` command that pip installs. It becomes the program, so signals and MPI launchers reach that."""
import os
import signal
import sys

from .program import bundled_program, program_environment


def main() -> None:
    program = bundled_program()
    if program is None:
        sys.exit(f"error: the package in {os.path.dirname(__file__)} has no program; install fluxlab again with pip")
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execve(program, [str(program), *sys.argv[1:]], program_environment())
