"""Reads what configure scripts have found, and compares one compiler's findings with another's."""

import re
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

Findings = dict[str, str]

DEFINITION = r"^#\s*define\s+(\w+)[ \t]*(.*)$"

# For each kind of file, the lines that hold a finding's name and its value.
FORMATS: list[tuple[str, str]] = [
    ("config.log", r"^(\w+_cv_\w+)=(.*)$"),
    ("*config*.h", DEFINITION),
    ("CMakeCache.txt", r"^([^:\s]+):INTERNAL=(.*)$"),
    ("meson-log.txt", r"^((?:Checking|Has|Header|Compiler for C|Library|Run-time) .*?) *: (YES|NO|\d+)\b"),
    ("config.sh", r"^((?:d|i)_\w+|\w+(?:size|type|format))=(.*)$"),
    ("config.mak", r"^(!?(?:HAVE|CONFIG)_\w+)=(.*)$"),
    ("configure.log", r"^(Checking for .*)\.\.\. (.*)$"),
]


def findings_in(name: str, text: str) -> Findings:
    """The findings in a file of this name."""
    findings: Findings = {}
    for pattern, line in FORMATS:
        if fnmatch(name, pattern):
            findings.update(re.findall(line, text, re.MULTILINE))
    return findings


def read_file(path: Path) -> Findings:
    return findings_in(path.name, path.read_text(errors="replace"))


def read_tree(tree: Path) -> dict[str, Findings]:
    """The findings of each file under a folder that has any."""
    files = (path for path in tree.rglob("*") if any(fnmatch(path.name, pattern) for pattern, _ in FORMATS))
    found = {str(path.relative_to(tree)): read_file(path) for path in files if path.is_file()}
    return {name: findings for name, findings in found.items() if findings}


@dataclass(frozen=True)
class Difference:
    file: str
    name: str
    with_clang: str | None
    with_kilncc: str | None

    def __str__(self) -> str:
        return f"{self.file}: {self.name} is {self.with_kilncc}, but {self.with_clang} with clang"


def differences(file: str, with_clang: Findings, with_kilncc: Findings) -> list[Difference]:
    names = sorted(with_clang.keys() | with_kilncc.keys())
    pairs = (Difference(file, name, with_clang.get(name), with_kilncc.get(name)) for name in names)
    return [pair for pair in pairs if pair.with_clang != pair.with_kilncc]
