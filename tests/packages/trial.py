"""Takes one package through its steps: prepare, configure with clang, build and test, and judge."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

import probes
import records
from catalog import Package
from roots import Layer, Mode, Tools, remove

PREPARE_SECONDS = 1800
BUILD_SECONDS = 3 * 3600


@dataclass
class Result:
    compiler_hash: str
    faults: list[str] = field(default_factory=list)
    version: str = ""
    # The objects and linked files that kilncc signed.
    made: int = 0
    # How many of configure's findings were compared with clang's, and how many differ for a stated reason.
    findings: int = 0
    excused: int = 0
    # How many files went through the cut check, and how many of them were cut. None if it was not run.
    checked: int | None = None
    cut: int | None = None


@dataclass(frozen=True)
class Trial:
    package: Package
    common_differences: dict[str, str]
    # The package's own folder, for its layers, logs and result.
    folder: Path
    base: Path
    tools: Tools

    def prepared(self) -> Layer | None:
        layer = Layer(self.folder / "prepared", (self.base,), self.tools)
        script = self.package.preparation()
        stamp = layer.folder / "done"
        if not stamp.exists() or stamp.read_text() != script:
            remove(layer.folder)
            if not layer.run("install", script, self.folder / "prepare.log", PREPARE_SECONDS):
                return None
            stamp.write_text(script)
        return layer

    def clang_findings(self, prepared: Layer, version: str) -> dict[str, probes.Findings]:
        """They are kept until the package or the way to build it changes."""
        key = [version, self.package.preparation(), self.package.build]
        kept = self.folder / "clang.json"
        if kept.exists() and json.loads(kept.read_text())["key"] == key:
            return json.loads(kept.read_text())["findings"]
        layer = prepared.stack(self.folder / "configured")
        layer.run("clang", self.package.script(self.package.build), self.folder / "clang-configure.log", BUILD_SECONDS)
        findings = probes.read_tree(layer.files / "build/source")
        write_whole(kept, json.dumps({"key": key, "findings": findings}))
        remove(layer.folder)
        return findings

    def test(self, layer: Layer, mode: Mode) -> list[str]:
        """Runs the tests that the build has not, and gives the faults of them all."""
        build_log = self.folder / f"{mode}-build.log"
        test_log = self.folder / f"{mode}-test.log"
        if not layer.run(mode, self.package.script(self.package.then), test_log, BUILD_SECONDS):
            return [f"the tests failed; see {test_log}"]
        text = build_log.read_text(errors="replace") + test_log.read_text(errors="replace")
        if failures := records.failed_tests(text) - self.package.may_fail.keys():
            return [f"the tests {', '.join(sorted(failures))} failed; see the logs in {self.folder}"]
        if not re.search(self.package.passed, text):
            return [f"the logs in {self.folder} do not show that the tests passed"]
        return []

    def build(self, layer: Layer, mode: Mode) -> list[str]:
        log = self.folder / f"{mode}-build.log"
        is_built = layer.run(mode, self.package.script(self.package.build), log, BUILD_SECONDS)
        return [] if is_built else [f"the build failed; see {log}"]

    def with_clang(self) -> list[str]:
        """Builds the whole package with clang, to tell its own faults from kilncc's."""
        prepared = self.prepared()
        if not prepared:
            return [f"cannot prepare it; see {self.folder / 'prepare.log'}"]
        layer = prepared.stack(self.folder / "built-by-clang")
        layer.write("/build/whole-build", "")
        return self.build(layer, "clang") or self.test(layer, "clang")

    def earlier_builder(self) -> str | None:
        """The hash of the compiler with which the package's present script has built it, if one has."""
        stamp = self.last_build().folder / "done"
        if not stamp.exists():
            return None
        compiler_hash, scripts = json.loads(stamp.read_text())
        return compiler_hash if scripts == [self.package.preparation(), self.package.build] else None

    def with_kilncc(self, checks_cuts: bool, keeps_passes: bool) -> Result:
        """A build that has succeeded is only tested and judged again."""
        result = Result(self.tools.compiler_hash)
        prepared = self.prepared()
        if not prepared:
            result.faults.append(f"cannot prepare it; see {self.folder / 'prepare.log'}")
            return result
        result.version = source_version(prepared)
        expected = self.clang_findings(prepared, result.version)
        earlier = self.earlier_builder()
        if earlier and (keeps_passes or earlier == result.compiler_hash):
            result.compiler_hash = earlier
            layer = self.last_build()
        else:
            layer = prepared.stack(self.folder / "built")
            result.faults += self.build(layer, "kilncc")
        if not result.faults:
            scripts = [self.package.preparation(), self.package.build]
            write_whole(layer.folder / "done", json.dumps([result.compiler_hash, scripts]))
            result.faults += self.test(layer, "kilncc")
            self.check_makers(layer, result)
        self.compare_probes(layer, expected, result)
        if checks_cuts and not result.faults:
            self.check_cuts(layer, result)
        return result

    def check_makers(self, layer: Layer, result: Result) -> None:
        makers = records.makers(layer.files / "build/source")
        result.made = makers.kilncc
        result.faults += [f"another compiler made {path}" for path in makers.foreign]
        if not makers.kilncc:
            result.faults.append("kilncc made nothing")

    def compare_probes(self, layer: Layer, expected: dict[str, probes.Findings], result: Result) -> None:
        differences = [f"only clang accepts the command {text}" for text in records.refusals(layer.files / "records")]
        for name, with_clang in expected.items():
            file = layer.files / "build/source" / name
            if file.is_file():
                result.findings += len(with_clang)
                differences += map(str, probes.differences(name, with_clang, probes.read_file(file)))
        if expected and not result.findings:
            result.faults.append("configure left none of the files that it leaves with clang")
        allowed = [*self.common_differences, *self.package.differs]
        faults = [text for text in differences if not any(re.search(pattern, text) for pattern in allowed)]
        result.excused = len(differences) - len(faults)
        result.faults += faults

    def check_cuts(self, layer: Layer, result: Result) -> None:
        layer.write("/build/commands.json", json.dumps(records.compile_commands(layer.files / "records")))
        log = self.folder / "cut-check.log"
        script = "/opt/kilncc/release/examples/cut-check commands /build/commands.json"
        is_clean = layer.run("kilncc", script, log, BUILD_SECONDS)
        totals = re.search(r"(?m)^ *(\d+) +(\d+) +\d+  in all$", log.read_text(errors="replace"))
        if is_clean and totals:
            result.checked = int(totals[1])
            result.cut = int(totals[2])
        else:
            result.faults.append(f"the cut check failed; see {log}")

    def last_build(self) -> Layer:
        return Layer(self.folder / "built", (self.folder / "prepared/files", self.base), self.tools)

    def remove_layers(self) -> None:
        for name in ("built", "built-by-clang", "prepared"):
            remove(self.folder / name)


def source_version(prepared: Layer) -> str:
    changelog = (prepared.files / "build/source/debian/changelog").read_text(errors="replace")
    return changelog[changelog.index("(") + 1 : changelog.index(")")]


def write_whole(path: Path, text: str) -> None:
    """An interrupted run leaves no part of the file."""
    draft = path.with_suffix(".draft")
    draft.write_text(text)
    draft.rename(path)
