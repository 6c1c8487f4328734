//! The builtins that are not simply one intrinsic.
//!
//! A row stands for a family of names: `*` is any of its elements and `#` any of its widths, in the builtin's name and
//! in the intrinsic's. It gives one target feature, or one for each width. `signature` explains the last column.

use super::MaskOperation::*;
use super::Operation::{self, *};
use super::Shuffle::*;
use super::VectorBuiltin;
use super::families::*;
use super::signature::{self, Shape};
use crate::syntax::ast::BinaryOp;

/// Name, elements, widths, features, operation, intrinsic, signature.
type Row = (&'static str, Elements, Widths, &'static str, Operation, &'static str, &'static str);

#[rustfmt::skip]
const ROWS: &[Row] = &[
    // Shuffles.
    ("pshufd#", D, UNMARKED, "sse2/avx2/avx512f", Shuffle(Pick { group: 4 }), "", "V V imm"),
    ("pshuflw#", W, UNMARKED, "sse2/avx2/avx512f", Shuffle(PickWords { upper: false }), "", "V V imm"),
    ("pshufhw#", W, UNMARKED, "sse2/avx2/avx512f", Shuffle(PickWords { upper: true }), "", "V V imm"),
    ("shufps#", PS, UNMARKED, "sse/avx/avx512f", Shuffle(Pick { group: 4 }), "", "V V V imm"),
    ("shufpd#", PD, UNMARKED, "sse2/avx/avx512f", Shuffle(Pick { group: 2 }), "", "V V V imm"),
    ("vpermilps#", PS, UNMARKED, "avx/avx/avx512f", Shuffle(Pick { group: 4 }), "", "V V imm"),
    ("vpermilpd#", PD, UNMARKED, "avx/avx/avx512f", Shuffle(Pick { group: 2 }), "", "V V imm"),
    ("perm*#", MODES_64, WIDE, "avx2/avx512f", Shuffle(Pick { group: 4 }), "", "V V imm"),
    ("palignr#", B, ALL, "ssse3/avx2/avx512f", Shuffle(AlignBlocks), "", "V V V imm"),
    ("pslldqi#_byteshift", B, ALL, "sse2/avx2/avx512f", Shuffle(ShiftBlocks { left: true }), "", "V V imm"),
    ("psrldqi#_byteshift", B, ALL, "sse2/avx2/avx512f", Shuffle(ShiftBlocks { left: false }), "", "V V imm"),
    ("align*#", DQ, ALL, "avx512f", Shuffle(Align), "", "V V V imm"),
    ("blend*#", PACKED, UNMARKED_AVX, "sse4.1/avx", Shuffle(Blend), "", "V V V imm"),
    ("pblendw#", W, NARROW, "sse4.1/avx2", Shuffle(Blend), "", "V V V imm"),
    ("pblendd#", D, NARROW, "avx2", Shuffle(Blend), "", "V V V imm"),
    ("vperm2f128_*256", AVX, YMM, "avx", Shuffle(PickAnyBlocks), "", "V V V imm"),
    ("permti256", Q, YMM, "avx2", Shuffle(PickAnyBlocks), "", "V V V imm"),
    ("shuf_*#", BLOCKS, UNMARKED_ZMM, "avx512f", Shuffle(PickBlocks), "", "V V V imm"),
    ("vextractf128_*256", AVX, YMM, "avx", Shuffle(ExtractPart), "", "TxH V imm"),
    ("extract128i256", Q, YMM, "avx2", Shuffle(ExtractPart), "", "TxH V imm"),
    ("extract*#_mask", BLOCKS_32, UNMARKED_ZMM, "avx512f", Shuffle(ExtractPart), "", "Tx4 V imm old k"),
    ("extract*_#_mask", BLOCKS_64, WIDE, "avx512dq", Shuffle(ExtractPart), "", "Tx2 V imm old k"),
    ("extract*_mask", HALVES_32, ZMM, "avx512dq", Shuffle(ExtractPart), "", "TxH V imm old k"),
    ("extract*_mask", HALVES_64, ZMM, "avx512f", Shuffle(ExtractPart), "", "TxH V imm old k"),
    ("vinsertf128_*256", AVX, YMM, "avx", Shuffle(InsertPart), "", "V V TxH imm"),
    ("insert128i256", Q, YMM, "avx2", Shuffle(InsertPart), "", "V V TxH imm"),
    ("insert*#", BLOCKS_32, UNMARKED_ZMM, "avx512f", Shuffle(InsertPart), "", "V V Tx4 imm"),
    ("insert*_#", BLOCKS_64, WIDE, "avx512dq", Shuffle(InsertPart), "", "V V Tx2 imm"),
    ("insert*", HALVES_32, ZMM, "avx512dq", Shuffle(InsertPart), "", "V V TxH imm"),
    ("insert*", HALVES_64, ZMM, "avx512f", Shuffle(InsertPart), "", "V V TxH imm"),
    // Lanes.
    ("vec_ext_v*", LANES_64, MMX, "sse", ExtractLane, "", "T V imm"),
    ("vec_ext_v16qi", B, XMM, "sse4.1", ExtractLane, "", "T V imm"),
    ("vec_ext_v*", LANES_128, XMM, "sse", ExtractLane, "", "T V imm"),
    ("vec_ext_v*", LANES_256, YMM, "avx", ExtractLane, "", "T V imm"),
    ("vec_set_v*", LANES_64, MMX, "sse", InsertLane, "", "V V T imm"),
    ("vec_set_v8hi", W, XMM, "sse2", InsertLane, "", "V V T imm"),
    ("vec_set_v*", LANES_128, XMM, "sse4.1", InsertLane, "", "V V T imm"),
    ("vec_set_v*", LANES_256, YMM, "avx", InsertLane, "", "V V T imm"),
    ("undef#", PD, ALL, "sse", Zero, "", "V"),
    ("select*_#", EVERY, ALL, "avx512f", Identity, "", "V k V old"),
    ("select*_128", LOW, XMM, "avx512f", Identity, "", "V k0 V old"),
    ("compress*#_mask", MODES_LARGE, ALL, "avx512f", Call, "x86.avx512.mask.compress", "V V V K"),
    ("compress*#_mask", MODES_SMALL, ALL, "avx512vbmi2", Call, "x86.avx512.mask.compress", "V V V K"),
    ("expand*#_mask", MODES_LARGE, ALL, "avx512f", Call, "x86.avx512.mask.expand", "V V V K"),
    ("expand*#_mask", MODES_SMALL, ALL, "avx512vbmi2", Call, "x86.avx512.mask.expand", "V V V K"),
    // Comparisons.
    ("cmp*#", PACKED, UNMARKED_AVX, "sse/avx", CompareFloats, "", "V V V imm8"),
    ("cmp*#_mask", FLOATS, NARROW, "avx512f", CompareFloats, "", "K V V imm k"),
    ("cmp*512_mask", FLOATS, ZMM, "avx512f", CompareFloats, "", "K V V imm k sae"),
    ("vcmpbf16#_mask", BF, ALL, "avx10.2", CompareFloats, "", "K V V imm k"),
    ("cmp*#_mask", INTEGERS, ALL, "avx512f", CompareIntegers { signed: true }, "", "K V V imm k"),
    ("ucmp*#_mask", INTEGERS, ALL, "avx512f", CompareIntegers { signed: false }, "", "K V V imm k"),
    ("fpclass*#_mask", FLOATS, ALL, "avx512dq", Call, "x86.avx512.fpclass.*.#", "K V imm k"),
    ("vfpclassbf16#_mask", BF, ALL, "avx10.2", Call, "x86.avx10.fpclass.bf16.#", "K V imm k"),
    ("vpshufbitqmb#_mask", B, ALL, "avx512bitalg", Call, "x86.avx512.vpshufbitqmb.#", "K V V k"),
    ("vp2intersect_*_#", DQ, ALL, "avx512vp2intersect", Call, "x86.avx512.vp2intersect.*.#", "void V V &K &K"),
    // Integer arithmetic.
    ("pmuldq#", D, ALL, "sse4.1/avx2/avx512f", MultiplyEven { signed: true }, "", "i64xH V V"),
    ("pmuludq#", D, ALL, "sse2/avx2/avx512f", MultiplyEven { signed: false }, "", "i64xH V V"),
    ("prol*#", DQ, ALL, "avx512f", Funnel { left: true }, "", "V V imm"),
    ("pror*#", DQ, ALL, "avx512f", Funnel { left: false }, "", "V V imm"),
    ("vprot*i", INTEGERS, XMM, "xop", Funnel { left: true }, "", "V V imm8"),
    ("vpshld*#", WDQ, ALL, "avx512vbmi2", Funnel { left: true }, "", "V V V imm"),
    ("vpshrd*#", WDQ, ALL, "avx512vbmi2", Funnel { left: false }, "", "V V V imm"),
    ("pternlog*#_mask", DQ, ALL, "avx512f", Call, "x86.avx512.pternlog.*.#", "V V= V V imm k"),
    ("pternlog*#_maskz", DQ, ALL, "avx512f", Call, "x86.avx512.pternlog.*.#", "V V V V imm k"),
    // Floating arithmetic.
    ("round*", PACKED, XMM, "sse4.1", Call, "x86.sse41.round.*", "V V imm"),
    ("round*256", PACKED, YMM, "avx", Call, "x86.avx.round.*.256", "V V imm"),
    ("roundss", PS, XMM, "sse4.1", Call, "x86.sse41.round.ss", "V V V imm"),
    ("roundsd", PD, XMM, "sse4.1", Call, "x86.sse41.round.sd", "V V V imm"),
    ("sqrt*512", FLOATS, ZMM, "avx512f", Call, "x86.avx512.sqrt.*.512", "V V round"),
    ("sqrt*_round_mask", SCALARS, XMM, "avx512f", Call, "x86.avx512.mask.sqrt.*", "V V V V u8 round"),
    ("vfmadd*512_mask", FLOATS, ZMM, "avx512f", Call, "x86.avx512.vfmadd.*.512", "V V= V V k round"),
    ("vfmadd*512_maskz", FLOATS, ZMM, "avx512f", Call, "x86.avx512.vfmadd.*.512", "V V V V k round"),
    ("vfmadd*512_mask3", FLOATS, ZMM, "avx512f", Call, "x86.avx512.vfmadd.*.512", "V V V V= k round"),
    ("vfmsub*512_mask3", FLOATS, ZMM, "avx512f", Call, "x86.avx512.vfmadd.*.512", "V V V -V= k round"),
    ("vfmaddsub*512_mask", FLOATS, ZMM, "avx512f", Call, "x86.avx512.vfmaddsub.*.512", "V V= V V k round"),
    ("vfmaddsub*512_maskz", FLOATS, ZMM, "avx512f", Call, "x86.avx512.vfmaddsub.*.512", "V V V V k round"),
    ("vfmaddsub*512_mask3", FLOATS, ZMM, "avx512f", Call, "x86.avx512.vfmaddsub.*.512", "V V V V= k round"),
    ("vfmsubadd*512_mask3", FLOATS, ZMM, "avx512f", Call, "x86.avx512.vfmaddsub.*.512", "V V V -V= k round"),
    ("vfmadd*3_mask", FUSED, XMM, "avx512f", CallOnLowLane, "x86.avx512.vfmadd.*", "V V= V V k0 round"),
    ("vfmadd*3_maskz", FUSED, XMM, "avx512f", CallOnLowLane, "x86.avx512.vfmadd.*", "V V V V k0 round"),
    ("vfmadd*3_mask3", FUSED, XMM, "avx512f", CallOnLowLane, "x86.avx512.vfmadd.*", "V V V V= k0 round"),
    ("vfmsub*3_mask3", FUSED, XMM, "avx512f", CallOnLowLane, "x86.avx512.vfmadd.*", "V V V -V= k0 round"),
    ("reduce_fadd_*#", FLOATS, ALL, "avx512f", Reduce(BinaryOp::Add), "", "T T V"),
    ("reduce_fmul_*#", FLOATS, ALL, "avx512f", Reduce(BinaryOp::Multiply), "", "T T V"),
    ("reduce_fmax_*#", FLOATS, ALL, "avx512f", Reduce(BinaryOp::Greater), "", "T V"),
    ("reduce_fmin_*#", FLOATS, ALL, "avx512f", Reduce(BinaryOp::Less), "", "T V"),
    // Conversions.
    ("pmov*b512_mask", WD, ZMM, "avx512f", Truncate, "", "i8xN V old k"),
    ("pmov*w512_mask", DQ, ZMM, "avx512f", Truncate, "", "i16xN V old k"),
    ("pmovqd512_mask", Q, ZMM, "avx512f", Truncate, "", "i32xN V old k"),
    ("cvtdq2ps512_mask", D, ZMM, "avx512f", Call, "x86.avx512.sitofp.round", "f32xN V old k round"),
    ("cvtudq2ps512_mask", D, ZMM, "avx512f", Call, "x86.avx512.uitofp.round", "f32xN V old k round"),
    ("cvtqq2*512_mask", PACKED, ZMM, "avx512dq", Call, "x86.avx512.sitofp.round", "Tx8 i64x8 old k round"),
    ("cvtuqq2*512_mask", PACKED, ZMM, "avx512dq", Call, "x86.avx512.uitofp.round", "Tx8 i64x8 old k round"),
    ("vcvt*2ph512_mask", CONVERTED, ZMM, "avx512fp16", Call, "x86.avx512.sitofp.round", "f16xN V old k round"),
    ("vcvtu*2ph512_mask", CONVERTED, ZMM, "avx512fp16", Call, "x86.avx512.uitofp.round", "f16xN V old k round"),
    ("vcvtph2ps#_mask", PS, UNMARKED_AVX, "avx512vl", FromHalf, "", "V i16x8 old k"),
    ("vcvtph2ps512_mask", PS, ZMM, "avx512f", Call, "x86.avx512.mask.vcvtph2ps.512", "V i16xN V u16 sae"),
    ("cvtneps2bf16_128_mask", PS, XMM, "avx512bf16", Call, "x86.avx512bf16.mask.cvtneps2bf16.128", "bf16x8 V bf16x8 K"),
    ("cvtneps2bf16_#_mask", PS, WIDE, "avx512bf16", Call, "x86.avx512bf16.cvtneps2bf16.#", "bf16xN V old k"),
    ("cvt*2mask#", INTEGERS, ALL, "avx512dq", SignBits, "", "K V"),
    ("cvtmask2*#", INTEGERS, ALL, "avx512dq", Identity, "", "V K"),
    // Memory.
    ("loaddqu*#_mask", MASKS, ALL, "avx512f", CallLoading, "masked.load", "V ptr V K"),
    ("loadu*#_mask", PACKED, ALL, "avx512f", CallLoading, "masked.load", "V ptr V K"),
    ("loada*#_mask", PACKED, ALL, "avx512f", CallLoading, "masked.load", "V ptr V K"),
    ("movdqa*load#_mask", WORDS, ALL, "avx512f", CallLoading, "masked.load", "V ptr V K"),
    ("load*128_mask", LOW_IN_MEMORY, XMM, "avx512f", CallLoading, "masked.load", "V ptr V K0"),
    ("expandload*#_mask", MODES_LARGE, ALL, "avx512f", CallLoading, "masked.expandload", "V ptr V K"),
    ("expandload*#_mask", MODES_SMALL, ALL, "avx512vbmi2", CallLoading, "masked.expandload", "V ptr V K"),
    ("storedqu*#_mask", MASKS, ALL, "avx512f", CallStoring, "masked.store", "void ptr V K"),
    ("storeu*#_mask", PACKED, ALL, "avx512f", CallStoring, "masked.store", "void ptr V K"),
    ("storea*#_mask", PACKED, ALL, "avx512f", CallStoring, "masked.store", "void ptr V K"),
    ("movdqa*store#_mask", WORDS, ALL, "avx512f", CallStoring, "masked.store", "void ptr V K"),
    ("store*128_mask", LOW_IN_MEMORY, XMM, "avx512f", CallStoring, "masked.store", "void ptr V K0"),
    ("compressstore*#_mask", MODES_LARGE, ALL, "avx512f", CallStoring, "masked.compressstore", "void ptr V K"),
    ("compressstore*#_mask", MODES_SMALL, ALL, "avx512vbmi2", CallStoring, "masked.compressstore", "void ptr V K"),
    ("movnti", D, SCALAR, "sse2", StoreNontemporal, "", "void ptr T"),
    ("movnti64", Q, SCALAR, "sse2", StoreNontemporal, "", "void ptr T"),
    ("movntss", PS, XMM, "sse4a", StoreNontemporal, "", "void ptr V"),
    ("movntsd", PD, XMM, "sse4a", StoreNontemporal, "", "void ptr V"),
    ("prefetchi", D, SCALAR, "prefetchi", PrefetchCode, "", "void ptr locality"),
    // Gathers and scatters, with 32-bit (`siv`) and 64-bit (`div`) indices.
    ("gather3siv#*", MODES_32, COUNT_32, "avx512vl", Call, "x86.avx512.mask.gather3siv#.*", "V V ptr i32xN K scale"),
    ("gather3siv#*", MODES_64, COUNT_64, "avx512vl", Call, "x86.avx512.mask.gather3siv#.*", "V V ptr i32x4 K scale"),
    ("gather3div#*", MODES_32, COUNT_32, "avx512vl", Call,
        "x86.avx512.mask.gather3div#.*", "Tx4 Tx4 ptr i64xH K scale"),
    ("gather3div#*", MODES_64, COUNT_64, "avx512vl", Call, "x86.avx512.mask.gather3div#.*", "V V ptr i64xN K scale"),
    ("gathersiv*", GATHERED, ZMM, "avx512f", Call, "x86.avx512.mask.gather.d*.512", "V V ptr i32xN K scale"),
    ("gatherdiv*", GATHERED, ZMM, "avx512f", Call, "x86.avx512.mask.gather.q*.512", "Tx8 Tx8 ptr i64x8 K scale"),
    ("scattersiv#*", MODES_32, COUNT_32, "avx512vl", Call, "x86.avx512.mask.scattersiv#.*", "void ptr K i32xN V scale"),
    ("scattersiv#*", MODES_64, COUNT_64, "avx512vl", Call, "x86.avx512.mask.scattersiv#.*", "void ptr K i32x4 V scale"),
    ("scatterdiv#*", MODES_32, COUNT_32, "avx512vl", Call,
        "x86.avx512.mask.scatterdiv#.*", "void ptr K i64xH Tx4 scale"),
    ("scatterdiv#*", MODES_64, COUNT_64, "avx512vl", Call, "x86.avx512.mask.scatterdiv#.*", "void ptr K i64xN V scale"),
    ("scattersiv*", GATHERED, ZMM, "avx512f", Call, "x86.avx512.mask.scatter.d*.512", "void ptr K i32xN V scale"),
    ("scatterdiv*", GATHERED, ZMM, "avx512f", Call, "x86.avx512.mask.scatter.q*.512", "void ptr K i64x8 Tx8 scale"),
    // Mask registers.
    ("kand*", MASKS, SCALAR, "avx512f", Mask(And), "", "K K K"),
    ("kandn*", MASKS, SCALAR, "avx512f", Mask(AndNot), "", "K K K"),
    ("kor*", MASKS, SCALAR, "avx512f", Mask(Or), "", "K K K"),
    ("kxor*", MASKS, SCALAR, "avx512f", Mask(Xor), "", "K K K"),
    ("kxnor*", MASKS, SCALAR, "avx512f", Mask(XorNot), "", "K K K"),
    ("knot*", MASKS, SCALAR, "avx512f", Mask(Not), "", "K K"),
    ("kmov*", INTEGERS, SCALAR, "avx512f", Identity, "", "K K"),
    ("kshiftli*", MASKS, SCALAR, "avx512f", Mask(Shift { left: true }), "", "K K imm"),
    ("kshiftri*", MASKS, SCALAR, "avx512f", Mask(Shift { left: false }), "", "K K imm"),
    ("kunpck*", MASKS, SCALAR, "avx512f", Mask(Unpack), "", "K K K"),
    ("kortestc*", MASKS, SCALAR, "avx512f", Mask(TestUnion { all: true }), "", "i32 T T"),
    ("kortestz*", MASKS, SCALAR, "avx512f", Mask(TestUnion { all: false }), "", "i32 T T"),
    ("kadd*", MASKS, SCALAR, "avx512dq", Call, "x86.avx512.kadd.*", "K K K"),
    ("ktestc*", MASKS, SCALAR, "avx512dq", Call, "x86.avx512.ktestc.*", "i32 K K"),
    ("ktestz*", MASKS, SCALAR, "avx512dq", Call, "x86.avx512.ktestz.*", "i32 K K"),
    // General registers and the processor's state.
    ("lzcnt_u*", REGISTERS, SCALAR, "", CountZeros, "ctlz", "T T"),
    ("tzcnt_u*", REGISTERS, SCALAR, "", CountZeros, "cttz", "T T"),
    ("addcarryx_u*", WORDS, SCALAR, "", Call, "x86.addcarry.*", "u8 u8 T T &T"),
    ("subborrow_u*", WORDS, SCALAR, "", Call, "x86.subborrow.*", "u8 u8 T T &T"),
    ("rdrand*_step", REGISTERS, SCALAR, "rdrnd", CallOutputFirst, "x86.rdrand.*", "u32 &T"),
    ("rdseed*_step", REGISTERS, SCALAR, "rdseed", CallOutputFirst, "x86.rdseed.*", "u32 &T"),
    ("rdtscp", D, SCALAR, "", Call, "x86.rdtscp", "u64 &u32"),
    ("stmxcsr", D, SCALAR, "sse", CallThroughMemory, "x86.sse.stmxcsr", "u32"),
    ("ldmxcsr", D, SCALAR, "sse", CallThroughMemory, "x86.sse.ldmxcsr", "void u32"),
    ("xgetbv", D, SCALAR, "xsave", Call, "x86.xgetbv", "u64 u32"),
    ("xsetbv", D, SCALAR, "xsave", Call, "x86.xsetbv", "void u32 halves"),
    ("xsave*", STATE, SCALAR, "xsave", Call, "x86.xsave*", "void ptr halves"),
    ("xrstor*", STATE, SCALAR, "xsave", Call, "x86.xrstor*", "void ptr halves"),
    ("xsaveopt*", STATE, SCALAR, "xsaveopt", Call, "x86.xsaveopt*", "void ptr halves"),
    ("xsavec*", STATE, SCALAR, "xsavec", Call, "x86.xsavec*", "void ptr halves"),
    ("xsaves*", STATE, SCALAR, "xsaves", Call, "x86.xsaves*", "void ptr halves"),
    ("xrstors*", STATE, SCALAR, "xsaves", Call, "x86.xrstors*", "void ptr halves"),
];

/// `name` is what follows `__builtin_ia32_`.
pub fn find(name: &str) -> Option<VectorBuiltin> {
    let mut rows = ROWS.iter().filter(|(pattern, ..)| pattern.as_bytes().first() == name.as_bytes().first());
    rows.find_map(|row @ &(pattern, elements, widths, ..)| {
        let mut members = (0..elements.len()).flat_map(|element| (0..widths.len()).map(move |width| (element, width)));
        let (element, width) =
            members.find(|&(element, width)| spells(pattern, elements[element].0, widths[width].0, name))?;
        Some(member(row, element, width))
    })
}

fn spells(pattern: &str, element: &str, width: &str, name: &str) -> bool {
    let rest = pattern.chars().try_fold(name, |rest, symbol| match symbol {
        '*' => rest.strip_prefix(element),
        '#' => rest.strip_prefix(width),
        _ => rest.strip_prefix(symbol),
    });
    rest == Some("")
}

fn member(row: &Row, element: usize, width: usize) -> VectorBuiltin {
    let &(_, elements, widths, features, operation, intrinsic, signature) = row;
    let ((_, element_name, element), (width_name, bits)) = (elements[element], widths[width]);
    let shape = Shape { element, bits };
    let mut intrinsic = format!("llvm.{intrinsic}").replace('*', element_name).replace('#', width_name);
    if element == F16 {
        intrinsic = intrinsic.replace(".avx512.", ".avx512fp16.");
    }
    let feature = features.split('/').nth(width).unwrap_or(features);
    let mut features = Vec::from_iter((!feature.is_empty()).then(|| feature_for(feature, shape)));
    if feature.starts_with("avx512") && widths.len() > 1 && bits < 512 {
        features.push("avx512vl");
    }
    VectorBuiltin { intrinsic, features, ..signature::read(signature, shape, operation) }
}

/// AVX-512 has an operation on small lanes, or on masks that are not 16 bits wide, in an extension of its own.
fn feature_for(feature: &'static str, Shape { element, bits }: Shape) -> &'static str {
    match (bits, element.bits()) {
        _ if !matches!(feature, "avx512f" | "avx512dq") => feature,
        _ if element == F16 => "avx512fp16",
        (0, 8) => "avx512dq",
        (0, 32 | 64) | (1.., 8 | 16) => "avx512bw",
        _ => feature,
    }
}
