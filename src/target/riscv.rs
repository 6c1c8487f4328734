//! RISC-V: the integer calling convention, and the ones that add floating-point registers to it.

use smallvec::SmallVec;

use super::abi::{Call, Convention, Extension, Passing, Piece, Shape, ShapeKind, Slot};
use super::constraints::numbered;
use super::processor::{signed, strict_alignment};
use super::{Arch, Environment, FloatAbi, Letter, Machine, Macros, Os, Tables, Target, Ty};
use crate::source::with_stack;

fn family(base: Target) -> Target {
    Target {
        max_atomic_promotion: 16,
        classify,
        variadic_slot,
        select,
        define_macros,
        constraint_letter,
        register,
        ..base
    }
}

pub fn linux_64() -> Target {
    Target {
        abi: "lp64d",
        linker_emulation: "elf64lriscv",
        dynamic_linker: "/lib/ld-linux-riscv64-lp64d.so.1",
        ..family(Target::lp64("riscv64-linux-gnu", "riscv64-unknown-linux-gnu", Arch::Riscv64))
    }
}

pub fn bare_32() -> Target {
    Target {
        os: Os::None,
        environment: Environment::None,
        abi: "ilp32",
        float_abi: FloatAbi::Soft,
        linker_emulation: "elf32lriscv",
        ..family(Target::ilp32("riscv32-unknown-elf", "riscv32-unknown-unknown-elf", Arch::Riscv32))
    }
}

/// The registers that are left, and the sizes that they carry.
struct Registers {
    integer: u64,
    floating: u64,
    word: u64,
    widest_float: u64,
}

fn widest_float(abi: &str) -> u64 {
    [('f', 4), ('d', 8)].into_iter().find(|(suffix, _)| abi.ends_with(*suffix)).map_or(0, |(_, size)| size)
}

fn classify(target: &Target, call: &Call) -> Convention {
    let (word, widest_float) = (target.pointer_size, widest_float(target.abi));
    let registers = |count| Registers { integer: count, floating: count, word, widest_float };
    let result = registers(2).take(&call.result, true);
    let mut free = registers(8);
    // LLVM returns a wide scalar in memory by itself.
    free.integer -=
        u64::from(result == Passing::ByReference || (call.result.value().is_some() && call.result.size > 2 * word));
    Convention::new(
        result,
        call.arguments.iter().enumerate().map(|(index, shape)| free.take(shape, index < call.named)),
    )
}

impl Registers {
    fn take(&mut self, shape: &Shape, is_named: bool) -> Passing {
        if shape.size == 0 && shape.is_empty() {
            return Passing::Ignore;
        }
        let (word, mut pieces) = (self.word, SmallVec::new());
        if is_named && self.flatten(shape, 0, &mut pieces).is_some() {
            let floating = pieces.iter().filter(|piece| piece.ty.is_float()).count() as u64;
            let integer = pieces.len() as u64 - floating;
            if (1..=self.floating).contains(&floating) && integer <= self.integer {
                // A bit-field's type may reach over the float after it. clang then has the float in that integer only,
                // so the integer must be stored last. The two take registers of different kinds, in any order.
                if matches!(pieces[..], [first, second] if first.offset + u64::from(first.ty.bits() / 8) > second.offset)
                {
                    pieces.reverse();
                }
                (self.integer, self.floating) = (self.integer - integer, self.floating - floating);
                return if shape.value().is_some() {
                    Passing::Direct(Extension::None)
                } else {
                    Passing::Pieces(pieces)
                };
            }
        }
        let is_pair = shape.size > word && shape.size <= 2 * word;
        self.integer = self.integer.saturating_sub(1 + u64::from(is_pair));
        match shape.kind {
            ShapeKind::Value { ty, .. } if ty.is_int() && shape.size > 2 * word => Passing::ByReference,
            // Even an unsigned 32-bit value is kept sign-extended.
            ShapeKind::Value { ty, signed } if !ty.is_vector() => {
                Passing::widened(ty, signed || ty == Ty::I32, shape.size.max(word) as u32 * 8)
            }
            _ if shape.size <= word => Passing::as_integer(word),
            _ if is_pair && shape.align == 2 * word => Passing::as_integer(2 * word),
            _ if is_pair => Passing::as_array(Ty::int(word as u32 * 8), 2, None),
            _ => Passing::ByReference,
        }
    }

    /// Lists the numbers within. Fails unless there are at most two, and each fits a register of its kind.
    fn flatten(&self, shape: &Shape, offset: u64, pieces: &mut SmallVec<[Piece; 2]>) -> Option<()> {
        let add = |pieces: &mut SmallVec<[Piece; 2]>, offset, ty: Ty| {
            let room = if ty.is_float() { self.widest_float } else { self.word };
            let fits = !ty.is_vector() && ty != Ty::POINTER && u64::from(ty.bits()) <= room * 8;
            (fits && pieces.len() < 2).then(|| pieces.push(Piece { offset, ty }))
        };
        let mut repeat = |element: &Shape, count| {
            (0..count).try_for_each(|index| self.flatten(element, offset + index * element.size, pieces))
        };
        match &shape.kind {
            _ if shape.is_empty() => Some(()),
            ShapeKind::Value { ty, .. } if ty.is_int() && !ty.is_vector() => {
                add(pieces, offset, Ty::int(shape.size as u32 * 8))
            }
            ShapeKind::Value { ty, .. } => add(pieces, offset, *ty),
            ShapeKind::Complex(part) => repeat(part, 2),
            ShapeKind::Array(element, count) => repeat(element, *count),
            ShapeKind::Record { fields, is_union: false, has_flexible_member: false, .. } => {
                let mut follows_zero_width = false;
                for field in fields.iter() {
                    let start = offset + field.bit_offset / 8;
                    match field.bit_width {
                        Some(0) => {
                            follows_zero_width = true;
                            continue;
                        }
                        Some(width) => {
                            add(pieces, start, Ty::int((field.shape.size.min(self.word) * 8).max(width) as u32))?
                        }
                        None => with_stack(|| self.flatten(&field.shape, start, pieces))?,
                    }
                    (!follows_zero_width || pieces.len() < 2).then_some(())?;
                }
                Some(())
            }
            _ => None,
        }
    }
}

fn variadic_slot(target: &Target, shape: &Shape) -> Slot {
    match shape.size {
        0 if shape.is_empty() => Slot::Absent,
        size if size > 2 * target.pointer_size => Slot::Elsewhere,
        _ => Slot::InPlace { align: shape.align },
    }
}

/// The name and version of each extension in a full ISA string, such as `rv32i2p1_m2p0`.
fn extensions(isa: &str) -> impl Iterator<Item = (&str, u32)> {
    isa.get(4..).unwrap_or_default().split('_').filter_map(|extension| {
        let (start, minor) = extension.rsplit_once('p')?;
        let name = start.trim_end_matches(|digit: char| digit.is_ascii_digit());
        Some((name, start[name.len()..].parse::<u32>().ok()? * 1_000_000 + minor.parse::<u32>().ok()? * 1000))
    })
}

fn select(target: &mut Target, machine: &Machine, tables: &dyn Tables) -> Result<(), String> {
    Machine { abi: None, ..machine.clone() }.require_abi(target, "")?;
    let (bits, is_64_bit) = (target.pointer_size * 8, target.arch == Arch::Riscv64);
    let asked = machine.arch.as_deref().or(machine.cpu.as_deref().filter(|cpu| !cpu.starts_with("generic")));
    let wants_floats = is_64_bit || machine.abi.as_deref().is_some_and(|abi| widest_float(abi) > 0);
    let default = format!("rv{bits}{}", if wants_floats { "imafdc" } else { "imac" });
    let asked = asked.unwrap_or(&default);
    target.isa = tables.riscv_isa(asked).map_err(|fault| format!("'{asked}' is not a known processor: {fault}"))?;
    if !target.isa.starts_with(&format!("rv{bits}i")) {
        return Err(target.refusal(asked));
    }
    let mut features: Vec<_> = extensions(&target.isa).map(|(name, _)| signed(name, true)).collect();
    features.extend([signed(&format!("{bits}bit"), true), signed("relax", true)]);
    let asked = machine.signed_features(target, |name, on| match (name, strict_alignment(name, on)) {
        (_, Some(is_strict)) => Some(signed("unaligned-scalar-mem", !is_strict)),
        ("relax" | "save-restore", _) => Some(signed(name, on)),
        _ => None,
    })?;
    for feature in asked {
        features.retain(|earlier| earlier[1..] != feature[1..]);
        features.push(feature);
    }
    target.cpu = machine.cpu.clone().unwrap_or(format!("generic-rv{bits}"));
    // What the processor has beyond the ISA string is not to be used.
    let own = tables.features_of(target, &target.cpu, &[]).ok_or_else(|| target.unknown_processor(&target.cpu))?;
    let is_extension = |name: &&String| name.len() == 1 || name.starts_with('z');
    let beyond = own.iter().filter(is_extension).filter(|name| !features.contains(&signed(name, true)));
    target.features = beyond.map(|name| signed(name, false)).chain(features.iter().cloned()).collect();

    let abis = if is_64_bit { ["lp64", "lp64f", "lp64d"] } else { ["ilp32", "ilp32f", "ilp32d"] };
    let usable = &abis[..1 + usize::from(target.has_feature("f")) + usize::from(target.has_feature("d"))];
    target.abi = match &machine.abi {
        Some(asked) => usable.iter().find(|abi| *abi == asked).ok_or_else(|| {
            format!("'-mabi={asked}' does not suit this processor; the choices are {}", usable.join(", "))
        })?,
        None => usable[usable.len() - 1],
    };
    target.float_abi = if widest_float(target.abi) > 0 { FloatAbi::Hard } else { FloatAbi::Soft };
    if target.os == Os::Linux && target.abi != "lp64d" {
        target.dynamic_linker = format!("/lib/ld-linux-riscv64-{}.so.1", target.abi).leak();
    }
    target.max_atomic_size = if target.has_feature("zalrsc") { target.pointer_size } else { 0 };
    target.set_tuning(machine.tune.as_deref(), tables)
}

const FEATURE_MACROS: &[(&str, &str)] = &[
    ("zmmul", "__riscv_mul"),
    ("m", "__riscv_div __riscv_muldiv"),
    ("a", "__riscv_atomic"),
    ("f", "__riscv_fdiv __riscv_fsqrt"),
    ("c", "__riscv_compressed"),
];

fn define_macros(target: &Target, macros: &mut Macros) {
    macros.flags("__riscv __riscv_arch_test");
    macros.define("__riscv_xlen", target.pointer_size * 8);
    macros.flags(
        ["__riscv_float_abi_soft", "__riscv_float_abi_single", "__riscv_float_abi_double"]
            [widest_float(target.abi) as usize / 4],
    );
    let is_fast = target.has_feature("unaligned-scalar-mem");
    macros.flags(if is_fast { "__riscv_misaligned_fast" } else { "__riscv_misaligned_avoid" });
    extensions(&target.isa).for_each(|(name, version)| macros.define(format_args!("__riscv_{name}"), version));
    if target.has_feature("f") {
        macros.define("__riscv_flen", if target.has_feature("d") { 64 } else { 32 });
    }
    macros.features(target, FEATURE_MACROS);
}

fn constraint_letter(text: &str) -> Option<Letter> {
    match text.as_bytes() {
        [b'f' | b'R', ..] => Letter::register(1, &text[..1]),
        [b'c', b'r' | b'R' | b'f', ..] => Letter::register(2, format!("^{}", &text[..2])),
        [b'A', ..] => Letter::memory(1, "A"),
        [b'I'..=b'K' | b'S', ..] => Letter::immediate(1, &text[..1]),
        _ => None,
    }
}

fn register(name: &str) -> Option<String> {
    let banks = [("x", 32), ("f", 32), ("v", 32), ("a", 8), ("t", 7), ("s", 12), ("fa", 8), ("ft", 12), ("fs", 12)];
    let is_known = banks.into_iter().any(|(prefix, count)| numbered(name, prefix, count).is_some())
        || matches!(
            name,
            "zero" | "ra" | "sp" | "gp" | "tp" | "fp" | "fflags" | "frm" | "vl" | "vtype" | "vxrm" | "vxsat"
        );
    is_known.then(|| name.into())
}
