"""What a build leaves behind: the stand-in's records, the makers of its objects, and its tests' totals."""

import os
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

# A command with one of these makes no code.
NO_CODE = {"-E", "-M", "-MM", "-fsyntax-only", "-###"}
OTHER_INPUTS = (".c", ".o", ".lo", ".a", ".so", ".s", ".S")


def commands_in(record: bytes) -> Iterator[tuple[str, list[str]]]:
    """The folder and the arguments of each command. A record has their number, the folder, and the arguments."""
    words = iter(os.fsdecode(record).split("\0")[:-1])
    for count in words:
        folder = next(words)
        yield folder, [next(words) for _ in range(int(count))]


def compiles_in(arguments: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Each C file of a command, with a command that compiles it alone."""
    if NO_CODE.intersection(arguments):
        return
    flags: list[str] = []
    sources: list[str] = []
    words = iter(arguments)
    for word in words:
        if word in ("-o", "-MF", "-MT", "-MQ"):
            next(words, None)
        elif word in ("-include", "-imacros", "-D", "-I"):
            flags += [word, next(words, "")]
        elif word.startswith("-") or not word.endswith(OTHER_INPUTS):
            flags.append(word)
        elif word.endswith(".c"):
            sources.append(word)
    for source in sources:
        yield source, ["cc", *flags, "-c", source]


def compile_commands(records: Path) -> list[dict[str, object]]:
    """The first compile of each C file, as a compile_commands.json lists them."""
    entries: dict[str, dict[str, object]] = {}
    for record in sorted(records.glob("command.*"), key=lambda path: path.stat().st_mtime):
        for folder, arguments in commands_in(record.read_bytes()):
            for source, command in compiles_in(arguments):
                path = os.path.normpath(os.path.join(folder, source))
                entries.setdefault(path, {"directory": folder, "arguments": command})
    return list(entries.values())


def refusals(records: Path) -> list[str]:
    """The commands that kilncc failed and clang did not, and those that crashed kilncc, with kilncc's messages."""
    texts = (record.read_text(errors="replace") for record in sorted(records.glob("refusal.*")))
    return [refusal.rstrip() for text in texts for refusal in re.split(r"(?m)^(?=in /)", text) if refusal]


@dataclass
class Makers:
    # The objects and linked files that hold kilncc's code.
    kilncc: int = 0
    # Objects that another compiler made of C.
    foreign: list[Path] = field(default_factory=list)


def makers(tree: Path) -> Makers:
    """Each compiler signs an object in its .comment section, and names the source in a symbol."""
    found = Makers()
    for path in tree.rglob("*"):
        if path.is_symlink() or not path.is_file() or not os.access(path, os.R_OK):
            continue
        with open(path, "rb") as file:
            header = file.read(18)
        if not header.startswith(b"\x7fELF"):
            continue
        if "kilncc" in readelf(path, "--string-dump=.comment"):
            found.kilncc += 1
        elif header[16:] == b"\x01\x00" and is_compiled_c(path):
            found.foreign.append(path)
    return found


def readelf(path: Path, *options: str) -> str:
    return subprocess.run(["readelf", "--wide", *options, path], capture_output=True).stdout.decode(errors="replace")


def is_compiled_c(path: Path) -> bool:
    text = readelf(path, "--string-dump=.comment", "--string-dump=.debug_str", "--symbols")
    is_signed = re.search(r"GCC:|clang version", text)
    # g++ takes a .c file for C++.
    return bool(is_signed and re.search(r"(?m) FILE .*\.c$", text) and "GNU C++" not in text)


def failed_tests(log: str) -> set[str]:
    """Those that Automake or DejaGnu names. Some packages' rules ignore a failure."""
    return set(re.findall(r"(?m)^(?:FAIL|ERROR): (\S+)", log))
