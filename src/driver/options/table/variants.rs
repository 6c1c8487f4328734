//! The options that choose among GCC's variants of C.

use crate::dialect::VectorConversions;
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::Read;
use crate::driver::options::row::{Row, Value, flag, optional, switch};

#[rustfmt::skip]
pub const VARIANTS: &[Row] = &[
    optional(&["-fpack-struct"], "bytes", "Start each file as if under #pragma pack with this value, by default 1",
        Read(packing)),
    flag(&["-fno-pack-struct"], "Start with no packing, as by default", |it| it.dialect.packing = 0),
    switch(&["-fsigned-bitfields"], "Make a bit-field of plain int signed, as by default",
        |it, on| it.dialect.unsigned_bit_fields = !on),
    switch(&["-funsigned-bitfields"], "Make a bit-field unsigned unless it, or its typedef, says signed",
        |it, on| it.dialect.unsigned_bit_fields = on),
    switch(&["-fms-extensions"], "Let a structure or union that has a tag or a typedef be an anonymous member",
        |it, on| it.dialect.named_anonymous_members = on),
    switch(&["-fdollars-in-identifiers"], "Allow $ in identifiers, as by default",
        |it, on| it.dialect.no_dollars = !on),
    optional(&["-flax-vector-conversions"], "kinds",
        "Convert implicitly between vectors of one size: all, as by default, integer or none",
        Read(vector_conversions)),
    flag(&["-fno-lax-vector-conversions"], "The same as -flax-vector-conversions=none",
        |it| it.dialect.vector_conversions = VectorConversions::None),
    switch(&["-fkeep-static-consts"], "Emit static const variables that nothing uses",
        |it, on| it.dialect.keeps_static_constants = on),
    switch(&["-fkeep-inline-functions"],
        "Emit static inline functions that nothing calls, or whose calls are all inlined",
        |it, on| it.dialect.keeps_inline_functions = on),
    switch(&["-fprotect-parens"], "Never regroup floating operations, even with -ffast-math",
        |it, on| it.asked.protects_parentheses = on),
    switch(&["-fopenmp-simd"], "Know #pragma omp, and let the reductions of its simd loops be regrouped",
        |it, on| it.dialect.openmp_simd = on),
];

fn packing(it: &mut Invocation, bytes: Value) -> Result {
    it.dialect.packing = bytes.choice(&[("", 1), ("1", 1), ("2", 2), ("4", 4), ("8", 8), ("16", 16)])?;
    Ok(())
}

fn vector_conversions(it: &mut Invocation, kinds: Value) -> Result {
    use VectorConversions::{All, Integer, None};
    it.dialect.vector_conversions = kinds.choice(&[("", All), ("all", All), ("integer", Integer), ("none", None)])?;
    Ok(())
}
