#!/usr/bin/env python3
"""Builds and tests Debian's source packages with kilncc standing in for gcc. docs/packages.md has the method."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import catalog
from catalog import Package
from roots import Tools, base_root
from trial import Result, Trial, write_whole

QUOTED_FAULTS = 12


def parse_options() -> argparse.Namespace:
    target = Path(os.environ.get("CARGO_TARGET_DIR", "target"))
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="PACKAGE", help="by default, all of packages.toml")
    add("--cut-check", action="store_true", help="run the cut check on every C file too")
    add("--keep-passes", action="store_true", help="also keep what another build of kilncc has done")
    add("--keep", action="store_true", help="keep the root of a package that passes")
    add("--clang", action="store_true", help="build with clang instead, to tell whose fault a failure is")
    add("--shell", action="store_true", help="enter the root of one package's last build")
    add("--table", action="store_true", help="print the results so far as Markdown, and build nothing")
    add("--jobs", type=int, default=2, help="how many packages to build at once")
    add("--folder", type=Path, default=target / "packages", help="where roots, logs and results are kept")
    add("--kilncc", type=Path, default=target / "release/kilncc")
    add("--cut-check-program", type=Path, default=target / "release/examples/cut-check")
    return parser.parse_args()


def last_result(folder: Path) -> Result | None:
    path = folder / "result.json"
    return Result(**json.loads(path.read_text())) if path.exists() else None


def has_passed(trial: Trial, options: argparse.Namespace) -> bool:
    result = last_result(trial.folder)
    if not result or result.faults or (options.cut_check and result.checked is None):
        return False
    return options.keep_passes or result.compiler_hash == trial.tools.compiler_hash


def attempt(trial: Trial, options: argparse.Namespace) -> bool:
    name = trial.package.name
    trial.folder.mkdir(parents=True, exist_ok=True)
    if options.clang:
        faults = trial.with_clang()
    elif has_passed(trial, options):
        print(f"passed {name}, in an earlier run", flush=True)
        return True
    else:
        result = trial.with_kilncc(options.cut_check, options.keep_passes)
        write_whole(trial.folder / "result.json", json.dumps(asdict(result), indent=1))
        faults = result.faults
    if not faults and not options.keep and not options.clang:
        trial.remove_layers()
    lines = [f"FAILED {name}" if faults else f"passed {name}", *faults[:QUOTED_FAULTS]]
    if len(faults) > QUOTED_FAULTS:
        lines.append(f"and {len(faults) - QUOTED_FAULTS} more, in {trial.folder / 'result.json'}")
    print("\n  ".join(lines), flush=True)
    return not faults


def print_table(packages: list[Package], folder: Path) -> None:
    print("| Package | Version | Kind | Built and tested by | Findings | Files | Cut |")
    print("|---|---|---|---|--:|--:|--:|")
    for package in packages:
        result = last_result(folder / package.name)
        if result and not result.faults:
            builder = "Debian's rules" if package.is_built_by_debian else "Upstream's build"
            method = f"{builder}; {package.tests}" if package.tests else builder
            counts = ["" if count is None else f"{count:,}" for count in (result.findings, result.checked, result.cut)]
            print("|", " | ".join([package.name, result.version, package.kind, method, *counts]), "|")


def main() -> int:
    options = parse_options()
    known, common_differences = catalog.read()
    if unknown := [name for name in options.names if name not in known]:
        sys.exit(f"packages.toml does not list {', '.join(unknown)}")
    packages = [known[name] for name in options.names] or [it for it in known.values() if not it.fails_with_clang]
    folder = options.folder.resolve()
    if options.table:
        print_table(packages, folder / "builds")
        return 0
    if os.geteuid() != 0:
        sys.exit("only root can make the Debian roots that packages are built in")
    if options.shell and len(options.names) != 1:
        sys.exit("--shell takes one package")

    folder.mkdir(parents=True, exist_ok=True)
    base = base_root(folder)
    with tempfile.TemporaryDirectory(dir=folder, prefix="tools.") as scratch:
        tools = Tools.copy(options.kilncc, options.cut_check_program, Path(scratch, "tools"))
        trials = [Trial(it, common_differences, folder / "builds" / it.name, base, tools) for it in packages]
        if options.shell:
            return subprocess.run([*trials[0].last_build().command("kilncc"), "bash"]).returncode
        with ThreadPoolExecutor(options.jobs) as pool:
            passes = list(pool.map(lambda trial: attempt(trial, options), trials))
    print(f"{passes.count(True)} passed, {passes.count(False)} failed")
    return 0 if all(passes) else 1


if __name__ == "__main__":
    sys.exit(main())
