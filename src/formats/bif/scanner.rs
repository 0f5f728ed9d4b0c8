//! The words and punctuation of a BIF file.

use crate::base::name::excerpt;
use crate::base::{Error, Result, Span, limits};

/// A name or a number, without its quotes.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
    pub follows_comma: bool,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    pub text: &'a str,
    pub offset: usize,
}

/// What ends a keyword or a variable's name.
pub(super) const PUNCTUATION: &[u8] = b",;(){}[]|";

impl<'a> Scanner<'a> {
    /// Passes spaces and comments, and returns the next byte.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            let rest = &self.text[self.offset..];
            self.offset += match rest.as_bytes() {
                [b' ' | b'\n' | b'\t', ..] => 1,
                [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => {
                    4 + rest[2..].find("*/").ok_or_else(|| {
                        Error::syntax(self.span(2), "this comment is never closed").help("end it with `*/`")
                    })?
                }
                [0x21..0x80, ..] | [] => return Ok(rest.bytes().next()),
                _ => match rest.chars().next().filter(|c| c.is_whitespace() || *c == '\u{feff}') {
                    Some(space) => space.len_utf8(),
                    None => return Ok(rest.bytes().next()),
                },
            };
        }
    }

    pub fn span(&self, length: usize) -> Span {
        Span::new(self.offset, self.offset + length)
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = self.text[self.offset..].split_whitespace().next().unwrap_or("");
        let message = match found {
            "" => format!("expected {wanted}, but the file ends"),
            _ => format!("expected {wanted}, but found `{}`", excerpt(found)),
        };
        let place = if found.is_empty() {
            Span::new(self.text.trim_end().len(), self.text.trim_end().len())
        } else {
            self.span(found.len())
        };
        Error::syntax(place, message)
            .help("look for a missing bracket or `;` just before this, or for a file that was cut short")
    }

    /// Takes the symbol if it comes next.
    pub fn accept(&mut self, symbol: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(symbol);
        self.offset += usize::from(is_next);
        Ok(is_next)
    }

    pub fn expect(&mut self, symbol: u8) -> Result<()> {
        if self.accept(symbol)? { Ok(()) } else { Err(self.unexpected(&format!("`{}`", symbol as char))) }
    }

    /// A quoted text, or whatever stands before the next space, comment or one of `ends`.
    pub fn word(&mut self, ends: &[u8], wanted: &str) -> Result<Word<'a>> {
        let is_quoted = self.peek()? == Some(b'"');
        let rest = &self.text[self.offset..];
        let (text, length) = if is_quoted {
            let end = rest[1..].find(['"', '\n']).filter(|end| rest.as_bytes()[end + 1] == b'"');
            let end = end.ok_or_else(|| {
                Error::syntax(self.span(1), "this quote is never closed").help("close it on the same line")
            })?;
            (&rest[1..=end], end + 2)
        } else {
            let ends_at = |&(at, c): &(usize, char)| match c {
                '0'..='9' | 'a'..='z' | '.' => false,
                '/' => rest[at + 1..].starts_with(['/', '*']),
                _ => c.is_whitespace() || (c.is_ascii() && ends.contains(&(c as u8))),
            };
            let length = rest.char_indices().find(ends_at).map_or(rest.len(), |(at, _)| at);
            (&rest[..length], length)
        };
        if length == 0 {
            return Err(self.unexpected(wanted));
        }
        let span = self.span(length);
        self.offset += length;
        Ok(Word { text, span, follows_comma: false })
    }

    /// Words up to and including `closer`, with or without commas between them. A word holds none of `ends`.
    pub fn list(&mut self, closer: u8, ends: &[u8], wanted: &str, words: &mut Vec<Word<'a>>) -> Result<()> {
        words.clear();
        loop {
            let follows_comma = !words.is_empty() && self.accept(b',')?;
            if self.accept(closer)? {
                return Ok(());
            }
            limits::check_count(
                words.len(),
                limits::NETWORK_CELLS,
                "this list",
                "entries",
                "give the variable fewer parents or states",
            )
            .map_err(|error| error.at(self.span(0)))?;
            words.push(Word { follows_comma, ..self.word(ends, wanted)? });
        }
    }

    /// Passes the rest of a `property`, which is free text up to a `;` outside quotes.
    pub fn skip_property(&mut self) -> Result<()> {
        let mut is_quoted = false;
        let is_end = |byte: u8| {
            is_quoted = (is_quoted != (byte == b'"')) && byte != b'\n';
            byte == b';' && !is_quoted
        };
        let end = self.text[self.offset..].bytes().position(is_end);
        self.offset += 1 + end.ok_or_else(|| {
            Error::syntax(self.span(0), "this `property` never ends").help("end it with `;`")
        })?;
        Ok(())
    }

    /// Where there are too many words, takes the comma in an interval such as `(0,5]` as part of one name.
    pub fn rejoin_intervals(&self, words: &mut Vec<Word<'a>>, count: usize) {
        if words.len() > count {
            words.dedup_by(|later, earlier| {
                let is_one = earlier.text.starts_with(['(', '['])
                    && !earlier.text.ends_with([')', ']'])
                    && later.text.ends_with([')', ']']);
                if is_one {
                    self.join(earlier, later);
                }
                is_one
            });
        }
    }

    fn join(&self, earlier: &mut Word<'a>, later: &Word<'a>) {
        earlier.span = earlier.span.to(later.span);
        earlier.text = &self.text[earlier.span.range()];
    }

    /// The words as `count` names. Where only the commas give that count, a name may have spaces in it.
    pub fn regrouped(&self, words: &mut Vec<Word<'a>>, count: usize) {
        if words.len() != count && 1 + words.iter().filter(|word| word.follows_comma).count() == count {
            words.dedup_by(|later, earlier| {
                if !later.follows_comma {
                    self.join(earlier, later);
                }
                !later.follows_comma
            });
        }
    }
}
