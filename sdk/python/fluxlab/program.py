"""Finds and runs the fluxlab program."""
from __future__ import annotations

import codecs
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Set while the program runs a Python file to find its fluxes.
LOADING_VARIABLE = "FLUXLAB_LOADING"

_STATUS = re.compile(r"\r\x1b\[K\x1b\[\?7l(.*?)\x1b\[\?7h", re.S)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


class InputError(ValueError):
    """The input is wrong, and nothing was computed. The message is the program's."""


class RunError(RuntimeError):
    """The computation failed. The message is the program's."""


def _source_of_pip_install() -> list[Path]:
    from importlib import metadata
    from urllib.parse import unquote, urlparse

    try:
        origin = json.loads(metadata.distribution("fluxlab").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        return []
    return [Path(unquote(urlparse(origin["url"]).path))] if "dir_info" in origin else []


def bundled_program() -> Path | None:
    """The one that pip has built into this package. An editable package has two folders."""
    folders = sys.modules[__name__.rpartition(".")[0]].__path__
    programs = (Path(folder).absolute() / "installation/bin/fluxlab" for folder in folders)
    return next((program for program in programs if os.access(program, os.X_OK)), None)


def program_environment() -> dict[str, str]:
    """With it, the program uses this interpreter and its modules, whatever PATH holds."""
    return {"FLUXLAB_PYTHON": sys.executable, **os.environ}


def find_program() -> Path:
    """FLUXLAB_PROGRAM; else the program that came with this package; else the one on PATH."""
    if chosen := os.environ.get("FLUXLAB_PROGRAM"):
        if not (found := shutil.which(chosen)):
            raise FileNotFoundError(f"FLUXLAB_PROGRAM is {chosen}, which is not a program")
        return Path(found)
    if bundled := bundled_program():
        return bundled
    # The package lies in PREFIX/share/fluxlab/python or in CHECKOUT/sdk/python, or pip copied it from there.
    here = Path(__file__).absolute()
    for folder in (here.parents[1], here.resolve().parents[1], *_source_of_pip_install()):
        for ending, program in (("share/fluxlab/python", "../../bin"), ("sdk/python", "../build/bin")):
            candidate = Path(os.path.normpath(folder.parent / program / "fluxlab"))
            if folder.match(ending) and os.access(candidate, os.X_OK):
                return candidate
    if found := shutil.which("fluxlab"):
        return Path(found)
    raise FileNotFoundError("the fluxlab program was not found: put it on PATH, or name it in FLUXLAB_PROGRAM")


class _Log:
    """Passes the program's log and progress on to sys.stderr, and keeps its error."""

    def __init__(self) -> None:
        self.error: list[str] = []
        self._rewrites = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._pending = ""
        self._status = ""
        self._shown_at = time.monotonic()

    def feed(self, text: str) -> None:
        self._pending += text
        for status in _STATUS.findall(self._pending):
            self.show_status(status)
        *lines, self._pending = _STATUS.sub("", self._pending).split("\n")
        for line in (_COLOUR.sub("", line).rstrip("\r") for line in lines):
            if self.error or line.startswith("error: "):
                self.error.append(line.removeprefix("error: "))
            else:
                self.show_status("")
                print(line, file=sys.stderr, flush=True)

    def show_status(self, status: str) -> None:
        if self._rewrites and (status or self._status):
            print("\r" + status.ljust(len(self._status)), end="" if status else "\r", file=sys.stderr, flush=True)
            self._status = status
        elif status and time.monotonic() > self._shown_at + 1:
            print(status, file=sys.stderr, flush=True)
            self._shown_at = time.monotonic()


def _follow(terminal: int, log: _Log) -> None:
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    try:
        while piece := os.read(terminal, 65536):
            log.feed(decoder.decode(piece))
    except OSError:
        pass  # how a terminal says that the program has closed it


def run_program(words: list[str]) -> str:
    """Returns what it printed. An interrupt stops it as Ctrl-C would, with a checkpoint, and is then raised again."""
    if LOADING_VARIABLE in os.environ:
        raise InputError('a file on the plugin path may start runs only under `if __name__ == "__main__":`')
    log = _Log()
    # The program shows progress only to a terminal.
    terminal, programs_end = os.openpty()
    with open(terminal, "rb", buffering=0), tempfile.TemporaryFile() as output:
        with open(programs_end, "wb", buffering=0):
            child = subprocess.Popen(
                [str(find_program()), *words],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=programs_end,
                env=program_environment(),
                start_new_session=True,  # so that Ctrl-C reaches it once, from here
            )
        try:
            _follow(terminal, log)
            child.wait()
        except KeyboardInterrupt:
            child.send_signal(signal.SIGINT)
            _follow(terminal, log)
            child.wait()
            print("\n".join(log.error), file=sys.stderr)
            raise
        finally:
            child.kill()
            child.wait()
            log.show_status("")
        output.seek(0)
        printed = output.read().decode(errors="replace")
    failed_audit = words[0] == "check" and child.returncode == 1 and not log.error
    if child.returncode != 0 and not failed_audit:
        message = "\n".join(log.error) or f"fluxlab ended with status {child.returncode}"
        raise InputError(message) if child.returncode == 2 else RunError(message)
    return printed
