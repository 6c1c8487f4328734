//! Chooses the options that a program is built with.

use crate::cut_check::compilation::UnitSize;
use crate::support::random::Random;

const LEVELS: [&str; 10] = ["-O0", "-O0", "-O1", "-O2", "-O2", "-O2", "-O3", "-Os", "-Oz", "-Og"];
const EDITIONS: [&str; 3] = ["-std=gnu11", "-std=gnu17", "-std=gnu23"];
const UNIT_SIZES: [u64; 5] = [1, 15, 25, 40, 60];

/// Of each list a program gets at most one option, in so many of a hundred cases.
const CHOICES: [(&[&str], usize); 16] = [
    (&["-fwrapv", "-fno-strict-overflow"], 20),
    (&["-fno-strict-aliasing"], 10),
    (&["-fno-builtin", "-ffreestanding"], 12),
    (&["-funsigned-char"], 10),
    (&["-fshort-enums"], 10),
    (&["-fcommon"], 12),
    (&["-frounding-math"], 8),
    (&["-fno-delete-null-pointer-checks"], 10),
    (&["-fgnu89-inline"], 8),
    (&["-fPIC", "-fPIC", "-fno-pic"], 30),
    (&["-fvisibility=hidden", "-fvisibility=protected"], 12),
    (&["-ffunction-sections"], 35),
    (&["-fdata-sections"], 35),
    (&["-fno-zero-initialized-in-bss"], 5),
    (&["-fstack-protector-strong"], 8),
    (&["-g", "-g", "-gdwarf-4"], 30),
];

pub struct Options {
    pub flags: Vec<&'static str>,
    pub unit_size: UnitSize,
    pub collects_sections: bool,
}

impl Options {
    pub fn random(random: &mut Random) -> Options {
        let mut flags = vec![random.pick(&LEVELS), random.pick(&EDITIONS)];
        for (alternatives, percent) in CHOICES {
            if random.chance(percent) {
                flags.push(random.pick(alternatives));
            }
        }
        let unit_size = UnitSize::Instructions(random.pick(&UNIT_SIZES));
        Options { flags, unit_size, collects_sections: random.chance(30) }
    }

    pub fn has(&self, flag: &str) -> bool {
        self.flags.contains(&flag)
    }

    pub fn is_optimized(&self) -> bool {
        !self.has("-O0")
    }

    pub fn link_flags(&self) -> Vec<&'static str> {
        let flags = [
            ("-Wl,--gc-sections", self.collects_sections),
            ("-no-pie", self.has("-fno-pic")),
            ("-lm", self.has("-frounding-math")),
        ];
        flags.into_iter().filter_map(|(flag, is_needed)| is_needed.then_some(flag)).collect()
    }
}
