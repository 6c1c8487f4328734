"""The checks of `make packages` see what they are meant to."""

import subprocess
import tempfile
import unittest
from pathlib import Path

import catalog
import probes
import records


class Probes(unittest.TestCase):
    def test_each_build_system_has_findings(self):
        for name, text, expected in [
            ("config.log", "configure:12: result: no\nac_cv_func_fork=yes\nCC='gcc'\n", {"ac_cv_func_fork": "yes"}),
            ("config.h", "/* #undef HAVE_A */\n#define HAVE_B 1\n# define C\n", {"HAVE_B": "1", "C": ""}),
            ("CMakeCache.txt", "//Have it\nHAVE_A:INTERNAL=1\nOPTION:BOOL=ON\n", {"HAVE_A": "1"}),
            ("meson-log.txt", 'Has header "a.h" : NO \n', {'Has header "a.h"': "NO"}),
            ("config.sh", "d_fork='define'\ncf_time='noon'\n", {"d_fork": "'define'"}),
            ("config.mak", "!HAVE_AVX=yes\nHAVE_SSE=yes\n", {"!HAVE_AVX": "yes", "HAVE_SSE": "yes"}),
            ("configure.log", "Checking for off64_t... Yes.\n", {"Checking for off64_t": "Yes."}),
        ]:
            self.assertEqual(probes.findings_in(name, text), expected)

    def test_a_changed_or_missing_finding_differs(self):
        found = probes.differences("config.h", {"A": "1", "B": "1", "C": "1"}, {"A": "1", "B": "0", "D": "1"})
        self.assertEqual([difference.name for difference in found], ["B", "C", "D"])


class Records(unittest.TestCase):
    def test_a_record_keeps_empty_arguments(self):
        record = b"2\0/a\0-c\0\0001\0/b\0x.c\0"
        self.assertEqual(list(records.commands_in(record)), [("/a", ["-c", ""]), ("/b", ["x.c"])])

    def test_each_source_of_a_link_is_a_compile(self):
        compiles = records.compiles_in("-O2 a.c -include b.c c.c d.o -o e".split())
        self.assertEqual([" ".join(command) for _, command in compiles], [
            "cc -O2 -include b.c -c a.c",
            "cc -O2 -include b.c -c c.c",
        ])
        self.assertEqual(list(records.compiles_in(["-E", "a.c"])), [])

    def test_another_compiler_s_object_is_noticed(self):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a.c").write_text("int a;")
            commands = "gcc -c a.c -o gcc.o && clang-22 -c a.c -o clang.o && g++ -g -c a.c -o g++.o"
            subprocess.run(commands, shell=True, cwd=folder, check=True)
            makers = records.makers(Path(folder))
        self.assertEqual(sorted(path.name for path in makers.foreign), ["clang.o", "gcc.o"])
        self.assertEqual(makers.kilncc, 0)

    def test_failed_tests_are_named(self):
        self.assertEqual(records.failed_tests("XFAIL: a\nFAIL: b\n# FAIL:  1\nERROR: c - ended early\n"), {"b", "c"})


class Catalog(unittest.TestCase):
    def test_an_upstream_build_is_followed_by_tests(self):
        packages, _ = catalog.read()
        upstream = [package for package in packages.values() if not package.is_built_by_debian]
        self.assertTrue(upstream)
        self.assertEqual([package.name for package in upstream if not (package.then and package.tests)], [])
