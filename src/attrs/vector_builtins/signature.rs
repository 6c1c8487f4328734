//! Reads the signatures in `table`: the result, then the parameters.
//!
//! | Word | Meaning |
//! |---|---|
//! | `void`, `ptr`, `i32`, `u8`, `f16`, `bf16`, … | that type; `u` and `i` differ only in a result |
//! | `T`, `V` | the element and the vector that the name gives |
//! | `i32x4`, `TxN`, `i64xH` | a vector: `N` is the number of lanes of `V`, and `H` is half of that |
//! | `imm8`, `imm` | an immediate of 8 or 32 bits |
//! | `round`, `sae`, `scale`, `locality` | an immediate that has only a few valid values |
//! | `K`, `K0` | a mask taken as lanes: all of it, or its lowest bit |
//! | `k`, `k0` | a write mask: for all lanes, or for the lowest |
//! | `old` | the fallback, of the result's type |
//! | `V=`, `-V` | an operand that is also the fallback; one that is negated |
//! | `halves`, `&T` | 64 bits passed as two operands; the address for an output |

use super::{Operation, ROUNDING, Role, SCALE, SUPPRESSION, VectorBuiltin};
use crate::target::{FloatFormat, Ty};

/// What a builtin's name says about its types.
#[derive(Clone, Copy)]
pub struct Shape {
    pub element: Ty,
    /// The width of `V`.
    pub bits: u32,
}

impl Shape {
    fn ty(self, word: &str) -> Option<Ty> {
        let word = if word == "V" { "TxN" } else { word };
        let (element, lanes) = word.split_once('x').unwrap_or((word, "0"));
        let element = match element {
            "T" => self.element,
            "ptr" => Ty::POINTER,
            "bf16" => Ty::float(FloatFormat::BFloat),
            "f16" => Ty::float(FloatFormat::Half),
            "f32" => Ty::float(FloatFormat::Single),
            "f64" => Ty::float(FloatFormat::Double),
            _ => Ty::int(element.strip_prefix(['i', 'u'])?.parse().ok()?),
        };
        let all = (self.bits / self.element.bits()) as u16;
        Some(element.with_lanes(match lanes {
            "N" => all,
            "H" => all / 2,
            _ => lanes.parse().ok()?,
        }))
    }

    /// A mask has a bit for each lane of the shortest vector. Where there is no vector, the mask is a `T`.
    fn mask_lanes(self, signature: &str) -> u16 {
        let types = signature.split(' ').filter_map(|word| self.ty(word.trim_matches(['-', '='])));
        types.filter(|ty| ty.is_vector()).map(|ty| ty.lanes).min().unwrap_or(self.element.bits() as u16)
    }
}

pub fn read(signature: &str, shape: Shape, operation: Operation) -> VectorBuiltin {
    let mask_lanes = shape.mask_lanes(signature);
    let mask = Ty::int(mask_lanes.max(8).into());
    let ty = |word: &str| shape.ty(word).expect("a signature is made of known words");
    let mut words = signature.split(' ');
    let result = words.next().filter(|&word| word != "void");
    let mut builtin = VectorBuiltin {
        name: String::new(),
        operation,
        intrinsic: String::new(),
        parameters: Vec::new(),
        roles: Vec::new(),
        immediates: 0,
        implied: None,
        fallback: None,
        mask_lanes,
        result: result.map(|word| if word == "K" { mask } else { ty(word) }),
        signed_result: result.is_some_and(|word| word.starts_with('i') || (word == "T" && shape.bits != 0)),
        gives_mask: result == Some("K"),
        features: Vec::new(),
    };
    for (position, word) in words.enumerate() {
        let (parameter, role) = match word.trim_end_matches('=') {
            "imm8" => (Ty::I8, Role::Operand),
            "imm" => (Ty::I32, Role::Operand),
            "round" => (Ty::I32, ROUNDING),
            "sae" => (Ty::I32, SUPPRESSION),
            "scale" => (Ty::I32, SCALE),
            "locality" => (Ty::I32, Role::OneOf(&[2, 3])),
            "K" => (mask, Role::Lanes),
            "K0" => (Ty::I8, Role::LowLane),
            "k" => (mask, Role::WriteMask),
            "k0" => (Ty::I8, Role::LowWriteMask),
            "old" => (builtin.result.expect("a fallback is for a result"), Role::Fallback),
            "halves" => (Ty::I64, Role::Halves),
            "-V" => (ty("V"), Role::Negated),
            "&K" => (Ty::POINTER, Role::Output(Ty::BOOL.with_lanes(mask_lanes))),
            word => match word.strip_prefix('&') {
                Some(output) => (Ty::POINTER, Role::Output(ty(output))),
                None => (ty(word), Role::Operand),
            },
        };
        if word.starts_with("imm") || matches!(role, Role::OneOf(_)) {
            builtin.immediates |= 1 << position;
        }
        if word.ends_with('=') || role == Role::Fallback {
            builtin.fallback = Some(position);
        }
        builtin.parameters.push(parameter);
        builtin.roles.push(role);
    }
    builtin
}
