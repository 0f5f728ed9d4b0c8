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

use super::syntax::{Statement, Syntax};
use crate::base::{Error, ErrorKind, Result, Source, Span, limits, stack};
use statement::Tokens;
use token::Token;

/// Parses a program, without checking its names or types.
pub fn parse(source: &Source) -> Result<Syntax> {
    if source.text().len() as u64 > limits::FILE_BYTES {
        return Err(limits::file_too_large(source.name()));
    }
    let tokens = tokens(source.text())?;
    if tokens.tokens.iter().all(|token| token.kind == token::Kind::Separator) {
        return Err(Error::new(ErrorKind::Syntax, "the program is empty")
            .at(Span::default())
            .help("write an expression, such as `sample (Bernoulli(0.5))`"));
    }
    stack::with_room(|| Ok(Syntax { statements: tokens.program()?, strings: tokens.lexicon.strings.clone() }))
}

/// One definition of the prelude, in which everything has the place [`Span::PRELUDE`].
pub(super) fn definition(text: &str) -> Result<Statement> {
    let mut tokens = tokens(text)?;
    tokens.tokens.iter_mut().for_each(|token| token.span = Span::PRELUDE);
    tokens.statement(0..tokens.tokens.len(), 0)
}

/// Tabs are accepted where the blocks come out the same at every usual tab width.
fn tokens(text: &str) -> Result<Tokens<'_>> {
    let at_width = |tab_width| {
        let lexed = lexer::lex(text, tab_width)?;
        Ok((layout::lay_out(&lexed.tokens, &lexed.lexicon), lexed.lexicon, lexed.depends_on_tabs))
    };
    let (tokens, lexicon, depends_on_tabs) = at_width(4)?;
    if depends_on_tabs {
        for other_width in [2, 8] {
            if let Some(span) = first_difference(&tokens, &at_width(other_width)?.0) {
                return Err(Error::syntax(
                    span,
                    "which block this line belongs to depends on the width of a tab",
                )
                .help("indent with spaces only, or with tabs only"));
            }
        }
    }
    Ok(Tokens { text, tokens: tokens?, lexicon, outlines: outline::Outlines::default() })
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
