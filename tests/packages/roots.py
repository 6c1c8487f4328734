"""The Debian roots in which packages are built.

A root is a stack of overlay layers: the base, then a package's build dependencies and source, then what one build
changes. So each build sees only the dependencies that the package declares, and the machine stays as it was.
"""

import hashlib
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

HERE = Path(__file__).resolve().parent

Mode = Literal["install", "kilncc", "clang"]


def remove(folder: Path) -> None:
    subprocess.run(["rm", "-rf", "--one-file-system", folder], check=True)


def base_root(folder: Path) -> Path:
    base = folder / "base"
    if not base.exists():
        print("Making a Debian root", flush=True)
        draft = folder / "base.draft"
        remove(draft)
        subprocess.run([HERE / "base-root.sh", draft], check=True)
        draft.rename(base)
    return base


@dataclass(frozen=True)
class Tools:
    """A copy of the compiler, the cut check and the stand-ins, which a rebuild cannot disturb."""

    folder: Path
    compiler_hash: str

    @staticmethod
    def copy(compiler: Path, cut_check: Path, folder: Path) -> "Tools":
        shutil.copytree(HERE / "stand-ins", folder)
        shutil.copy(compiler, folder / "kilncc")
        (folder / "examples").mkdir()
        shutil.copy(cut_check, folder / "examples/cut-check")
        with open(folder / "kilncc", "rb") as binary:
            return Tools(folder, hashlib.file_digest(binary, "sha256").hexdigest())


@dataclass(frozen=True)
class Layer:
    folder: Path
    # The topmost comes first.
    below: tuple[Path, ...]
    tools: Tools

    @property
    def files(self) -> Path:
        """What was made or changed in this layer."""
        return self.folder / "files"

    def stack(self, folder: Path) -> "Layer":
        """An empty layer on top of this one."""
        remove(folder)
        return Layer(folder, (self.files, *self.below), self.tools)

    def command(self, mode: Mode) -> list[str]:
        """The start of a command that runs in the root. Only `install` has any network but the loopback."""
        namespaces = ["--mount", "--pid", "--ipc", "--uts", "--kill-child"]
        if mode != "install":
            namespaces.append("--net")
        lower = ":".join(map(str, self.below))
        return ["unshare", *namespaces, str(HERE / "enter.sh"), lower, str(self.folder), str(self.tools.folder), mode]

    def write(self, path: str, text: str) -> None:
        subprocess.run([*self.command("install"), "tee", path], input=text.encode(), check=True, capture_output=True)

    def run(self, mode: Mode, script: str, log: Path, seconds: int) -> bool:
        """Runs a shell script with its output in `log`, and tells whether it succeeded in time."""
        self.write("/build/script.sh", script)
        # Through a pipe, a test that opens /dev/stdout anew cannot truncate the log.
        command = [*self.command(mode), "bash", "-o", "pipefail", "-c", "sh -e /build/script.sh 2>&1 | cat"]
        with open(log, "wb") as output:
            try:
                ended = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, timeout=seconds)
            except subprocess.TimeoutExpired:
                output.write(f"\nerror: no end after {seconds} seconds\n".encode())
                return False
        return ended.returncode == 0
