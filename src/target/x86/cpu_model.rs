//! Where the runtime library records the processor's features, for `__builtin_cpu_supports` and `__builtin_cpu_is`.
//!
//! `__cpu_model` is four words: vendor, type, subtype and the first 32 feature bits. `__cpu_features2` holds the rest.

/// In bit order. A dash marks a bit with no name.
const FEATURES: &str = "cmov mmx popcnt sse sse2 sse3 ssse3 sse4.1 sse4.2 avx avx2 sse4a fma4 xop fma avx512f bmi \
    bmi2 aes pclmul avx512vl avx512bw avx512dq avx512cd - - avx512vbmi avx512ifma - - avx512vpopcntdq \
    avx512vbmi2 gfni vpclmulqdq avx512vnni avx512bitalg avx512bf16 avx512vp2intersect 3dnow - adx - cldemote \
    clflushopt clwb clzero cx16 - enqcmd f16c fsgsbase - - - sahf 64bit lwp lzcnt movbe movdir64b movdiri \
    mwaitx - pconfig pku - prfchw ptwrite rdpid rdrnd rdseed rtm serialize sgx sha shstk tbm tsxldtrk vaes \
    waitpkg wbnoinvd xsave xsavec xsaveopt xsaves amx-tile amx-int8 amx-bf16 uintr hreset kl - widekl avxvnni \
    avx512fp16 x86-64 x86-64-v2 x86-64-v3 x86-64-v4";

/// A word of one of the runtime's variables.
pub struct Word {
    pub symbol: &'static str,
    pub offset: u64,
}

/// The word that holds a feature's bit, and the mask for it.
pub fn feature(name: &str) -> Option<(Word, u32)> {
    let bit = FEATURES.split(' ').position(|feature| feature == name && name != "-")? as u64;
    let word = match bit / 32 {
        0 => Word { symbol: "__cpu_model", offset: 12 },
        index => Word { symbol: "__cpu_features2", offset: (index - 1) * 4 },
    };
    Some((word, 1 << (bit % 32)))
}

/// The word that identifies a vendor or processor, and the value that it then has.
pub fn identity(name: &str) -> Option<(Word, u32)> {
    const BY_WORD: [&str; 3] = [
        "intel amd",
        "atom core2 corei7 amdfam10h amdfam15h silvermont knl btver1 btver2 amdfam17h knm goldmont goldmont-plus \
         tremont amdfam19h",
        "nehalem westmere sandybridge barcelona shanghai istanbul bdver1 bdver2 bdver3 bdver4 znver1 ivybridge \
         haswell broadwell skylake skylake-avx512 cannonlake icelake-client icelake-server znver2 cascadelake \
         tigerlake cooperlake sapphirerapids alderlake znver3 rocketlake",
    ];
    (0..).zip(BY_WORD).find_map(|(word, names)| {
        let index = names.split(' ').position(|known| known == name)?;
        Some((Word { symbol: "__cpu_model", offset: word * 4 }, index as u32 + 1))
    })
}
