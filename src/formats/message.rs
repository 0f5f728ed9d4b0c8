//! Errors and warnings for people: the message, the source line, and the next step.

use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label, Severity};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use crate::base::error::Note;
use crate::base::source::Location;
use crate::base::{Error, Source, Span, Warning};

/// Characters shown on each side of the start of a span, however long its line is.
const CONTEXT: usize = 100;

/// The part of one source line that a message shows.
struct Excerpt {
    name: String,
    text: String,
    marked: Range<usize>,
    location: Location,
}

/// A control character from a user's file must not reach the terminal as a command.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\t', "\u{fffd}")
}

impl Excerpt {
    fn new(source: &Source, span: Span) -> Option<Self> {
        let location = source.locate(span)?;
        let (before, after) = source.text().split_at(span.start as usize);
        let (before, after) = (before.rsplit('\n').next()?, after.split('\n').next()?);
        let from = before.char_indices().nth_back(CONTEXT).map_or(0, |(offset, _)| offset);
        let to = after.char_indices().nth(CONTEXT).map_or(after.len(), |(offset, _)| offset);
        let (marked, rest) = after[..to].split_at_checked(span.range().len().min(to))?;
        let ellipsis = |is_cut| if is_cut { "…" } else { "" };
        let (before, marked) =
            (ellipsis(from > 0).to_owned() + &printable(&before[from..]), printable(marked));
        Some(Self {
            name: printable(source.name()),
            marked: before.len()..before.len() + marked.len(),
            text: [&before, &marked, &printable(rest), ellipsis(to < after.len())].concat(),
            location,
        })
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(self.location.line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.location.column)
    }

    fn line_range(&'a self, (): (), _: usize) -> Result<Range<usize>, files::Error> {
        Ok(0..self.text.len())
    }
}

fn render(severity: Severity, kind: &str, note: &Note, source: Option<&Source>, colour: bool) -> String {
    let excerpt = note.span.and_then(|span| Excerpt::new(source?, span));
    let diagnostic = Diagnostic::new(severity)
        .with_code(kind)
        .with_message(printable(&note.message))
        .with_labels_iter(excerpt.iter().map(|excerpt| Label::primary((), excerpt.marked.clone())))
        .with_notes_iter(note.help.iter().map(|help| printable(help)));
    let nowhere = Excerpt {
        name: String::new(),
        text: String::new(),
        marked: 0..0,
        location: Location { line: 1, column: 1 },
    };
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    term::emit_to_write_style(
        &mut buffer,
        &term::Config::default(),
        &excerpt.unwrap_or(nowhere),
        &diagnostic,
    )
    .expect("the excerpt holds its own label");
    String::from_utf8_lossy(buffer.as_slice()).trim_end().to_owned()
}

pub(crate) fn error(error: &Error, source: Option<&Source>, colour: bool) -> String {
    render(Severity::Error, error.kind().name(), &error.note, source, colour)
}

/// A warning about a case's directives, which is no part of an answer.
pub(crate) fn slip(note: &Note, source: &Source, colour: bool) -> String {
    render(Severity::Warning, "directive", note, Some(source), colour)
}

pub(crate) fn warning(warning: &Warning, source: &Source, colour: bool) -> String {
    render(Severity::Warning, warning.kind().name(), &warning.note, Some(source), colour)
}
