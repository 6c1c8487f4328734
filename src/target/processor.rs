//! Choosing a processor, its features and an ABI. Each target reads the options its own way, and asks LLVM's tables
//! what the names in them stand for.

use super::{Arch, Os, Target};

/// The options that choose among an architecture's processors and ABIs, as they were spelled.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Machine {
    pub arch: Option<String>,
    pub cpu: Option<String>,
    pub tune: Option<String>,
    pub abi: Option<String>,
    pub fpu: Option<String>,
    pub float_abi: Option<String>,
    /// `-mNAME` and `-mno-NAME`, in order.
    pub features: Vec<(String, bool)>,
}

/// What the code generator knows about processors. A feature with a sign is `+name` or `-name`.
pub trait Tables {
    /// All the features that a processor has once the signed ones are applied. `None` if there is no such processor.
    fn features_of(&self, target: &Target, cpu: &str, signed: &[String]) -> Option<Vec<String>>;
    fn is_feature(&self, target: &Target, name: &str) -> bool;
    /// The name and signed features of the processor that kilncc is running on, if it is of the target's kind.
    fn host(&self, target: &Target) -> Option<(String, Vec<String>)>;

    fn x86_features(&self, cpu: &str, is_64_bit: bool) -> Option<Vec<String>>;
    /// The other features that turning one on turns on, or turning it off turns off.
    fn x86_implied(&self, feature: &str, enabled: bool) -> Vec<String>;
    /// The signed features of an architecture or a processor, with modifiers as in `armv8.2-a+crypto+nofp16`.
    fn aarch64_features(&self, text: &str) -> Option<Vec<String>>;
    /// The suffix for the triple, the processor, and then signed features. Any argument may be empty.
    fn arm_selection(&self, arch: &str, cpu: &str, fpu: &str) -> Option<Vec<String>>;
    /// The full form of an ISA string, or of a processor's, such as `rv32i2p1_m2p0`. The error says what is wrong.
    fn riscv_isa(&self, text: &str) -> Result<String, String>;
}

impl Machine {
    /// These options, over those that `base` has.
    fn over(&self, base: &Machine) -> Machine {
        let either = |field: fn(&Machine) -> &Option<String>| field(self).clone().or_else(|| field(base).clone());
        Machine {
            arch: self.arch.clone().or_else(|| base.arch.clone().filter(|_| self.cpu.is_none())),
            cpu: either(|machine| &machine.cpu),
            tune: either(|machine| &machine.tune),
            abi: either(|machine| &machine.abi),
            fpu: either(|machine| &machine.fpu),
            float_abi: either(|machine| &machine.float_abi),
            features: [&base.features[..], &self.features[..]].concat(),
        }
    }

    /// For a target with one ABI, which `-mabi=` may name.
    pub(super) fn require_abi(&self, target: &Target, name: &str) -> Result<(), String> {
        let given = [
            ("-mabi", self.abi.as_deref().filter(|&abi| abi != name)),
            ("-mfpu", self.fpu.as_deref()),
            ("-mfloat-abi", self.float_abi.as_deref().filter(|&abi| abi != "hard")),
        ];
        match given.into_iter().find_map(|(option, value)| Some((option, value?))) {
            Some((option, value)) => Err(target.refusal(format_args!("{option}={value}"))),
            None => Ok(()),
        }
    }

    /// The features as LLVM spells them. `rename` gives that name, or `None` for one that is refused.
    pub(super) fn signed_features(
        &self,
        target: &Target,
        rename: impl Fn(&str, bool) -> Option<String>,
    ) -> Result<Vec<String>, String> {
        let translate =
            |(name, on): &(String, bool)| rename(name, *on).ok_or_else(|| target.unknown_feature(name, *on));
        self.features.iter().map(translate).collect()
    }
}

pub(super) fn signed(name: &str, on: bool) -> String {
    format!("{}{name}", if on { '+' } else { '-' })
}

/// `-mstrict-align` under both its names.
pub(super) fn strict_alignment(name: &str, on: bool) -> Option<bool> {
    match name {
        "strict-align" => Some(on),
        "unaligned-access" => Some(!on),
        _ => None,
    }
}

impl Target {
    /// Applies the options. Called again on the result, as for a `target` attribute, it adds to the earlier ones.
    pub fn select_processor(&mut self, machine: &Machine, tables: &dyn Tables) -> Result<(), String> {
        // x86's rows list their features, which spares the usual compile this work.
        if self.arch.is_x86() && *machine == Machine::default() && self.implied == *machine {
            return Ok(());
        }
        // They also hold the effect of earlier options, which must not be applied again over a new processor.
        let is_settled = self.arch.is_x86() && self.is_selected;
        let machine = if is_settled { machine.clone() } else { machine.over(&self.implied) };
        (self.select)(self, &machine, tables)?;
        (self.implied, self.is_selected) = (machine, true);
        Ok(())
    }

    /// Whether an option, or the spelling of the triple, says which processor this is.
    pub fn has_chosen_processor(&self) -> bool {
        self.implied != Machine::default()
    }

    /// Directives that give an assembler this processor's instructions, where it otherwise knows only the triple.
    pub fn processor_directives(&self) -> String {
        /// The names that `.fpu` takes, each with its features, richest first.
        const ARM_UNITS: [(&str, &[&str]); 12] = [
            ("crypto-neon-fp-armv8", &["aes", "neon", "fp-armv8"]),
            ("neon-fp-armv8", &["neon", "fp-armv8"]),
            ("neon-vfpv4", &["neon", "vfp4"]),
            ("neon", &["neon"]),
            ("fp-armv8", &["fp-armv8"]),
            ("fpv5-d16", &["fp-armv8d16"]),
            ("fpv5-sp-d16", &["fp-armv8d16sp"]),
            ("vfpv4-d16", &["vfp4d16"]),
            ("fpv4-sp-d16", &["vfp4d16sp"]),
            ("vfpv3", &["vfp3"]),
            ("vfpv3-d16", &["vfp3d16"]),
            ("vfpv2", &["vfp2"]),
        ];
        match (self.arch, &self.implied.arch, &self.implied.cpu) {
            (Arch::Riscv64 | Arch::Riscv32, ..) => format!(".option arch, {}; ", self.isa),
            (Arch::S390x, ..) => format!(".machine {}; ", self.cpu),
            (Arch::Aarch64, Some(arch), _) if self.os == Os::Linux => format!(".arch {arch}; "),
            (Arch::Aarch64, None, Some(cpu)) if self.os == Os::Linux => format!(".cpu {cpu}; "),
            (Arch::Arm, ..) => {
                let unit = ARM_UNITS.iter().find(|(_, features)| features.iter().all(|name| self.has_feature(name)));
                unit.map(|(name, _)| format!(".fpu {name}; ")).unwrap_or_default()
            }
            _ => String::new(),
        }
    }

    pub(super) fn refusal(&self, option: impl std::fmt::Display) -> String {
        format!("'{option}' is not supported for {}", self.name)
    }

    pub(super) fn unknown_feature(&self, name: &str, on: bool) -> String {
        format!("'-m{}{name}': unknown machine option or feature for {}", if on { "" } else { "no-" }, self.name)
    }

    pub(super) fn unknown_processor(&self, name: &str) -> String {
        format!("'{name}' is not a known processor for {}", self.name)
    }

    /// Sets the processor, and lists every feature that it then has.
    pub(super) fn set_processor(
        &mut self,
        cpu: &str,
        mut signed: Vec<String>,
        tables: &dyn Tables,
    ) -> Result<(), String> {
        let enabled = tables.features_of(self, cpu, &signed).ok_or_else(|| self.unknown_processor(cpu))?;
        signed.retain(|feature| feature.strip_prefix('-').is_some_and(|name| enabled.iter().all(|on| on != name)));
        signed.extend(enabled.iter().map(|name| format!("+{name}")));
        (self.cpu, self.features) = (cpu.into(), signed);
        Ok(())
    }

    pub(super) fn set_tuning(&mut self, tune: Option<&str>, tables: &dyn Tables) -> Result<(), String> {
        let Some(tune) = tune else { return Ok(()) };
        tables.features_of(self, tune, &[]).ok_or_else(|| self.unknown_processor(tune))?;
        self.tune_cpu = tune.into();
        Ok(())
    }
}
