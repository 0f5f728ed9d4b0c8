//! From text to [`Syntax`]: the lexer, then layout, then the grammar on each statement.

mod brackets;
mod expression;
mod grammar;
mod layout;
mod lexer;
mod mismatch;
mod outline;
mod pattern;
mod spellings;
mod statement;
mod token;

use super::syntax::{Expr, Statement, Syntax};
use crate::base::{Error, ErrorKind, Name, Result, Source, Span, limits, stack};
use layout::Layout;
use lexer::Lexer;
use statement::Tokens;
use token::{Kind, Lexicon, Token};

/// About this many tokens are held at a time, unless one statement has more.
const BATCH: usize = 2_048;
const TAB_WIDTH: u32 = 4;

/// Parses a program, without checking its names or types.
pub fn parse(source: &Source) -> Result<Syntax> {
    stack::with_room(|| {
        let mut statements = Vec::new();
        let (result, strings) = stream(source, &mut |statement| statements.push(statement))?;
        statements.push(Statement::Do(result));
        Ok(Syntax { statements, strings })
    })
}

/// Hands over each statement but the last as soon as it is parsed. It returns the last, and the program's strings.
pub(super) fn stream(source: &Source, take: &mut dyn FnMut(Statement)) -> Result<(Expr, Vec<Name>)> {
    let mut latest = None;
    let strings = statements(source, |_| true, &mut |statement| {
        latest.replace(statement).into_iter().for_each(&mut *take)
    })?;
    match latest {
        Some(Statement::Do(result)) => Ok((result, strings)),
        Some(definition) => Err(statement::nothing_follows(&definition)),
        None => Err(Error::new(ErrorKind::Syntax, "the program is empty")
            .at(Span::default())
            .help("write an expression, such as `sample (Bernoulli(0.5))`")),
    }
}

/// The `type` and `data` statements and the strings, which the type checker needs before the rest.
pub(super) fn preview(source: &Source) -> Result<(Vec<Statement>, Vec<Name>)> {
    let mut declarations = Vec::new();
    if !["type", "data", "\"", "'"].iter().any(|mark| source.text().contains(mark)) {
        return Ok((declarations, Vec::new()));
    }
    let strings = statements(source, |first| matches!(first, Kind::Type | Kind::Data), &mut |statement| {
        declarations.push(statement)
    })?;
    Ok((declarations, strings))
}

/// One definition of the prelude, in which everything has the place [`Span::PRELUDE`].
pub(super) fn definition(text: &str) -> Result<Statement> {
    let (tokens, lexicon) = all_tokens(text, TAB_WIDTH)?;
    Tokens { text, tokens: &tokens, lexicon: &lexicon, is_prelude: true }.statement(0..tokens.len(), 0)
}

/// Parses the statements whose first token is wanted, and returns the strings.
fn statements(
    source: &Source,
    is_wanted: fn(Kind) -> bool,
    take: &mut dyn FnMut(Statement),
) -> Result<Vec<Name>> {
    let text = source.text();
    if text.len() as u64 > limits::FILE_BYTES {
        return Err(limits::file_too_large(source.name()));
    }
    check_tabs(text)?;
    let lexicon = in_batches(text, TAB_WIDTH, BATCH, |tokens, lexicon| {
        let batch = Tokens { text, tokens: &tokens, lexicon, is_prelude: false };
        let mut wanted =
            batch.split(0..tokens.len()).into_iter().filter(|piece| is_wanted(tokens[piece.start].kind));
        wanted.try_for_each(|piece| batch.statement(piece, 0).map(&mut *take))
    })?;
    Ok(lexicon.strings)
}

/// The tokens after layout, some whole statements at a time.
fn in_batches(
    text: &str,
    tab_width: u32,
    size: usize,
    mut take: impl FnMut(Vec<Token>, &Lexicon) -> Result<()>,
) -> Result<Lexicon> {
    let (mut lexer, mut layout, mut has_more) = (Lexer::new(text, tab_width), Layout::new(size), true);
    while has_more {
        has_more = lexer.read(size)?;
        layout.extend(&lexer.tokens, text)?;
        if !has_more {
            layout.finish()?;
        }
        layout.finished.drain(..).try_for_each(|tokens| take(tokens, &lexer.lexicon))?;
    }
    Ok(lexer.lexicon)
}

fn all_tokens(text: &str, tab_width: u32) -> Result<(Vec<Token>, Lexicon)> {
    let mut all = Vec::new();
    let lexicon = in_batches(text, tab_width, usize::MAX, |tokens, _| {
        all = tokens;
        Ok(())
    })?;
    Ok((all, lexicon))
}

/// Tabs are accepted where the blocks come out the same at every usual tab width.
fn check_tabs(text: &str) -> Result<()> {
    if !text.contains('\t') {
        return Ok(());
    }
    let at_width = |tab_width| all_tokens(text, tab_width).map(|(tokens, _)| tokens);
    let tokens = at_width(TAB_WIDTH);
    [2, 8].into_iter().find_map(|other| first_difference(&tokens, &at_width(other))).map_or(Ok(()), |span| {
        Err(Error::syntax(span, "which block this line belongs to depends on the width of a tab")
            .help("indent with spaces only, or with tabs only"))
    })
}

fn first_difference(a: &Result<Vec<Token>>, b: &Result<Vec<Token>>) -> Option<Span> {
    match (a, b) {
        (Ok(a), Ok(b)) => {
            let pairs = || a.iter().zip(b);
            let differing = pairs().find(|(a, b)| a.kind != b.kind).map(|(a, _)| a);
            let block_end =
                || pairs().find(|(a, b)| a.value != b.value).map(|(x, y)| &a[x.value.min(y.value) as usize]);
            differing.or_else(block_end).map(|token| token.span)
        }
        (Err(error), Ok(_)) | (Ok(_), Err(error)) => error.note.span,
        (Err(_), Err(_)) => None,
    }
}
