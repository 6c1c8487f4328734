//! The kinds of difference between a cut object and a whole one, and their tally.

use std::collections::BTreeMap;
use std::fmt;

/// How many differences of one kind a report quotes.
const QUOTED: usize = 4;

/// A difference that shows the cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// The cut file does not compile, or its object cannot be read.
    Compile,
    UndefinedSymbol,
    GlobalSymbol,
    LocalSymbol,
    DeadStatic,
    Section,
    SectionOrder,
    /// The contents of a section that the source names, or of a list of constructors.
    SectionContents,
    Fortify,
    FileSize,
    DwarfUnits,
    RepeatedType,
    DebugInfo,
    Debugger,
}

/// A difference that is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Excuse {
    /// A static function that live code calls in one object, and that the other has inlined everywhere.
    InlinedFunction,
    /// A static variable that live code uses in one object, and that the other has folded, split or made constant.
    FoldedVariable,
    /// A section that holds only such functions and variables, or the constants and jump tables of live code.
    SectionOfInlinedCode,
    /// Live code calls a function that LLVM knows, in one object alone.
    SimplifiedLibraryCall,
    /// Any other undefined symbol of live code, if each user was inlined differently or uses a static that the other
    /// object lacks, and the whole file needs it too when nothing is inlined.
    ReferenceFoldedByInlining,
    /// A fortify check that only inlining makes possible, or proves needless.
    CheckAfterInlining,
    /// The alignment of a section that the compiler chose, which follows from the code that uses it.
    Alignment,
    /// The description of a function that left no code, or of a type that only such code or local variables use.
    DebugInfoOfInlinedCode,
    /// A table that DWARF needs for some forms alone. This one is allowed at `-O0` too.
    DwarfForm,
}

#[derive(Default)]
pub struct Report {
    pub faults: BTreeMap<Fault, Vec<String>>,
    pub excuses: BTreeMap<Excuse, Vec<String>>,
}

impl Report {
    pub fn fault(&mut self, fault: Fault, text: String) {
        self.faults.entry(fault).or_default().push(text);
    }

    pub fn excuse(&mut self, excuse: Excuse, text: String) {
        self.excuses.entry(excuse).or_default().push(text);
    }

    /// Records a difference as a fault, unless it has an excuse.
    pub fn judge(&mut self, excuse: Option<Excuse>, fault: Fault, text: String) {
        match excuse {
            Some(excuse) => self.excuse(excuse, text),
            None => self.fault(fault, text),
        }
    }

    pub fn is_clean(&self) -> bool {
        self.faults.is_empty()
    }

    /// Adds another report's differences, with `context` before each.
    pub fn absorb(&mut self, other: Report, context: &str) {
        for (fault, texts) in other.faults {
            texts.iter().for_each(|text| self.fault(fault, format!("{context}: {text}")));
        }
        for (excuse, texts) in other.excuses {
            texts.iter().for_each(|text| self.excuse(excuse, format!("{context}: {text}")));
        }
    }
}

/// Quotes the first faults of each kind. The alternate form lists every fault and every excuse.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let most = if f.alternate() { usize::MAX } else { QUOTED };
        for (fault, texts) in &self.faults {
            for text in texts.iter().take(most) {
                writeln!(f, "  {fault:?}: {text}")?;
            }
            if texts.len() > most {
                writeln!(f, "  {fault:?}: and {} more", texts.len() - most)?;
            }
        }
        if f.alternate() {
            for (excuse, texts) in &self.excuses {
                texts.iter().try_for_each(|text| writeln!(f, "  excused as {excuse:?}: {text}"))?;
            }
        }
        Ok(())
    }
}
