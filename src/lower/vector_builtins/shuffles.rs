//! Turns the immediate of a shuffling instruction into the lanes that it picks.

use super::immediate;
use crate::attrs::vector_builtins::Shuffle;
use crate::ir::{Builder, Ty, Value};

/// The operands are one vector or two, then the immediate.
pub fn lower(b: &mut Builder, shuffle: Shuffle, operands: &[Value], result: Ty) -> Value {
    let (first, last) = (operands[0], operands[operands.len() - 2]);
    let control = i32::from(immediate(b, operands[operands.len() - 1]));
    let ty = b.type_of(first);
    let (lanes, block) = (i32::from(ty.lanes), 128 / ty.element_bits() as i32);
    // The choice for one of `count` things, from the immediate's field number `index`.
    let field = |index: i32, count: i32| (control >> (index * count.ilog2() as i32 % 8)) % count;
    let zero = b.zero(ty);
    match shuffle {
        Shuffle::Align => pick(b, last, first, |lane| lane + control % lanes),
        Shuffle::AlignBlocks if control > block => window(b, first, zero, control - block),
        Shuffle::AlignBlocks => window(b, last, first, control),
        Shuffle::ShiftBlocks { left: true } => window(b, zero, first, (block - control).max(0)),
        Shuffle::ShiftBlocks { left: false } => window(b, first, zero, control),
        Shuffle::Blend => pick(b, first, last, |lane| lane + lanes * field(lane, 2)),
        Shuffle::Pick { group } => {
            let (group, upper) = (i32::from(group), if operands.len() == 2 { 0 } else { lanes });
            pick(b, first, last, |lane| lane / group * group + field(lane, group) + lane % group / (group / 2) * upper)
        }
        Shuffle::PickWords { upper } => {
            pick(b, first, zero, |lane| if (lane % 8 >= 4) == upper { lane / 4 * 4 + field(lane, 4) } else { lane })
        }
        Shuffle::PickBlocks => pick(b, first, last, |lane| {
            field(lane / block, lanes / block) * block + lane % block + lane / (lanes / 2) * lanes
        }),
        Shuffle::PickAnyBlocks => {
            let choices = [control & 0xf, control >> 4];
            let [lower, upper] =
                choices.map(|choice| if choice & 8 != 0 { zero } else { [first, last][choice as usize >> 1 & 1] });
            pick(b, lower, upper, |lane| {
                lane / block * lanes + choices[(lane / block) as usize] % 2 * block + lane % block
            })
        }
        Shuffle::ExtractPart => part(b, first, control * i32::from(result.lanes) % lanes, result.lanes),
        Shuffle::InsertPart => {
            let count = i32::from(b.type_of(last).lanes);
            let wide = b.shuffle(last, last, (0..lanes).map(|lane| if lane < count { lane } else { -1 }).collect());
            pick(
                b,
                first,
                wide,
                |lane| if lane / count == control % (lanes / count) { lanes + lane % count } else { lane },
            )
        }
    }
}

/// The `count` lanes from `start` on.
pub fn part(b: &mut Builder, vector: Value, start: i32, count: u16) -> Value {
    if count == b.type_of(vector).lanes {
        return vector;
    }
    b.shuffle(vector, vector, (start..start + i32::from(count)).collect())
}

fn pick(b: &mut Builder, first: Value, second: Value, source: impl Fn(i32) -> i32) -> Value {
    b.shuffle(first, second, (0..b.type_of(first).lanes.into()).map(source).collect())
}

/// In each block, the 16 bytes from `start` on of `lower` followed by `upper`.
fn window(b: &mut Builder, lower: Value, upper: Value, start: i32) -> Value {
    let (lanes, start) = (i32::from(b.type_of(lower).lanes), start.min(16));
    pick(b, lower, upper, |lane| if lane % 16 + start < 16 { lane + start } else { lanes + lane + start - 16 })
}
