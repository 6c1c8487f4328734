//! What a call does to memory: by the C library's definition, by the function's attributes, or by its own run.

use crate::ir::{Global, Traits};

/// What a new block of memory holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    Blank,
    Zeros,
    Filled,
    /// An open file or directory.
    Stream,
}

/// Each mask has a bit for each machine argument. The last bit also stands for all later arguments.
#[derive(Clone, Copy, Debug)]
pub struct Behaviour {
    /// The name says all, so a body that is in sight need not be run.
    pub is_complete: bool,
    pub never_returns: bool,
    /// It ends the program if its first argument is not zero.
    pub exits_on_status: bool,
    /// It writes no memory but its own, and what its arguments point to.
    pub writes_only_arguments: bool,
    /// The result is null, or memory that the caller must free.
    pub allocates: Option<Contents>,
    /// The argument that it frees unless the result is null.
    pub reallocates: Option<usize>,
    pub returns_first: bool,
    pub constant_result: Option<i64>,
    pub frees: u64,
    /// Pointers to pointers that it frees, as a `cleanup` function is given.
    pub frees_pointee: u64,
    /// It neither keeps nor frees these.
    pub borrows: u64,
    /// It writes nothing through these.
    pub only_reads: u64,
    /// It looks no further than the values of these.
    pub only_compares: u64,
    /// It dereferences these on every path.
    pub dereferences: u64,
}

pub fn has_bit(mask: u64, argument: usize) -> bool {
    mask >> argument.min(63) & 1 != 0
}

/// Functions of the C library, and a letter for the result and for each argument. The last letter stands for the rest.
///
/// The result is new memory that is `b`lank, `z`eroed or `f`illed, a `s`tream, the `1`st argument, or `-` else.
/// An argument is `r`ead, `w`ritten, `f`reed, `m`oved to the result, or `-` neither. A capital must not be null.
const LIBRARY: &[(&str, &str)] = &[
    ("malloc valloc pvalloc aligned_alloc memalign", "b-"),
    ("calloc", "z-"),
    ("realloc reallocarray", "fm-"),
    ("strdup strndup wcsdup canonicalize_file_name", "fR-"),
    ("opendir", "sR"),
    ("fopen fopen64 popen", "sRR"),
    ("fdopen", "s-R"),
    ("tmpfile tmpfile64", "s-"),
    ("free", "-f"),
    ("fclose pclose closedir", "-F"),
    ("strcpy strcat wcscpy wcscat __strcpy_chk __strcat_chk", "1WR-"),
    ("strncpy strncat memcpy memmove memset wmemcpy __strncpy_chk __strncat_chk", "1wr-"),
    ("__memcpy_chk __memmove_chk __memset_chk", "1wr-"),
    ("strlen wcslen atoi atol atoll atof puts getenv unlink remove access open open64 mkdir rmdir chdir", "-R-"),
    ("strchr strrchr", "-R-"),
    ("strcmp strcasecmp strcoll wcscmp strstr strpbrk strspn strcspn rename", "-RR"),
    ("strncmp strncasecmp strnlen memcmp bcmp memchr perror system", "-r"),
    ("strtol strtoll strtoul strtoull strtod strtof strtold stat stat64 lstat lstat64", "-Rw-"),
    ("printf __printf_chk warn warnx syslog dprintf write pwrite send", "-r"),
    ("fprintf __fprintf_chk", "-Wr"),
    ("sprintf __sprintf_chk", "-Wr"),
    ("snprintf __snprintf_chk bzero explicit_bzero strftime strlcpy strlcat", "-wr"),
    ("vprintf vfprintf vsprintf vsnprintf scanf fscanf sscanf read pread recv fstat fstat64 time", "-w"),
    ("fputs", "-RW"),
    ("fputc putc ungetc", "--W"),
    ("fgetc getc feof ferror clearerr fileno ftell ftello fseek fseeko rewind readdir", "-W-"),
    ("fflush", "-w"),
    ("fgets", "-W-W"),
    ("fread", "-w--W"),
    ("fwrite", "-r--W"),
    ("putchar getchar close strerror rand clock tolower toupper isatty __errno_location __ctype_b_loc", "--"),
];

impl Behaviour {
    pub const UNKNOWN: Behaviour = Behaviour {
        is_complete: false,
        never_returns: false,
        exits_on_status: false,
        writes_only_arguments: false,
        allocates: None,
        reallocates: None,
        returns_first: false,
        constant_result: None,
        frees: 0,
        frees_pointee: 0,
        borrows: 0,
        only_reads: 0,
        only_compares: 0,
        dereferences: 0,
    };

    /// What a declaration alone tells.
    pub fn declared(global: &Global) -> Behaviour {
        let Some(routine) = global.routine() else { return Behaviour::UNKNOWN };
        let (contract, name) = (routine.contract, global.name.trim_start_matches("__builtin_"));
        let name = name.trim_end_matches(".inline").trim_start_matches("__isoc99_").trim_start_matches("__isoc23_");
        let row = LIBRARY.iter().find(|(names, _)| contract.is_library && names.split(' ').any(|known| known == name));
        if let Some((_, letters)) = row {
            return Behaviour::spelled(letters.as_bytes());
        }
        let is_pure = routine.traits.intersects(Traits::READS_NOTHING | Traits::WRITES_NOTHING);
        Behaviour {
            never_returns: contract.ends_path,
            exits_on_status: contract.is_library && matches!(name, "error" | "error_at_line"),
            writes_only_arguments: is_pure,
            allocates: contract.allocates.then_some(Contents::Filled),
            frees: contract.frees,
            borrows: contract.only_reads,
            only_reads: if is_pure { u64::MAX } else { contract.only_reads },
            dereferences: routine.nonnull,
            ..Behaviour::UNKNOWN
        }
    }

    fn spelled(letters: &[u8]) -> Behaviour {
        let mask = |picks: &[u8]| {
            let letter = |argument: usize| letters[(argument + 1).min(letters.len() - 1)];
            (0..64).map(|argument| u64::from(picks.contains(&letter(argument))) << argument).sum()
        };
        Behaviour {
            is_complete: true,
            writes_only_arguments: true,
            allocates: match letters[0] {
                b'b' => Some(Contents::Blank),
                b'z' => Some(Contents::Zeros),
                b'f' => Some(Contents::Filled),
                b's' => Some(Contents::Stream),
                _ => None,
            },
            reallocates: letters[1..].iter().position(|&letter| letter == b'm'),
            returns_first: letters[0] == b'1',
            frees: mask(b"fF") & 1,
            borrows: mask(b"rRwW-"),
            only_reads: mask(b"rR-"),
            dereferences: mask(b"RWF") & ((1 << (letters.len() - 1)) - 1),
            ..Behaviour::UNKNOWN
        }
    }
}

/// What the paths of a function's run have shown so far. Its masks are like those of `Behaviour`, but that the upper
/// half stands for what the parameters point to.
pub struct Evidence {
    /// On some path.
    pub kept: u64,
    pub touched: u64,
    pub freed: u64,
    pub dereferenced_at_once: u64,
    pub returns: bool,
    pub returns_fresh: Option<Contents>,
    /// On every path that returns: freed, found null, or handed to a function pointer.
    pub settled: u64,
    /// The same, on every path that does not return null.
    pub settled_on_success: u64,
    /// Every path returns new memory, null, or what a function pointer gave.
    pub returns_only_fresh: bool,
}

/// Parameters past this many are not followed.
pub const MOST_PARAMETERS: usize = 32;

impl Default for Evidence {
    fn default() -> Evidence {
        Evidence {
            kept: 0,
            touched: 0,
            freed: 0,
            dereferenced_at_once: 0,
            returns: false,
            returns_fresh: None,
            settled: u64::MAX,
            settled_on_success: u64::MAX,
            returns_only_fresh: true,
        }
    }
}

impl Evidence {
    /// Adds to `known` what the run has shown of a function with that many parameters.
    pub fn conclude(&self, known: Behaviour, parameters: usize) -> Behaviour {
        let all = (1 << parameters.min(MOST_PARAMETERS)) - 1;
        let freed = if self.returns { self.freed & self.settled } else { 0 };
        let allocates = self.returns_fresh.filter(|_| self.returns_only_fresh).or(known.allocates);
        let moved = self.freed & self.settled_on_success & !freed & all;
        let borrows = all & !self.kept & !self.freed & !known.frees;
        Behaviour {
            allocates,
            reallocates: (allocates.is_some() && moved.count_ones() == 1).then(|| moved.trailing_zeros() as usize),
            frees: known.frees | (freed & all),
            frees_pointee: freed >> MOST_PARAMETERS,
            borrows,
            only_compares: borrows & !self.touched,
            dereferences: known.dereferences | (self.dereferenced_at_once & all),
            ..known
        }
    }
}
