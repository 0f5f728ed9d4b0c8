//! Errors and warnings, each with a kind that programs can rely on and a place in the source.

use std::fmt;

use super::source::{Location, Source, Span};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read or written.
    Io,
    /// The text is not a program.
    Syntax,
    /// The program is not well typed.
    Type,
    /// Data is missing or does not fit its declaration.
    Data,
    /// No run is valid, so there is no posterior.
    ZeroEvidence,
    /// The program denotes no finite measure.
    Undefined,
    /// The engine does not handle this program.
    Unsupported,
    /// The work would pass a documented limit.
    Limit,
}

impl ErrorKind {
    pub(crate) const ALL: [Self; 8] = [
        Self::Io,
        Self::Syntax,
        Self::Type,
        Self::Data,
        Self::ZeroEvidence,
        Self::Undefined,
        Self::Unsupported,
        Self::Limit,
    ];

    /// The name used in JSON and in case files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Io => "io",
            Self::Syntax => "syntax",
            Self::Type => "type",
            Self::Data => "data",
            Self::ZeroEvidence => "zero-evidence",
            Self::Undefined => "undefined",
            Self::Unsupported => "unsupported",
            Self::Limit => "limit",
        }
    }

    /// Whether an engine gave up, which says nothing about what the program means.
    pub(crate) fn is_refusal(self) -> bool {
        matches!(self, Self::Unsupported | Self::Limit)
    }
}

/// What errors and warnings have in common.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Note {
    pub message: String,
    pub help: Option<String>,
    pub span: Option<Span>,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

/// What went wrong, where, and what to do next.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{note}")]
pub struct Error {
    kind: ErrorKind,
    pub(crate) note: Box<Note>,
}

impl Error {
    /// An error with no place in a source.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, note: Box::new(Note { message: message.into(), help: None, span: None }) }
    }

    pub(crate) fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    pub(crate) fn typing(span: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Type, message).at(span)
    }

    /// Places the error, unless it already has a more precise place.
    pub(crate) fn at(mut self, span: Span) -> Self {
        self.note.span.get_or_insert(span);
        self
    }

    /// The same, where a place in the prelude counts as none.
    pub(crate) fn at_call(mut self, span: Span) -> Self {
        self.note.span = self.note.span.filter(|place| !place.is_prelude()).or(Some(span));
        self
    }

    pub(crate) fn help(mut self, next_step: impl Into<String>) -> Self {
        self.note.help = Some(next_step.into());
        self
    }

    /// Why there is no answer.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the error lies in the source that was compiled.
    pub fn location(&self, source: &Source) -> Option<Location> {
        source.locate(self.note.span?)
    }
}

/// What an answer's reader should know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// Some runs left the domain of an operation and were dropped.
    LostMass,
    /// A mass was added to a density.
    MixedObservation,
    /// A distribution's parameters are easy to misread.
    Parameterisation,
    /// An iteration or a chain has not settled.
    NotConverged,
    /// Data was adjusted on reading.
    Data,
    /// Nothing bounds the answer, and no second method confirms it.
    Unverified,
    /// A quotient of int literals lost its remainder, and was then made a real.
    Truncation,
    /// Commas made one tuple of what looks like the elements of an array.
    OneTuple,
    /// A `seq` with samples in it is used twice, and F# would draw them twice.
    EagerSeq,
}

impl WarningKind {
    pub(crate) const ALL: [Self; 9] = [
        Self::LostMass,
        Self::MixedObservation,
        Self::Parameterisation,
        Self::NotConverged,
        Self::Data,
        Self::Unverified,
        Self::Truncation,
        Self::OneTuple,
        Self::EagerSeq,
    ];

    /// The name used in JSON and in case files.
    pub fn name(self) -> &'static str {
        match self {
            Self::LostMass => "lost-mass",
            Self::MixedObservation => "mixed-observation",
            Self::Parameterisation => "parameterisation",
            Self::NotConverged => "not-converged",
            Self::Unverified => "unverified",
            Self::Data => "data",
            Self::Truncation => "truncation",
            Self::OneTuple => "one-tuple",
            Self::EagerSeq => "eager-seq",
        }
    }
}

/// A remark that comes with an answer.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    kind: WarningKind,
    pub(crate) note: Note,
}

impl Warning {
    pub(crate) fn new(
        kind: WarningKind,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self { kind, note: Note { message: message.into(), help: Some(help.into()), span: Some(span) } }
    }

    /// What the warning is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// Where the cause lies in the source that was compiled.
    pub fn location(&self, source: &Source) -> Option<Location> {
        source.locate(self.note.span?)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.note.fmt(f)
    }
}
