//! How a command ends.

use super::output;
use crate::base::{Error, ErrorKind, Source};
use crate::formats::{json, message};

/// How a command ended, as its exit code. Of several endings, the greatest is reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Done = 0,
    Difference = 1,
    BadInput = 2,
    NoAnswer = 3,
}

/// An error, with the source that its place refers to.
pub(super) struct Failure {
    pub error: Error,
    pub source: Option<Box<Source>>,
}

pub(super) type Outcome<T = Status> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, source: None }
    }
}

impl Failure {
    pub fn within(source: &Source) -> impl Fn(Error) -> Self {
        |error| Self { error, source: Some(Box::new(source.clone())) }
    }

    pub fn status(&self) -> Status {
        match self.error.kind() {
            ErrorKind::Io | ErrorKind::Syntax | ErrorKind::Type | ErrorKind::Data => Status::BadInput,
            _ => Status::NoAnswer,
        }
    }

    pub fn report(&self, as_json: bool) -> Status {
        let source = self.source.as_deref();
        if !as_json || output::result(&json::error(&self.error, source)).is_err() {
            output::message(&message::error(&self.error, source, output::messages_have_colour()));
        }
        self.status()
    }
}

/// Reports arguments that do not go together, as clap reports those that it can judge itself.
pub(super) fn misuse(problem: &str) -> Status {
    output::message(&format!("error: {problem}"));
    Status::BadInput
}
