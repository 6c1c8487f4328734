//! Layouts and calls against clang's for the targets whose generated programs cannot be run: the bytes of static data,
//! and the LLVM signature of each call.

use std::collections::HashMap;

use crate::generators::model::Model;
use crate::generators::{self, Generator, layouts, signatures};
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::platforms::{self, Platform};
use crate::support::process::run_checked;
use crate::support::{scratch_folder, setting, write_file};

platform_tests!(layouts_as_data, |platform| check_layouts(platform, 200), [macos, bare_metal, windows, wasi]);
platform_tests!(some_signatures, |platform| check_calls(platform, &[], 150), [macos, bare_metal]);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    many_signatures,
    |platform| check_calls(platform, &[], 1000),
    [macos, bare_metal]
);

#[test]
fn other_floating_conventions() {
    check_calls(&platforms::THUMBV7EM, &["-mfloat-abi=soft"], 100);
    check_calls(&platforms::RISCV32, &["-march=rv32imafc", "-mabi=ilp32f"], 100);
    check_calls(&platforms::RISCV32, &["-march=rv32imafdc", "-mabi=ilp32d"], 100);
}

/// The seeds, and what clang and kilncc make of their cases.
fn outputs(platform: &Platform, generator: Generator, flags: &[&str], count: u64) -> (Vec<u64>, [Vec<u8>; 2]) {
    let first = setting("PROPERTY_SEED", 1);
    let seeds: Vec<_> = (first..first + setting("PROPERTY_COUNT", count)).collect();
    let folder = scratch_folder();
    let (source, output) = (folder.path().join("cases.c"), folder.path().join("output"));
    write_file(&source, &generators::cases(generator, &Model::of(&platform.clang()), &seeds));
    let compile = |compiler: Compiler| {
        let mut command = compiler.command();
        command.args(["-w", "-ffreestanding"]).args(flags).arg(&source).arg("-o").arg(&output);
        run_checked(&mut command, COMPILE_TIMEOUT).unwrap_or_else(|failure| panic!("{failure}"));
        std::fs::read(&output).expect("the compiler wrote it")
    };
    (seeds, [platform.clang(), platform.kilncc()].map(compile))
}

fn check_layouts(platform: &Platform, count: u64) {
    let (seeds, objects) = outputs(platform, layouts::generate_data, &["-c"], count);
    let [expected, actual] = objects.each_ref().map(|object| {
        let after = |from: usize, mark| Some(from + memchr::memmem::find(&object[from..], mark)?);
        let starts = std::iter::successors(after(0, b"<facts"), |start| after(start + 1, b"<facts"));
        starts.map(|start| &object[start..after(start, b"facts>").expect("the facts end")]).collect::<Vec<_>>()
    });
    assert_eq!([expected.len(), actual.len()], [seeds.len(); 2]);
    let different: Vec<_> =
        (0..seeds.len()).filter(|&index| expected[index] != actual[index]).map(|index| seeds[index]).collect();
    assert!(different.is_empty(), "the layouts of these seeds differ: {different:?}");
}

fn check_calls(platform: &Platform, flags: &[&str], count: u64) {
    let flags = [flags, &["-S", "-emit-llvm", "-DONLY_CALLERS"]].concat();
    let (seeds, modules) = outputs(platform, signatures::generate, &flags, count);
    let modules = modules.map(|bytes| String::from_utf8(bytes).expect("LLVM's text is UTF-8"));
    let [clang, kilncc] = modules.each_ref().map(|text| Module::read(text, platform));
    let describe = |seed: &u64| {
        let (expected, actual) = (clang.passing(*seed), kilncc.passing(*seed));
        (expected != actual)
            .then(|| format!("{}\n{expected:?}\n{}\n{actual:?}\n", clang.calls[seed], kilncc.calls[seed]))
    };
    let differences: Vec<_> = seeds.iter().filter_map(describe).collect();
    assert!(
        differences.is_empty(),
        "{} calls differ:\n{}",
        differences.len(),
        differences[..differences.len().min(4)].join("\n")
    );
}

/// The parts of LLVM's text that matter here.
struct Module<'a> {
    structures: HashMap<&'a str, &'a str>,
    /// By seed, from after the word `call`.
    calls: HashMap<u64, &'a str>,
    is_x86: bool,
    word_bits: u32,
}

/// Splits at the separators that are outside all brackets.
fn split_outer(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let is_split = |letter: char| {
        depth += i32::from("([{<".contains(letter)) - i32::from(")]}>".contains(letter));
        depth == 0 && letter == separator
    };
    text.split(is_split).map(str::trim).filter(|part| !part.is_empty()).collect()
}

impl<'a> Module<'a> {
    fn read(text: &'a str, platform: &Platform) -> Module<'a> {
        let call = |line: &'a str| {
            let call = line.split_once(" call ")?.1;
            Some((call.split_once("@callee_")?.1.split_once('(')?.0.parse().ok()?, call))
        };
        Module {
            structures: text.lines().filter_map(|line| line.split_once(" = type ")).collect(),
            calls: text.lines().filter_map(call).collect(),
            is_x86: platform.triple.starts_with("x86_64"),
            word_bits: if platform.triple.contains("64") { 64 } else { 32 },
        }
    }

    /// How the result and the arguments travel, in words that leave out what the code generator does not care about.
    fn passing(&self, seed: u64) -> Vec<String> {
        let (result, rest) = self.calls[&seed].split_once("@callee_").expect("it is such a call");
        let arguments = &rest[rest.find('(').expect("it is a call") + 1..rest.rfind(')').expect("it is a call")];
        let mut result = split_outer(result, ' ');
        // A variadic call spells out its callee's parameters.
        let is_variadic = result.pop_if(|last| last.starts_with('(')).is_some();
        let ty = result.pop().expect("a call has a type");
        let mut returned = self.registers(ty).join(" ");
        if self.word_bits == 64 {
            returned = returned.replace("i128", "word word");
        }
        let mut passing = vec![format!("{returned}{}", extension(&result))];
        passing.extend(is_variadic.then(|| "variadic".into()));
        let mut free = [6, 8];
        for argument in split_outer(arguments, ',') {
            let words = split_outer(argument, ' ');
            let has = |start: &str| words.iter().any(|word| word.starts_with(start));
            let (registers, is_group) = (self.registers(words[0]), words[0].starts_with(['[', '{', '%']));
            let class = usize::from(!matches!(registers[0].as_str(), "word" | "i128"));
            let needed = 1 + usize::from(registers[0] == "i128");
            if has("byval") || (self.is_x86 && (words[0] == "x86_fp80" || free[class] < needed)) {
                passing.push("stack".into());
            } else if self.is_x86 && needed == 2 {
                free[class] -= 2;
                passing.extend(["word".into(), "word".into()]);
            } else {
                free[class] -= usize::from(self.is_x86);
                let stack_align = words.iter().find(|word| word.starts_with("alignstack")).unwrap_or(&"");
                let text = if is_group && registers.len() > 1 { format!("{registers:?}") } else { registers.concat() };
                passing.push(format!(
                    "{}{text}{stack_align}{}",
                    if has("sret") { "result " } else { "" },
                    extension(&words)
                ));
            }
        }
        passing
    }

    /// The kinds of register that a value of a type takes.
    fn registers(&self, ty: &str) -> Vec<String> {
        let within = |open: &str, close: &str| ty.strip_prefix(open)?.strip_suffix(close);
        let repeated = |text: &'_ str| {
            let (count, element) = text.split_once(" x ").expect("it has a length");
            (count.parse::<u32>().expect("it is a number"), element.to_owned())
        };
        let bits = |ty: &str| match ty {
            "half" => 16,
            "float" => 32,
            "double" => 64,
            "ptr" => self.word_bits,
            _ => ty.trim_start_matches(|letter: char| !letter.is_ascii_digit()).parse().unwrap_or(80),
        };
        // x86-64 puts any floating value of up to eight bytes in the same place.
        let floating = |bits: u32| format!("float{}", if self.is_x86 { bits.max(64) } else { bits });
        if let Some(definition) = self.structures.get(ty) {
            self.registers(definition)
        } else if let Some(fields) = within("<{", "}>").or(within("{", "}")) {
            split_outer(fields, ',').into_iter().flat_map(|field| self.registers(field)).collect()
        } else if let Some((count, element)) = within("[", "]").map(repeated) {
            (0..count).flat_map(|_| self.registers(&element)).collect()
        } else if let Some((lanes, element)) = within("<", ">").map(repeated) {
            vec![floating(lanes * bits(&element))]
        } else if ty == "void" {
            Vec::new()
        } else if ty == "ptr" || ty.starts_with('i') {
            vec![if bits(ty) <= self.word_bits { "word".into() } else { format!("i{}", bits(ty).next_power_of_two()) }]
        } else {
            vec![floating(bits(ty))]
        }
    }
}

fn extension(words: &[&str]) -> &'static str {
    [" signext", " zeroext"].into_iter().find(|name| words.contains(&&name[1..])).unwrap_or("")
}
