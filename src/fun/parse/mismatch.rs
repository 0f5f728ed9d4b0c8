//! Says in words why the grammar rejected a statement.

use std::sync::{Mutex, PoisonError};

use pest::Parser;

use super::grammar::{Grammar, Rule};
use super::token::{Bracket, Kind, Token};
use crate::base::name::excerpt;
use crate::base::{Error, Operator, Span};
use crate::fun::lacking;

/// How far the grammar gets in a statement that it rejects, and the terminals it would take there.
pub(super) fn furthest(spelt: &str) -> (usize, Vec<String>) {
    // pest tracks this only under a slow, process-wide switch.
    static SWITCH: Mutex<()> = Mutex::new(());
    let _held = SWITCH.lock().unwrap_or_else(PoisonError::into_inner);
    pest::set_error_detail(true);
    let attempts =
        Grammar::parse(Rule::whole_statement, spelt).err().and_then(|error| error.parse_attempts());
    pest::set_error_detail(false);
    attempts.map_or((0, Vec::new()), |attempts| {
        let terminals =
            attempts.expected_tokens().iter().map(|token| token.to_string().trim().to_owned()).collect();
        (attempts.max_position, terminals)
    })
}

/// The error for a rejected statement that has the word of a construct which Fun lacks, given its names.
pub(super) fn foreign_construct<'w>(mut names: impl Iterator<Item = (&'w str, Span)>) -> Option<Error> {
    names.find_map(|(name, span)| {
        let (what, help) = lacking::construct(name)?;
        Some(Error::syntax(span, format!("Fun has no {what}")).help(help))
    })
}

/// `found` is `None` at the end of the statement, and `previous` at its start.
pub(super) fn explain(
    text: &str,
    previous: Option<Token>,
    found: Option<Token>,
    expected: &[String],
) -> Error {
    let expects = |terminal: &str| expected.iter().any(|known| known == terminal);
    let word = |token: Token| match (token.kind, &text[token.span.range()]) {
        (Kind::Separator, written) if written != ";" && written != "in" => "a new line".to_owned(),
        (_, written) => format!("`{}`", excerpt(written)),
    };
    let closer =
        ["then", "with", "do", "->", "in", ")", "|]", "]", "}"].into_iter().find(|closer| expects(closer));
    let wanted = match closer {
        _ if expects("if") => Some("an expression".to_owned()),
        Some(closer) if expects("+") || !expects("NAME") => Some(format!("`{closer}`")),
        _ if expects("+") => None,
        _ if expects("_") => Some("a pattern".to_owned()),
        _ if expects("NAME") => Some(if expects("(") { "a type" } else { "a name" }.to_owned()),
        _ if expects("=") => Some("`=`".to_owned()),
        _ => None,
    };
    let after = previous.map(|token| format!(" after {}", word(token))).unwrap_or_default();
    let message = match (wanted, found) {
        (Some(wanted), Some(found)) => format!("expected {wanted}{after}, but found {}", word(found)),
        (Some(wanted), None) => format!("expected {wanted}{after}"),
        (None, Some(found)) => format!("{} cannot come{after}", word(found)),
        (None, None) => "this statement is unfinished".to_owned(),
    };
    let place = found.filter(|token| token.kind != Kind::Separator).or(previous).or(found);
    let help = match found.map(|token| token.kind) {
        Some(Kind::Else | Kind::Elif) if expects("+") => {
            "an `else` must follow a `then` branch, no further left than its `if`"
        }
        Some(Kind::Bar) if expects("+") => {
            "`|` starts a rule of a `match`, no further left than the `match`; write `||` for \"or\""
        }
        Some(Kind::Mutable) => "a record's fields cannot change: make a new one with `{ r with Field = … }`",
        Some(Kind::Infix(Operator::Less)) if expects("=") => {
            "a type takes no parameters, and a function needs none to work at several types"
        }
        Some(Kind::Open(Bracket::Round) | Kind::TightOpen)
            if previous.is_some_and(|token| token.kind == Kind::Name) && expects("=") && !expects("_") =>
        {
            "Fun has no classes: declare a record, and functions that take it"
        }
        Some(Kind::Bar) if previous.is_some_and(|token| token.kind.opens().is_some()) => {
            "Fun has no active patterns: use a function that returns a constructor or an `option`"
        }
        Some(Kind::Infix(_) | Kind::Connective(_) | Kind::Sign)
            if expects("_")
                && !expects("if")
                && previous.is_some_and(|token| token.kind.opens().is_some()) =>
        {
            "Fun has no operators of a program's own: give the function a name"
        }
        Some(Kind::Assign) => {
            "assign with `let mutable x = …` and then `x <- …`; to compare with a negative, write `x < -1`"
        }
        _ if expects("with") && expects("+") && !expects("then") && found.is_some() => {
            "a record is `{ A = 1; B = 2 }`; a block is marked by indentation, not by braces"
        }
        Some(Kind::In) => "`in` must follow a `let` or a `for`",
        Some(Kind::DotDot) => "a range is `[| a .. b |]`, `[| a .. step .. b |]` or `for i in a .. b`",
        Some(Kind::Let) => {
            "start the `let` on a line of its own, aligned with its block, or put it in parentheses"
        }
        Some(Kind::If | Kind::Match | Kind::Fun | Kind::For) if expects("+") => {
            "put the argument in parentheses"
        }
        Some(Kind::Colon) => "an annotation needs parentheses, as in `(x : real)`",
        Some(kind) if !Kind::of_word(kind.spelling()).is_name() && expects("NAME") && !expects("LITERAL") => {
            "this word is reserved: choose another name"
        }
        _ if expects("if") => "add the missing operand, or remove what is left over",
        _ => "look for a missing operator, separator or bracket just before this",
    };
    Error::syntax(place.map_or(Span::default(), |token| token.span), message).help(help)
}
