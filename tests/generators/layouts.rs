//! Cases that print a random record's size, alignment and offsets, and the bytes that a static
//! initializer and run-time stores to bit-fields leave in it.

use super::model::Model;
use super::records::{Profile, Record, Type, Types};
use super::values::{Leaf, Value};

const PROFILE: Profile = Profile { most_members: 7, bit_field_chance: 45, float_chance: 5, attribute_chance: 12 };

pub fn generate(seed: u64, model: &Model) -> String {
    let mut types = Types::new(seed, model, PROFILE);
    let record = types.record(2);
    let value = Value::random(&Type::Record(record.clone()), &mut types.random);

    let (definitions, ty, initializer) = (&types.definitions, &record.specifier, &value.initializer);
    let offsets: String = offsets(ty, &record).iter().map(|offset| format!("    SHOW_SIZE({offset});\n")).collect();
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

/// The same facts as data, for a target whose programs cannot be run: `fixed_SEED`, in which they lie between
/// `<facts` and `facts>`.
pub fn generate_data(seed: u64, model: &Model) -> String {
    let mut types = Types::new(seed, model, PROFILE);
    let record = types.record(2);
    let value = Value::random(&Type::Record(record.clone()), &mut types.random);
    let (definitions, ty, initializer) = (&types.definitions, &record.specifier, &value.initializer);
    let sizes = [vec![format!("sizeof({ty})"), format!("_Alignof({ty})")], offsets(ty, &record)].concat();
    format!(
        "{definitions}struct {{ char start[6]; size_t sizes[{}]; {ty} value; char end[6]; }} fixed_{seed} =
    {{\"<facts\", {{{}}}, {initializer}, \"facts>\"}};
",
        sizes.len(),
        sizes.join(", ")
    )
}

/// Expressions for where each member of `record` is in the type `outer`.
fn offsets(outer: &str, record: &Record) -> Vec<String> {
    let each = record.members.iter().map(|member| match (&member.name, &member.ty) {
        (None, Type::Record(anonymous)) => offsets(outer, anonymous),
        (None, _) | (_, Type::BitField(_)) => Vec::new(),
        (Some(name), _) => vec![format!("offsetof({outer}, {name})")],
    });
    each.flatten().collect()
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
