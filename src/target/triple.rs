//! Reads a target's name as LLVM, Rust, Debian or zig spells it.

use target_lexicon::{Aarch64Architecture, Architecture, ArmArchitecture, X86_32Architecture};

use super::{Arch, Environment, Machine, Os, Target};

/// What the words of a triple say. A part that is missing or unknown is `None`.
#[derive(Default)]
struct Reading {
    arch: Option<Arch>,
    os: Option<Os>,
    environment: Option<Environment>,
    os_version: Option<String>,
    implied: Machine,
    has_unknown_word: bool,
}

impl Reading {
    fn of(triple: &str) -> Reading {
        let (mut reading, mut words) = (Reading::default(), triple.split('-'));
        let first = words.next().unwrap_or_default();
        words.for_each(|word| reading.word(word));
        reading.arch = reading.architecture(first);
        reading
    }

    fn architecture(&mut self, word: &str) -> Option<Arch> {
        use ArmArchitecture as Arm;
        let word = match word {
            "amd64" => "x86_64",
            "x86" => "i686",
            "arm64" => "aarch64",
            "ppc64le" | "ppc64el" => "powerpc64le",
            "armv7l" | "armv7hl" => "armv7",
            "thumb" | "arm" | "armv7em" if self.os == Some(Os::None) => "thumbv7em",
            "thumb" | "thumbv7" => "thumbv7a",
            word => word,
        };
        let is_linux = self.os == Some(Os::Linux);
        Some(match word.parse().ok()? {
            Architecture::X86_64 => Arch::X86_64,
            // Debian's `i386` is an i686.
            Architecture::X86_32(X86_32Architecture::I386 | X86_32Architecture::I686) => Arch::X86,
            Architecture::X86_32(X86_32Architecture::I586) => {
                self.implied.arch = Some(word.into());
                Arch::X86
            }
            Architecture::Aarch64(Aarch64Architecture::Aarch64) => Arch::Aarch64,
            // Soft-float Linux is another port, with another C library.
            Architecture::Arm(_) if is_linux && self.implied.float_abi.is_some() => return None,
            Architecture::Arm(Arm::Arm | Arm::Armv7 | Arm::Armv7a) if is_linux => Arch::Arm,
            Architecture::Arm(kind @ (Arm::Thumbv7a | Arm::Thumbv7neon)) if is_linux => {
                self.implied.features.push(("thumb".into(), true));
                self.implied.fpu = (kind == Arm::Thumbv7neon).then(|| "neon".into());
                Arch::Arm
            }
            Architecture::Arm(Arm::Thumbv7em) if !is_linux => Arch::Arm,
            Architecture::Riscv64(_) if matches!(word, "riscv64" | "riscv64gc") => Arch::Riscv64,
            Architecture::Riscv32(_) => {
                let extensions = word.strip_prefix("riscv32").filter(|extensions| !extensions.is_empty());
                self.implied.arch = extensions.map(|extensions| format!("rv32{extensions}"));
                Arch::Riscv32
            }
            Architecture::Powerpc64le => Arch::Powerpc64le,
            Architecture::S390x => Arch::S390x,
            Architecture::Wasm32 => Arch::Wasm32,
            _ => return None,
        })
    }

    fn word(&mut self, word: &str) {
        let (name, version) = word.split_at(word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').len());
        match (name, version.trim_start_matches('.')) {
            ("pc" | "unknown" | "redhat" | "suse" | "alpine" | "ibm" | "apple", "") | ("w", "64") => {}
            ("linux", "") => self.os = Some(Os::Linux),
            ("wasi", "") | ("wasip", "1") => self.os = Some(Os::Wasi),
            ("windows", "") => self.os = Some(Os::Windows),
            ("mingw", "32") => (self.os, self.environment) = (Some(Os::Windows), Some(Environment::Gnu)),
            ("darwin", version) => {
                // Darwin 20 is macOS 11.
                let major = version.split('.').next().and_then(|major| major.parse::<u32>().ok());
                self.os_version = major.map(|major| match major {
                    ..20 => format!("10.{}", major.saturating_sub(4)),
                    20..25 => (major - 9).to_string(),
                    _ => major.saturating_add(1).to_string(),
                });
                self.os = Some(Os::MacOs);
            }
            ("macos" | "macosx", version) => {
                (self.os, self.os_version) = (Some(Os::MacOs), (!version.is_empty()).then(|| version.into()))
            }
            ("none" | "freestanding" | "elf", "") => self.os = self.os.or(Some(Os::None)),
            ("gnu" | "gnueabihf", "") => self.environment = Some(Environment::Gnu),
            // zig names WASI's C library, which descends from musl.
            ("musl", "") if self.os == Some(Os::Wasi) => {}
            ("musl", "") => self.environment = Some(Environment::Musl),
            ("eabihf", "") => self.os = self.os.or(Some(Os::None)),
            ("eabi", "") => (self.os, self.implied.float_abi) = (self.os.or(Some(Os::None)), Some("soft".into())),
            _ => self.has_unknown_word = true,
        }
    }

    fn fits(&self, target: &Target) -> bool {
        (self.arch, self.os) == (Some(target.arch), Some(target.os))
            && self.environment.is_none_or(|environment| environment == target.environment)
            && (self.implied.float_abi.is_none() || target.arch == Arch::Arm)
    }
}

impl Target {
    pub fn find(triple: &str) -> Option<Target> {
        let reading = Some(Reading::of(triple)).filter(|reading| !reading.has_unknown_word)?;
        let mut target = Target::all().find(|target| reading.fits(target))?;
        if let Some(version) = reading.os_version {
            target.set_os_version(&version)?;
        }
        target.implied = reading.implied;
        Some(target)
    }

    /// The names of the targets that are most like one that does not exist, best first.
    pub fn nearest(triple: &str) -> Vec<&'static str> {
        let reading = Reading::of(triple);
        let likeness = |target: &Target| {
            let agreements = u8::from(reading.arch == Some(target.arch)) * 2 + u8::from(reading.os == Some(target.os));
            let spellings = [target.name, target.triple].map(|name| strsim::jaro_winkler(triple, name));
            f64::from(agreements) / 4.0 + spellings[0].max(spellings[1])
        };
        let mut ranked: Vec<_> = Target::all().map(|target| (likeness(&target), target.name)).collect();
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        ranked.into_iter().take(3).map(|(_, name)| name).collect()
    }

    /// The target that `-m32` or `-m64` turns this one into.
    pub fn with_pointer_size(&self, size: u64) -> Option<Target> {
        if self.pointer_size == size {
            return Some(self.clone());
        }
        let is_sibling = |other: &Target| {
            (other.pointer_size, other.os, other.environment) == (size, self.os, self.environment)
                && other.arch.is_x86()
                && self.arch.is_x86()
        };
        Target::all().find(is_sibling)
    }

    /// The oldest macOS that the code must run on.
    pub fn os_version(&self) -> Option<[u32; 3]> {
        parse_version(self.triple.split_once("macosx")?.1)
    }

    /// Fails on a malformed version, and for a system that has none.
    pub fn set_os_version(&mut self, version: &str) -> Option<()> {
        let ([major, minor, patch], (start, _)) = (parse_version(version)?, self.triple.split_once("macosx")?);
        self.triple = format!("{start}macosx{major}.{minor}.{patch}").leak();
        Some(())
    }
}

fn parse_version(text: &str) -> Option<[u32; 3]> {
    let mut version = [0; 3];
    for (index, part) in text.split('.').enumerate() {
        *version.get_mut(index)? = part.parse().ok().filter(|&number| number < 100)?;
    }
    (version[0] >= 10).then_some(version)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_finds_its_target() {
        let spellings = [
            "x86_64-linux-gnu x86_64-unknown-linux-gnu x86_64-redhat-linux amd64-linux x86_64-linux",
            "i686-linux-gnu i386-linux-gnu x86-linux-gnu i686-pc-linux-gnu",
            "aarch64-linux-gnu arm64-linux-gnu aarch64-linux",
            "armv7-linux-gnueabihf arm-linux-gnueabihf thumbv7neon-unknown-linux-gnueabihf",
            "riscv64-linux-gnu riscv64gc-unknown-linux-gnu",
            "powerpc64le-linux-gnu ppc64le-linux-gnu",
            "s390x-linux-gnu s390x-ibm-linux-gnu",
            "x86_64-linux-musl x86_64-alpine-linux-musl",
            "wasm32-wasip1 wasm32-wasi wasm32-unknown-wasi wasm32-wasi-musl",
            "x86_64-w64-mingw32 x86_64-pc-windows-gnu x86_64-windows-gnu x86_64-windows",
            "thumbv7em-none-eabihf thumb-freestanding-eabihf thumbv7em-none-eabi arm-none-eabi",
            "riscv32-unknown-elf riscv32imac-unknown-none-elf riscv32-freestanding-none",
            "arm64-apple-macos aarch64-apple-darwin aarch64-macos aarch64-macos.13.0-none arm64-apple-macosx14.2",
            "x86_64-apple-macos x86_64-apple-darwin22",
        ];
        for (row, target) in spellings.into_iter().zip(Target::all()) {
            for spelling in row.split(' ').chain([target.triple]) {
                assert_eq!(Target::find(spelling).map(|found| found.name), Some(target.name), "{spelling}");
            }
        }
    }

    #[test]
    fn another_abi_is_not_taken_for_a_supported_one() {
        let others = "x86_64-pc-windows-msvc x86_64-linux-gnux32 arm-linux-gnueabi armv6-linux-gnueabihf \
                      aarch64_be-linux-gnu aarch64-linux-musl powerpc64-linux-gnu wasm32-wasip2 aarch64-linux-android";
        for triple in others.split(' ') {
            assert!(Target::find(triple).is_none(), "{triple}");
        }
        assert_eq!(Target::nearest("aarch46-linux-gnu")[0], "aarch64-linux-gnu");
        assert_eq!(Target::nearest("x86_64-pc-windows-msvc")[0], "x86_64-w64-mingw32");
    }
}
