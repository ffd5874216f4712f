"""Run by the fluxlab program. As a script it finds the package beside it, never one in the current folder."""
import sys

from fluxlab.report.command import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
