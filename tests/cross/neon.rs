//! Every function in kilncc's `<arm_neon.h>` has the types, the range of constants and the results that it has in
//! clang's. The functions are read from the header itself, so none can go untested.

use std::fmt::Write;
use std::path::Path;

use crate::support::cache::remembered;
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::platforms::{AARCH64, ARMV7, Platform};
use crate::support::process::{run, run_checked};
use crate::support::workspace::{Printed, Workspace};
use crate::support::{scratch_folder, target_folder, write_file};

const RUNNER: &str = include_str!("neon/runner.h");
const AARCH64_EXTENSIONS: &str = "-march=armv8.2-a+crypto+dotprod+sha3";

/// Every this many functions make the slice.
const SLICE_STEP: usize = 7;

#[test]
fn a_slice_matches_clang() {
    compare(&AARCH64, AARCH64_EXTENSIONS, SLICE_STEP);
}

#[test]
#[ignore = "`make cross` runs it"]
fn all_match_clang_on_aarch64() {
    compare(&AARCH64, AARCH64_EXTENSIONS, 1);
}

#[test]
#[ignore = "`make cross` runs it"]
fn all_match_clang_on_armv7() {
    compare(&ARMV7, "-mfpu=neon", 1);
}

#[test]
#[ignore = "`make cross` runs it"]
fn clang_refuses_the_same_constants() {
    let functions = functions(&AARCH64.kilncc());
    let mut text = format!("{RUNNER}\n");
    let mut count = 0;
    for function in &functions {
        for (index, (least, most)) in function.ranges().enumerate() {
            for outside in [format!("{least} - 1"), format!("{most} + 1")] {
                let mut constants: Vec<_> = function.ranges().map(|(least, _)| least.clone()).collect();
                constants[index] = outside;
                count += 1;
                writeln!(text, "void f{count}(void) {{ {} }}", function.statements(&constants)).unwrap();
            }
        }
    }
    let folder = scratch_folder();
    let source = folder.path().join("outside.c");
    write_file(&source, &text);
    let flags = [AARCH64_EXTENSIONS, "-fsyntax-only", "-ferror-limit=0", "-fno-caret-diagnostics"];
    let outcome = run(AARCH64.clang().command().args(flags).arg(&source), COMPILE_TIMEOUT);
    let report = String::from_utf8_lossy(&outcome.stderr);
    let refused = report.lines().filter(|line| line.contains("is outside the valid range"));
    let refused: Vec<usize> = refused.filter_map(|line| line.split(':').nth(1)?.parse().ok()).collect();
    let accepted =
        (1..).zip(text.lines()).filter(|(number, line)| line.starts_with("void f") && !refused.contains(number));
    assert_eq!(accepted.map(|(_, line)| line).collect::<Vec<_>>().join("\n"), "");
    assert!(count > 1000);
}

#[test]
fn misuse_is_an_error() {
    let here = Workspace::with(&[
        ("absent.c", "#include <arm_neon.h>\nvoid f(float32x4_t x) { vcaddq_rot90_f32(x, x); }"),
        ("lane.c", "#include <arm_neon.h>\nint f(int32x4_t x) { return vgetq_lane_s32(x, 4); }"),
        ("aes.c", "#include <arm_neon.h>\nuint8x16_t f(uint8x16_t x) { return vaesmcq_u8(x); }"),
    ]);
    here.fail("kilncc --target=aarch64-linux-gnu -c absent.c").has("error").has("vcaddq_rot90_f32");
    here.fail("kilncc --target=aarch64-linux-gnu -O1 -c lane.c").has("lane or shift is out of range");
    here.fail("kilncc --target=aarch64-linux-gnu -c aes.c").has("requires: aes");
    here.fail("kilncc -c lane.c").has("needs a target with NEON");
}

#[test]
fn a_programs_macros_do_not_disturb_the_header() {
    let names = "a b n q i k s8 u8 u16 f32 uint8 int16 N S E V B L M D Q T W first load store name operator";
    let macros: String = names.split(' ').map(|name| format!("#define {name} @\n")).collect();
    let here = Workspace::with(&[("a.c", &format!("#include <stdint.h>\n{macros}#include <arm_neon.h>\n"))]);
    assert_eq!(here.run("kilncc --target=aarch64-linux-gnu -std=c89 -Wall -Wextra -pedantic -c a.c"), "");
}

enum Parameter {
    Value(String),
    Pointer(String),
    /// The least and the greatest, as C expressions.
    Constant(String, String),
}

struct Function {
    result: String,
    name: String,
    parameters: Vec<Parameter>,
}

fn functions(kilncc: &Compiler) -> Vec<Function> {
    let mut command = kilncc.command();
    let text = run_checked(command.args(["-E", "-P", "-include", "arm_neon.h", "-xc", "/dev/null"]), COMPILE_TIMEOUT);
    let text = text.unwrap_or_else(|failure| panic!("{failure}")).text();
    let is_helper = |definition: &str| definition.split('(').next().is_some_and(|head| head.contains("__neon"));
    text.split("__nodebug__))").skip(1).filter(|definition| !is_helper(definition)).map(Function::read).collect()
}

impl Function {
    /// Reads a definition from its result type on.
    fn read(text: &str) -> Function {
        let (head, rest) = text.split_once('(').expect("a function has parameters");
        let (parameters, body) = rest.split_once(')').expect("the parameters end");
        let (result, name) = head.trim().rsplit_once(' ').expect("a function has a type and a name");
        let body = body.replace(' ', "");
        let parameter = |declaration: &str| {
            let (kind, name) = declaration.split_at(declaration.rfind("__").expect("names are reserved ones"));
            let kind = kind.trim().to_owned();
            if kind != "int" {
                return if kind.ends_with('*') { Parameter::Pointer(kind) } else { Parameter::Value(kind) };
            }
            let (_, range) = body.split_once(&format!("__neon_require({name},")).expect("a constant is checked");
            let (least, most) = range.split(')').next().and_then(|range| range.split_once(',')).expect("a range");
            Parameter::Constant(least.into(), most.into())
        };
        Function {
            result: result.into(),
            name: name.into(),
            parameters: parameters.split(',').map(parameter).collect(),
        }
    }

    fn ranges(&self) -> impl Iterator<Item = (&String, &String)> {
        self.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Constant(least, most) => Some((least, most)),
            _ => None,
        })
    }

    /// Calls the function on random values, and adds what it gives or stores to the digest.
    fn statements(&self, constants: &[String]) -> String {
        let (mut text, mut arguments, mut constants) = (String::new(), Vec::new(), constants.iter());
        let mut stored = "";
        for (index, parameter) in self.parameters.iter().enumerate() {
            arguments.push(match parameter {
                Parameter::Value(kind) => {
                    write!(text, "{kind} a{index}; FILL(a{index}, {}); ", lanes(kind)).unwrap();
                    format!("a{index}")
                }
                Parameter::Pointer(kind) => {
                    write!(text, "FILL(memory, {}); ", lanes(kind)).unwrap();
                    stored = kind;
                    format!("({kind})(memory + 1)")
                }
                Parameter::Constant(..) => constants.next().expect("each constant is given").clone(),
            });
        }
        let (call, result) = (format!("{}({})", self.name, arguments.join(", ")), &self.result);
        match result.as_str() {
            "void" => format!("{text}{call}; KEEP(memory, {});", lanes(stored)),
            _ => format!("{text}__auto_type r = {call}; IS(r, {result}); KEEP(r, {});", lanes(result)),
        }
    }

    /// The statements for the least constants, the greatest, and some between.
    fn test(&self) -> String {
        let choices: [fn(&str, &str) -> String; 3] =
            [|least, _| least.into(), |_, most| most.into(), |least, most| format!("({least} + {most}) / 2")];
        let count = if self.ranges().next().is_some() { choices.len() } else { 1 };
        let block = |choose: &fn(&str, &str) -> String| {
            let constants: Vec<_> = self.ranges().map(|(least, most)| choose(least, most)).collect();
            format!("{{ {} }}", self.statements(&constants))
        };
        format!(
            "static void test_{}(void) {{ {} }}\n",
            self.name,
            choices[..count].iter().map(block).collect::<String>()
        )
    }
}

/// The bits in a lane of a type, and whether it is floating, as two arguments.
fn lanes(kind: &str) -> String {
    let bits = kind.split(|letter: char| !letter.is_ascii_digit()).find(|digits| !digits.is_empty());
    format!("{}, {}", bits.expect("a type's name has a width"), u8::from(kind.contains("float")))
}

fn compare(platform: &Platform, flag: &str, step: usize) {
    let kilncc = platform.kilncc().with(flag);
    let functions = functions(&kilncc);
    assert!(functions.len() > 1000, "the header was misread");
    let chosen: Vec<_> = functions.iter().step_by(step).collect();
    println!("{} of {} functions", chosen.len(), functions.len());
    let tests: String = chosen.iter().map(|function| function.test()).collect();
    let calls: String = chosen.iter().map(|function| format!("RUN({});\n", function.name)).collect();
    let program = format!("{RUNNER}{tests}int main(void) {{\n{calls}}}\n");

    // In clang's header, `vmla` is an expression that would otherwise be fused.
    let clang = platform.clang().with(flag).with("-ffp-contract=off").with("-flax-vector-conversions=none");
    let reference = || results(platform, &clang, &program).into();
    let expected = remembered(&target_folder("references"), (clang.identity(), &program), reference);
    let expected = String::from_utf8(expected).expect("results are text");
    assert_eq!(expected.lines().count(), chosen.len());
    for level in ["-O0", "-O2"] {
        let actual = results(platform, &kilncc.with(level), &program);
        assert_eq!(actual.lines().count(), chosen.len());
        assert_eq!(actual.lines().count(), expected.lines().count(), "results are missing");
        let wrong = expected.lines().zip(actual.lines()).filter(|(expected, actual)| expected != actual);
        let wrong: Vec<_> = wrong.filter_map(|(line, _)| line.split(' ').next()).collect();
        assert!(wrong.is_empty(), "at {level} these differ from clang's: {}", wrong.join(" "));
    }
}

fn results(platform: &Platform, compiler: &Compiler, program: &str) -> String {
    let build_and_run = |folder: &Path| {
        let (source, executable) = (folder.join("neon.c"), platform.executable(folder, "neon"));
        write_file(&source, program);
        run_checked(compiler.command().arg(source).args(["-lm", "-o"]).arg(&executable), COMPILE_TIMEOUT)?;
        platform.output(&mut platform.command(&executable))
    };
    build_and_run(scratch_folder().path()).unwrap_or_else(|failure| panic!("{failure}"))
}
