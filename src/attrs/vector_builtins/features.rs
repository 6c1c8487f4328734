//! Which target features an intrinsic needs, going by its name.

/// A feature, and how the names of its intrinsics start. The first row that fits decides.
#[rustfmt::skip]
const BY_PREFIX: &[(&str, &str)] = &[
    ("sse", "sse."), ("sse2", "sse2."), ("sse3", "sse3."), ("ssse3", "ssse3."), ("sse4.1", "sse41."),
    ("crc32", "sse42.crc32"), ("sse4.2", "sse42."), ("sse4a", "sse4a."), ("avx", "avx."),
    ("avxvnniint8|avx10.2", "avx2.vpdpb"), ("avxvnniint16|avx10.2", "avx2.vpdpw"), ("avx2", "avx2."),
    ("avx512vnni", "avx512.vpdp"), ("avx512ifma", "avx512.vpmadd52"),
    ("avx512bf16", "avx512bf16."), ("avx512fp16", "avx512fp16."), ("avx10.2", "avx10."),
    ("aes", "aesni."), ("pclmul", "pclmul"), ("sha", "sha"), ("gfni", "vgf2p8"), ("f16c", "vcvtps2ph"),
    ("sha512", "vsha512"), ("sm3", "vsm3"), ("sm4", "vsm4"), ("fma|fma4", "fma."), ("xop", "xop."),
    ("avx512bf16|avxneconvert", "vcvtneps2bf16"), ("avxneconvert", "vbcstne vcvtne"),
    ("bmi", "bmi.bextr"), ("bmi2", "bmi."), ("tbm", "tbm."), ("fxsr", "fxsave fxrstor"),
    ("amx-avx512", "tcvtrow tilemovrow"), ("amx-movrs", "tileloaddrs"), ("amx-tile", "ldtilecfg sttilecfg tile"),
    ("amx-bf16", "tdpbf16"), ("amx-fp16", "tdpfp16"), ("amx-fp8", "tdpbf8 tdpbhf8 tdph"), ("amx-int8", "tdpb"),
    ("amx-complex", "tcmm"), ("amx-tf32", "tmmul"), ("raoint", "aadd aand aor axor"),
    ("shstk", "clrssbsy incssp rdssp rstorssp saveprevssp setssbsy wrss wruss"),
    ("uintr", "clui senduipi stui testui"), ("cldemote", "cldemote"), ("clflushopt", "clflushopt"), ("clwb", "clwb"),
    ("clzero", "clzero"), ("cmpccxadd", "cmpccxadd"), ("movdiri", "directstore"), ("movdir64b", "movdir64b"),
    ("enqcmd", "enqcmd"), ("invpcid", "invpcid"), ("lwp", "llwpcb lwp slwpcb"), ("kl", "loadiwkey"),
    ("mwaitx", "monitorx mwaitx"), ("movrs", "movrs prefetchrs"), ("ptwrite", "ptwrite"),
    ("fsgsbase", "rdfsbase rdgsbase wrfsbase wrgsbase"), ("rdpid", "rdpid"), ("pku", "rdpkru wrpkru"),
    ("rdpru", "rdpru"), ("serialize", "serialize"), ("waitpkg", "tpause umonitor umwait"), ("usermsr", "urdmsr uwrmsr"),
    ("wbnoinvd", "wbnoinvd"), ("rtm", "xabort xbegin xend xtest"), ("tsxldtrk", "xresldtrk xsusldtrk"),
];

/// The extensions of AVX-512, and a part of the names of their intrinsics.
const AVX512_BY_PART: &[(&str, &str)] = &[
    ("avx512vbmi", ".qi. pmultishift"),
    ("avx512cd", "conflict"),
    ("avx512dq", "qq fpclass range reduce"),
    ("avx512bw", ".b. .w. .hi. .wb. .bw. dbpsadbw pack pmaddw pmul.hr"),
];

/// `name` is what follows `llvm.x86.`.
pub fn needed_by(name: &str) -> Vec<&'static str> {
    let first_row = |rows: &[(&'static str, &str)], fits: fn(&str, &str) -> bool| {
        rows.iter().find(|(_, parts)| parts.split(' ').any(|part| fits(name, part))).map(|(feature, _)| *feature)
    };
    let is_avx512 = name.starts_with("avx512");
    let extension = || first_row(AVX512_BY_PART, |name, part| name.contains(part)).unwrap_or("avx512f");
    let feature = first_row(BY_PREFIX, |name, prefix| name.starts_with(prefix)).or_else(|| is_avx512.then(extension));
    // Older processors take `pause` for a `nop`.
    let Some(feature) = feature.filter(|_| name != "sse2.pause") else { return Vec::new() };
    match (feature, name.rsplit('.').next()) {
        ("aes", Some("256")) => vec!["vaes"],
        ("aes", Some("512")) => vec!["vaes", "avx512f"],
        ("pclmul", Some("256")) => vec!["vpclmulqdq"],
        ("pclmul", Some("512")) => vec!["vpclmulqdq", "avx512f"],
        ("gfni", Some("256")) => vec![feature, "avx"],
        ("gfni", Some("512")) => vec![feature, "avx512f"],
        ("avx512vnni", Some("128" | "256")) => vec!["avx512vnni|avxvnni", "avx512vl|avxvnni"],
        ("avx512ifma", Some("128" | "256")) => vec!["avx512ifma|avxifma", "avx512vl|avxifma"],
        (_, Some("128" | "256")) if is_avx512 => vec![feature, "avx512vl"],
        _ => vec![feature],
    }
}
