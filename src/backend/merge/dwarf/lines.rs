//! The line table: one list of files, and the rows of every unit.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use gimli::write::{DwarfUnit, FileId, LineProgram, LineString};
use gimli::{ColumnType, LineEncoding};
use rustc_hash::FxHashMap;

use super::addresses::Addresses;
use super::{InputUnit, Output, Source, before_zero};
use crate::ir::{DebugInfo, SourcePoint};

pub struct Files {
    by_path: FxHashMap<PathBuf, FileId>,
    /// By the IR's numbers.
    by_number: Vec<Option<FileId>>,
    /// The offsets in `.debug_line_str` of [`STAND_IN`] and of the name that is to replace it.
    pub first_name: Option<(i64, i64)>,
}

/// In DWARF 5 file 0 is the source, but valgrind takes that number for no file. So the source is file 1 as well, and
/// only that is used. gimli keeps one entry for a name, so file 0 goes by this one until the table is written.
const STAND_IN: &str = "<file 0>";

/// The merged table's file for each number that one unit uses.
pub struct Renumbering(Vec<Option<FileId>>);

impl Renumbering {
    pub fn file(&self, number: u64) -> Option<FileId> {
        *self.0.get(number as usize)?
    }
}

fn line_string(dwarf: &mut DwarfUnit, text: &OsStr) -> LineString {
    LineString::new(before_zero(text.as_bytes()), dwarf.unit.encoding(), &mut dwarf.line_strings)
}

/// A file in the table must have a name.
fn named(path: &Path) -> &Path {
    let path = Path::new(OsStr::from_bytes(before_zero(path.as_os_str().as_bytes())));
    if path.as_os_str().is_empty() { Path::new("<stdin>") } else { path }
}

impl Files {
    /// Gives the unit a line table, whose first file is the source.
    pub fn start(dwarf: &mut DwarfUnit, source: Source) -> Files {
        let main_path = named(&source.module.source_name);
        let directory = line_string(dwarf, source.info.options.directory.as_os_str());
        let name = line_string(dwarf, main_path.as_os_str());
        let encoding = dwarf.unit.encoding();
        let stand_in = line_string(dwarf, OsStr::new(STAND_IN));
        let offset_of = |text: &LineString| match text {
            LineString::LineStringRef(id) => Some(dwarf.line_strings.offset(*id).0 as i64),
            _ => None,
        };
        let first_name = offset_of(&stand_in).zip(offset_of(&name));
        let mut program = LineProgram::new(encoding, LineEncoding::default(), directory, None, stand_in, None);
        let main_file = program.add_file(name, program.default_directory(), None);
        dwarf.unit.line_program = program;
        Files {
            by_path: FxHashMap::from_iter([(main_path.into(), main_file)]),
            by_number: vec![None; source.info.files.len()],
            first_name,
        }
    }

    /// gimli writes the table only if it has rows, or some declaration names a file.
    pub fn is_written(&self, dwarf: &DwarfUnit) -> bool {
        !dwarf.unit.line_program.is_empty() || self.by_number.iter().any(Option::is_some)
    }

    pub fn of_point(&mut self, dwarf: &mut DwarfUnit, info: &DebugInfo, point: SourcePoint) -> FileId {
        let number = point.file as usize;
        let file = self.by_number[number].unwrap_or_else(|| self.of_path(dwarf, &info.files[number]));
        *self.by_number[number].insert(file)
    }

    pub fn of_path(&mut self, dwarf: &mut DwarfUnit, path: &Path) -> FileId {
        let path = named(path);
        if let Some(&known) = self.by_path.get(path) {
            return known;
        }
        let (directory, name) = match path.parent().zip(path.file_name()) {
            Some((parent, name)) if !parent.as_os_str().is_empty() => {
                let parent = line_string(dwarf, parent.as_os_str());
                (dwarf.unit.line_program.add_directory(parent), name)
            }
            _ => (dwarf.unit.line_program.default_directory(), path.as_os_str()),
        };
        let name = line_string(dwarf, name);
        let file = dwarf.unit.line_program.add_file(name, directory, None);
        self.by_path.insert(path.into(), file);
        file
    }
}

pub fn copy(output: &mut Output, input: InputUnit, addresses: &Addresses) -> Option<Renumbering> {
    let mut rows = input.line_program.clone()?.rows();
    let files = copy_files(output, input)?;
    let program = &mut output.dwarf.unit.line_program;
    let mut start = 0;
    while let Some((_, row)) = rows.next_row().ok()? {
        if !program.in_sequence() {
            start = row.address();
            program.begin_sequence(Some(addresses.relocatable(start)?));
        }
        if row.end_sequence() {
            program.end_sequence(row.address() - start);
            continue;
        }
        let copy = program.row();
        copy.address_offset = row.address() - start;
        copy.file = files.file(row.file_index())?;
        copy.line = row.line().map_or(0, u64::from);
        copy.column = if let ColumnType::Column(column) = row.column() { column.into() } else { 0 };
        copy.discriminator = row.discriminator();
        copy.is_statement = row.is_stmt();
        copy.basic_block = row.basic_block();
        copy.prologue_end = row.prologue_end();
        copy.epilogue_begin = row.epilogue_begin();
        copy.isa = row.isa();
        program.generate_row();
    }
    Some(files)
}

fn copy_files(output: &mut Output, input: InputUnit) -> Option<Renumbering> {
    let header = input.line_program.as_ref()?.header();
    let path_in = |value| Some(Path::new(OsStr::from_bytes(input.attr_string(value).ok()?.slice())));
    // Before DWARF 5, files are numbered from one.
    let mut files = if header.version() < 5 { vec![None] } else { Vec::new() };
    for file in header.file_names() {
        let name = path_in(file.path_name())?;
        let path = match file.directory_index() {
            0 => name.into(),
            _ => path_in(file.directory(header)?)?.join(name),
        };
        files.push(Some(output.files.of_path(&mut output.dwarf, &path)));
    }
    Some(Renumbering(files))
}
