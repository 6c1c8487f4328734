//! Cases that print a random record's size, alignment and offsets, and the bytes that a static
//! initializer and run-time stores to bit-fields leave in it.

use super::records::{Profile, Record, Type, Types};
use super::values::{Leaf, Value};

const PROFILE: Profile = Profile { most_members: 7, bit_field_chance: 45, float_chance: 5, attribute_chance: 12 };

pub fn generate(seed: u64) -> String {
    let mut types = Types::new(seed, PROFILE);
    let record = types.record(2);
    let value = Value::random(&Type::Record(record.clone()), &mut types.random);

    let (definitions, ty, initializer) = (&types.definitions, &record.specifier, &value.initializer);
    let offsets = offsets(ty, &record);
    let (static_checks, automatic_checks) = (value.checks("fixed"), value.checks("automatic"));
    let bit_fields = value.leaves.iter().filter(|leaf| leaf.is_bit_field);
    let stores: String = bit_fields.clone().map(store).collect();
    let overwrites: String = bit_fields.map(overwrite).collect();
    format!(
        "{definitions}void case_{seed}(void) {{
    SHOW_SIZE(sizeof({ty}));
    SHOW_SIZE(_Alignof({ty}));
{offsets}
    static {ty} fixed = {initializer};
    SHOW_BYTES(fixed);
{static_checks}
    {ty} automatic = {initializer};
{automatic_checks}
{overwrites}{automatic_checks}
    static {ty} stored;
    {ty} *volatile unknown = &stored;
{stores}    SHOW_BYTES(stored);
}}
"
    )
}

/// Statements that print where each member of `record` is in the type `outer`.
fn offsets(outer: &str, record: &Record) -> String {
    let members = record.members.iter();
    let lines = members.map(|member| match (&member.name, &member.ty) {
        (None, Type::Record(anonymous)) => offsets(outer, anonymous),
        (None, _) | (_, Type::BitField(_)) => String::new(),
        (Some(name), _) => format!("    SHOW_SIZE(offsetof({outer}, {name}));\n"),
    });
    lines.collect()
}

/// Stores to a bit-field through a pointer that the optimizer cannot follow.
fn store(leaf: &Leaf) -> String {
    let Leaf { path, literal, .. } = leaf;
    format!("    (*unknown){path} = {literal};\n")
}

/// Sets all of a bit-field's bits and restores it, which must leave its neighbours alone.
fn overwrite(leaf: &Leaf) -> String {
    let Leaf { path, literal, .. } = leaf;
    format!("    automatic{path} = -1;\n    automatic{path} &= {literal};\n")
}
