//! The cut check: nobody can tell that a file was cut into code units.
//!
//! A file is compiled whole and cut, and what an outsider can see of the two objects is compared. Each difference is a
//! [`Fault`], unless the file was optimized and a rule names an [`Excuse`] for it. Excuses are counted too.
//!
//! | Module | Its job |
//! |---|---|
//! | [`compilation`] | Makes the objects, and leaves out the sizes that cannot cut the file |
//! | [`elf`], `references`, `dwarf` | Read an object |
//! | `symbols`, `sections`, `fortify`, `debug_info`, `debugger` | Compare one aspect of two objects |

pub mod compilation;
mod debug_info;
mod debugger;
mod dwarf;
pub mod elf;
mod fortify;
mod library;
mod references;
pub mod report;
mod sections;
mod symbols;

use elf::Object;
pub use report::{Excuse, Fault, Report};

/// Two objects of one file.
pub struct Pair<'a> {
    pub whole: &'a Object,
    pub cut: &'a Object,
    /// If not, nothing is excused that changes code or data.
    pub is_optimized: bool,
    /// Whether to ask gdb and `llvm-dwarfdump` too, which take longer than all the rest.
    pub runs_debugger: bool,
    /// Gives the file compiled whole with `-fno-inline`. It is called only when a difference is in doubt.
    pub without_inlining: &'a dyn Fn() -> &'a Object,
}

/// One object, the other, and the words that a message calls the first by.
type Side<'a> = (&'a Object, &'a Object, &'static str);

impl Pair<'_> {
    pub fn compare(&self) -> Report {
        let mut report = Report::default();
        symbols::compare(self, &mut report);
        sections::compare(self, &mut report);
        fortify::compare(self, &mut report);
        debug_info::compare(self, &mut report);
        report
    }

    /// Whether both objects have a function, and it calls the same functions of the file in both.
    fn is_inlined_alike(&self, function: &str) -> bool {
        let is_in_both = self.whole.defines(function) && self.cut.defines(function);
        is_in_both && self.whole.callees(function) == self.cut.callees(function)
    }

    fn both_ways(&self) -> [Side<'_>; 2] {
        [(self.whole, self.cut, "the whole object"), (self.cut, self.whole, "the cut object")]
    }
}

/// Describes the first place at which two lists differ, if there is one.
fn first_mismatch<T: PartialEq + std::fmt::Debug>(whole: &[T], cut: &[T]) -> Option<String> {
    let index = whole.iter().zip(cut).take_while(|(left, right)| left == right).count();
    let quote = |list: &[T]| list.get(index).map_or("missing".into(), |item| format!("{item:?}"));
    (whole != cut).then(|| format!("item {} is {} whole and {} cut", index + 1, quote(whole), quote(cut)))
}
