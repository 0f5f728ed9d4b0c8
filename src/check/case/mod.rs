//! Case files: programs whose `// expect` comments state their answer.

mod bless;
mod comments;
mod expectation;
mod quantity;

pub(crate) use bless::expectation_lines;
use comments::Comment;
use expectation::Expectation;
use quantity::Quantity;

use crate::base::error::Note;
use crate::base::{Error, Result, Source, Span};
use crate::infer::answer::Answer;

const FORMS: &str = "write `evidence = 3/4`, `P(true) = 1/3`, `P(x = 2) = 1/6`, `mean(x) ~ 0.5 within 1e-6`, \
                     `no variance(x)`, `error type at line 4`, `warning lost-mass` or `no warning`";

/// Says whether some words are arguments of `eval`.
pub(crate) type ArgumentTest<'a> = &'a dyn Fn(&[String]) -> bool;

/// The directives in a case file.
#[derive(Default)]
pub(crate) struct Case {
    /// Extra arguments to `eval`, and where the first of them stands.
    pub arguments: Vec<String>,
    pub arguments_span: Span,
    /// A warning for each comment that is nearly a directive.
    pub slips: Vec<Note>,
    /// Each with its text.
    expectations: Vec<(Expectation, String)>,
}

fn resembles(word: &str, directive: &str, other_forms: &[&str]) -> bool {
    let word = word.to_lowercase();
    other_forms.contains(&&*word) || word.len() < 10 && strsim::osa_distance(&word, directive) <= 1
}

/// Whether a text starts as a statement about a figure does, and prose would not.
fn starts_with_figure(text: &str) -> bool {
    let after = |word| text.strip_prefix(word).map(str::trim_start);
    Quantity::WORDS.into_iter().filter_map(after).any(|rest| rest.starts_with(['(', '=', '~']))
}

impl Case {
    pub fn parse(source: &Source, are_arguments: ArgumentTest) -> Result<Self> {
        Self::read(source, true, are_arguments)
    }

    /// For a file that need not be a case, where a comment may start with "expect" and be only prose.
    pub fn parse_leniently(source: &Source, are_arguments: ArgumentTest) -> Result<Self> {
        Self::read(source, false, are_arguments)
    }

    /// From what [`expectation_lines`] gives.
    pub fn of_lines(lines: &[String]) -> Result<Self> {
        Self::parse(&Source::new("", lines.join("\n")), &|_| false)
    }

    fn read(source: &Source, is_strict: bool, are_arguments: ArgumentTest) -> Result<Self> {
        let mut case = Self::default();
        for comment in comments::comments(source.text()) {
            if resembles(comment.word, "run", &["running"]) {
                case.read_arguments(&comment, are_arguments)?;
            } else if resembles(comment.word, "expect", &["expected", "expecting", "expectation", "except"]) {
                case.read_expectation(comment, is_strict)?;
            }
        }
        Ok(case)
    }

    fn read_arguments(&mut self, comment: &Comment, are_arguments: ArgumentTest) -> Result<()> {
        // Prose may start with "run", but an argument starts with a dash.
        if !comment.rest.starts_with('-') {
            return Ok(());
        }
        let words = shlex::split(&comment.rest);
        if !(comment.is_regular && comment.word == "run") {
            if !words.as_deref().is_some_and(are_arguments) {
                return Ok(());
            }
            self.note_slip(comment, "run");
        }
        if self.arguments.is_empty() {
            self.arguments_span = comment.span;
        }
        let unbalanced =
            || Error::syntax(comment.span, "a quote in these arguments is never closed").help("close it");
        self.arguments.extend(words.ok_or_else(unbalanced)?);
        Ok(())
    }

    fn read_expectation(&mut self, comment: Comment, is_strict: bool) -> Result<()> {
        let is_directive = comment.is_regular && comment.word == "expect";
        match Expectation::parse(&comment.rest) {
            Ok(expectation) => {
                if !is_directive {
                    self.note_slip(&comment, "expect");
                }
                self.expectations.push((expectation, comment.rest));
            }
            Err(problem) if is_strict && is_directive => {
                let message = format!("this expectation cannot be read: {problem}");
                return Err(Error::syntax(comment.span, message).help(FORMS));
            }
            Err(problem) if is_strict && starts_with_figure(&comment.rest) => self.slips.push(Note {
                message: format!("this comment is nearly an expectation, but is not checked: {problem}"),
                help: Some("correct it and start it with `// expect`, or reword it".to_owned()),
                span: Some(comment.span),
            }),
            Err(_) => {}
        }
        Ok(())
    }

    fn note_slip(&mut self, comment: &Comment, directive: &str) {
        self.slips.push(Note {
            message: format!("this comment is read as the directive `// {directive}`"),
            help: Some(format!("start it with `// {directive}`, or reword it if it is only a remark")),
            span: Some(comment.span),
        });
    }

    pub fn has_expectations(&self) -> bool {
        !self.expectations.is_empty()
    }

    /// A line for each expectation that the outcome does not meet.
    pub fn differences(&self, outcome: &Result<Answer>, source: &Source) -> Vec<String> {
        let differ = |(expectation, text): &(Expectation, String)| {
            expectation.check(outcome, source).err().map(|found| format!("expected {text}, {found}"))
        };
        let mut differences: Vec<_> = self.expectations.iter().filter_map(differ).collect();
        differences.truncate(if outcome.is_err() { 1 } else { usize::MAX });
        differences
    }
}
