//! The options that choose how floating operations are carried out.

use crate::dialect::floating::{ComplexRange, Contraction, Evaluation, FastMath};
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::Read;
use crate::driver::options::row::{Row, Value, joined, switch};

#[rustfmt::skip]
pub const FLOATING_POINT: &[Row] = &[
    switch(&["-ffast-math"], "Allow all of the following liberties, and flush subnormal numbers to zero", fast_math),
    switch(&["-funsafe-math-optimizations"],
        "Allow reassociation, reciprocals, approximations and unsigned zeros, and flush subnormal numbers to zero",
        unsafe_math),
    switch(&["-ffinite-math-only"], "Assume no NaNs and no infinities", |it, on| allow(it, FastMath::FINITE, on)),
    switch(&["-fhonor-nans"], "Allow for NaNs", |it, on| allow(it, FastMath::NO_NANS, !on)),
    switch(&["-fhonor-infinities"], "Allow for infinities", |it, on| allow(it, FastMath::NO_INFINITIES, !on)),
    switch(&["-fsigned-zeros"], "Keep the sign of zero", |it, on| allow(it, FastMath::NO_SIGNED_ZEROS, !on)),
    switch(&["-fassociative-math"], "Allow reassociation, if -fno-signed-zeros is given too",
        |it, on| allow(it, FastMath::REASSOCIATE, on)),
    switch(&["-freciprocal-math"], "Allow multiplying by a reciprocal", |it, on| allow(it, FastMath::RECIPROCAL, on)),
    switch(&["-fapprox-func"], "Allow approximate math functions", |it, on| allow(it, FastMath::APPROXIMATE, on)),
    switch(&["-fmath-errno"], "Let math functions set errno", |it, on| it.asked.math_errno = Some(on)),
    switch(&["-fcx-limited-range"], "Multiply and divide complex numbers by the schoolbook formulas",
        |it, on| set_complex_range(it, if on { ComplexRange::Limited } else { ComplexRange::Full })),
    switch(&["-fcx-fortran-rules"], "Do not recover infinities in a complex product",
        |it, on| set_complex_range(it, if on { ComplexRange::Improved } else { ComplexRange::Full })),
    joined(&["-fcomplex-arithmetic="], "range",
        "full, improved or promoted (as -fcx-fortran-rules), or basic (as -fcx-limited-range)",
        Read(complex_arithmetic)),
    joined(&["-ffp-contract="], "mode", "Fuse multiplications and additions: off, on (within an expression) or fast",
        Read(contract)),
    switch(&["-frounding-math"], "Allow for a rounding direction set at run time",
        |it, on| it.dialect.floats.dynamic_rounding = on),
    switch(&["-ftrapping-math"], "Raise the floating exceptions that the source does, and no others",
        |it, on| it.dialect.floats.exceptions = on),
    switch(&["-fsignaling-nans"], "Allow for signaling NaNs, which implies -ftrapping-math",
        |it, on| it.asked.signaling_nans = on),
    joined(&["-ffp-exception-behavior="], "kind", "ignore, or maytrap or strict (as -ftrapping-math)",
        Read(exception_behavior)),
    joined(&["-ffp-model="], "model", "precise, strict, fast (which allows for NaNs and infinities) or aggressive",
        Read(model)),
    joined(&["-ffp-eval-method="], "type",
        "Evaluate operations in their source type, or in at least double or extended",
        Read(|it, name| name.choice(&Evaluation::NAMES).map(|method| it.dialect.floats.evaluation = Some(method)))),
    joined(&["-fexcess-precision="], "style",
        "fast; standard, where the x87 rounds at casts and assignments; or 16, where each operation on a 16-bit type \
        is rounded",
        Read(excess_precision)),
    switch(&["-ffloat-store"], "On the x87, round each result to its type",
        |it, on| it.dialect.floats.rounds_x87_results = on),
];

fn allow(it: &mut Invocation, liberties: FastMath, on: bool) {
    it.dialect.floats.fast_math.set(liberties, on);
}

fn set_strict(it: &mut Invocation, on: bool) {
    it.dialect.floats.dynamic_rounding = on;
    it.dialect.floats.exceptions = on;
    it.asked.signaling_nans &= on;
}

fn fast_math(it: &mut Invocation, on: bool) {
    it.set_fast_math(on);
    if on {
        set_strict(it, false);
    }
}

fn unsafe_math(it: &mut Invocation, on: bool) {
    allow(it, FastMath::UNSAFE, on);
    it.link.fast_math = on;
    if !on {
        it.dialect.floats.contraction = it.asked.contraction.unwrap_or_default();
    }
    it.dialect.floats.exceptions &= !on;
}

fn set_complex_range(it: &mut Invocation, range: ComplexRange) {
    it.asked.complex_range = Some(range);
    it.dialect.floats.complex_range = range;
}

fn complex_arithmetic(it: &mut Invocation, name: Value) -> Result {
    use ComplexRange::{Full, Improved, Limited};
    let range = name.choice(&[("full", Full), ("improved", Improved), ("promoted", Improved), ("basic", Limited)])?;
    set_complex_range(it, range);
    Ok(())
}

fn contract(it: &mut Invocation, name: Value) -> Result {
    use Contraction::{Anywhere, InExpressions, Off};
    let modes = [("off", Off), ("on", InExpressions), ("fast", Anywhere), ("fast-honor-pragmas", Anywhere)];
    it.dialect.floats.contraction = *it.asked.contraction.insert(name.choice(&modes)?);
    Ok(())
}

fn exception_behavior(it: &mut Invocation, name: Value) -> Result {
    it.dialect.floats.exceptions = name.choice(&[("ignore", false), ("maytrap", true), ("strict", true)])?;
    Ok(())
}

/// A model replaces whatever came before it.
fn model(it: &mut Invocation, name: Value) -> Result {
    let name = name.one_of(&["precise", "strict", "fast", "aggressive"])?;
    it.asked.contraction = None;
    it.asked.complex_range = None;
    it.set_fast_math(name == "fast" || name == "aggressive");
    set_strict(it, name == "strict");
    if name == "fast" {
        allow(it, FastMath::FINITE, false);
        it.dialect.floats.complex_range = ComplexRange::Improved;
    }
    Ok(())
}

fn excess_precision(it: &mut Invocation, name: Value) -> Result {
    let name = name.one_of(&["fast", "standard", "16"])?;
    it.asked.standard_precision = Some(name == "standard");
    it.dialect.floats.rounds_16_bit_types = name == "16";
    Ok(())
}
