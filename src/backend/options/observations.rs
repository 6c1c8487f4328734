//! What the back end is asked to tell of its work.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum RecordFormat {
    #[default]
    Yaml,
    Bitstream,
}

impl RecordFormat {
    /// As LLVM and the file's suffix spell it.
    pub fn name(self) -> &'static str {
        match self {
            RecordFormat::Yaml => "yaml",
            RecordFormat::Bitstream => "bitstream",
        }
    }
}

/// A module that is observed is neither cut nor cached, so that what is told holds for the whole of its object.
#[derive(Clone, Debug, Default, Hash)]
pub struct Observations {
    /// For each kind of remark, a regular expression for the passes that are to make it.
    pub passed: Option<String>,
    pub missed: Option<String>,
    pub analysis: Option<String>,
    /// Remarks of every kind are recorded, from the passes that `recorded_passes` matches or else from all.
    pub record: Option<RecordFormat>,
    pub recorded_passes: Option<String>,
    /// Each function's stack frame is measured.
    pub frames: bool,
    /// The driver keeps the intermediate files, with the module's assembly text among them.
    pub temporaries: bool,
}

impl Observations {
    /// Remarks find their places in the debug information.
    pub fn has_remarks(&self) -> bool {
        self.passed.is_some() || self.missed.is_some() || self.analysis.is_some() || self.record.is_some()
    }

    pub fn any(&self) -> bool {
        self.has_remarks() || self.frames || self.temporaries
    }

    /// What has a linker print the remarks of its own optimizer.
    pub fn link_time_flags(&self) -> impl Iterator<Item = String> {
        let kinds = [("", &self.passed), ("-missed", &self.missed), ("-analysis", &self.analysis)];
        kinds.into_iter().filter_map(|(kind, passes)| Some(format!("-pass-remarks{kind}={}", passes.as_ref()?)))
    }
}
