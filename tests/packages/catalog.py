"""The packages of packages.toml."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

DEBIAN_BUILD = "dpkg-buildpackage --build=any --no-sign --no-pre-clean"


@dataclass(frozen=True)
class Package:
    name: str
    # The build system, and what else makes the package worth having.
    kind: str
    # A regular expression for what the log holds only if the tests ran and passed.
    passed: str = r"(?m)^# PASS: +[1-9]"
    # Which tests run, if not those of Debian's rules.
    tests: str = ""
    # A script that takes the place of Debian's rules.
    build: str = DEBIAN_BUILD
    # A script for the tests that the build does not run.
    then: str = ""
    # Debian's build profiles, which also go into DEB_BUILD_OPTIONS.
    profiles: list[str] = field(default_factory=lambda: ["nodoc"])
    # More packages to install. An upstream build gets only these, and not the declared build dependencies.
    needs: list[str] = field(default_factory=list)
    # The differences from clang that are allowed: patterns for their messages, each with its reason.
    differs: dict[str, str] = field(default_factory=dict)
    # The tests that fail with clang too, each with its cause.
    may_fail: dict[str, str] = field(default_factory=dict)
    # Why clang 22 cannot build it either. Such a package is built only by name.
    fails_with_clang: str = ""

    @property
    def is_built_by_debian(self) -> bool:
        return self.build == DEBIAN_BUILD

    def preparation(self) -> str:
        """The script that installs the dependencies and unpacks the source as /build/source."""
        download = f"apt-get source -qq --download-only --only-source {self.name}"
        lines = [
            "cd /build",
            # A mirror may lack the source of a security update.
            f"{download} || {{ rm -f ./*.dsc; {download}/bookworm; }}",
            "dpkg-source --extract ./*.dsc source",
            "chown -R builder: source",
        ]
        if self.is_built_by_debian:
            lines.append(f"apt-get build-dep -qq --arch-only --build-profiles='{','.join(self.profiles)}' ./source")
        if self.needs:
            lines.append(f"apt-get install -qq {' '.join(self.needs)}")
        return "\n".join([*lines, "apt-get clean"])

    def script(self, commands: str) -> str:
        """The script that runs commands in the source's folder, with Debian's flags."""
        profiles = " ".join(self.profiles)
        lines = [f"export DEB_BUILD_PROFILES='{profiles}' DEB_BUILD_OPTIONS='{profiles} parallel=2'"]
        # The rules export the flags themselves, with their own additions.
        if commands != DEBIAN_BUILD:
            lines.append('eval "$(dpkg-buildflags --export=sh)"')
        return "\n".join([*lines, "cd /build/source", commands])


def read() -> tuple[dict[str, Package], dict[str, str]]:
    """The packages by name, and the differences from clang that any of them may have."""
    with open(Path(__file__).with_name("packages.toml"), "rb") as file:
        table = tomllib.load(file)
    return {name: Package(name, **fields) for name, fields in table["package"].items()}, table["differs"]
