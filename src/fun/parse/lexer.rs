//! From text to tokens. Comments, spacing rules and matching brackets are settled here.

use rustc_hash::FxHashMap;

use super::spellings::{self, FOREIGN_SYMBOLS, FOREIGN_WORDS};
use super::token::{Bracket, Kind, Lexicon, Token};
use crate::base::name::{continues_name, excerpt, starts_name, string_length, unescaped};
use crate::base::{Constant, Distribution, Error, Integer, Operator, Result, Span, limits};

pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    column: u32,
    tab_width: u32,
    line_is_blank: bool,
    open_brackets: Vec<(Bracket, Span)>,
    /// The token made for each literal seen, so that each is parsed once.
    seen: FxHashMap<&'a str, (Kind, u32)>,
    /// The latest lines, and how many tokens came before them.
    pub tokens: Vec<Token>,
    earlier: usize,
    pub lexicon: Lexicon,
}

fn never_closed(bracket: Bracket, span: Span) -> Error {
    Error::syntax(span, format!("this `{}` is never closed", bracket.opener()))
        .help(format!("add the matching `{}`", bracket.closer()))
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// `pdf-Gaussian (…)`
fn is_hyphenated_pdf(text: &str) -> bool {
    text.strip_prefix("pdf-").is_some_and(|rest| {
        let (name, after) = rest.split_at(prefix_length(rest, continues_name));
        Distribution::named(name).is_some() && after.trim_start().starts_with('(')
    })
}

fn prefix_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    let ascii = text.bytes().take_while(|byte| byte.is_ascii() && belongs(char::from(*byte))).count();
    match text.as_bytes().get(ascii) {
        Some(byte) if !byte.is_ascii() => text.find(|c| !belongs(c)).unwrap_or(text.len()),
        _ => ascii,
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, tab_width: u32) -> Self {
        Self {
            text,
            offset: 0,
            column: 0,
            tab_width,
            line_is_blank: true,
            open_brackets: Vec::new(),
            seen: FxHashMap::default(),
            tokens: Vec::new(),
            earlier: 0,
            lexicon: Lexicon::default(),
        }
    }

    /// Replaces `tokens` by at least this many more, in whole lines with their brackets closed. `false` at the end.
    pub fn read(&mut self, count: usize) -> Result<bool> {
        self.earlier += self.tokens.len();
        self.tokens.clear();
        while let Some(first) = self.skip_blanks()? {
            if self.tokens.len() >= count && self.line_is_blank && self.open_brackets.is_empty() {
                return Ok(true);
            }
            let help = "write what repeats as a loop, and put values in a table for `--data`";
            limits::check_count(
                self.earlier + self.tokens.len(),
                limits::TOKENS,
                "the program",
                "tokens",
                help,
            )
            .map_err(|error| error.at(self.span(0)))?;
            self.token(first)?;
        }
        self.open_brackets.pop().map_or(Ok(false), |(bracket, span)| Err(never_closed(bracket, span)))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.offset, self.offset + length)
    }

    fn advance(&mut self, length: usize) {
        if self.text.as_bytes()[self.offset..][..length].iter().all(u8::is_ascii_graphic) {
            (self.offset, self.column) = (self.offset + length, self.column + length as u32);
            return;
        }
        for c in self.rest()[..length].chars() {
            match c {
                '\n' => (self.column, self.line_is_blank) = (0, true),
                '\t' => self.column += self.tab_width - self.column % self.tab_width,
                _ => self.column += u32::from(!is_invisible(c)),
            }
        }
        self.offset += length;
    }

    /// Passes spaces and comments, and returns the character after them.
    fn skip_blanks(&mut self) -> Result<Option<char>> {
        loop {
            let rest = self.rest();
            let length = match rest.chars().next() {
                Some(' ') => {
                    (self.offset, self.column) = (self.offset + 1, self.column + 1);
                    continue;
                }
                Some(c) if c.is_whitespace() || is_invisible(c) => c.len_utf8(),
                Some('/') if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
                Some('(') if rest.starts_with("(*") && !rest.starts_with("(*)") => self.comment_length()?,
                // An attribute, like `inline`, changes nothing, and what follows it takes its column.
                Some('[') if rest.starts_with("[<") => {
                    let unclosed = || {
                        Error::syntax(self.span(2), "this attribute is never closed").help("end it with `>]`")
                    };
                    let length = rest.find(">]").ok_or_else(unclosed)? + 2;
                    let column = self.column;
                    self.advance(length + prefix_length(&rest[length..], |c| c == ' '));
                    self.column = column;
                    0
                }
                Some('i')
                    if rest
                        .strip_prefix("inline")
                        .is_some_and(|after| !after.starts_with(continues_name)) =>
                {
                    6
                }
                next => return Ok(next),
            };
            self.advance(length);
        }
    }

    fn comment_length(&self) -> Result<usize> {
        let (bytes, mut length, mut depth) = (self.rest().as_bytes(), 2, 1);
        while depth > 0 {
            match bytes.get(length..length + 2) {
                Some(b"(*") => (length, depth) = (length + 2, depth + 1),
                Some(b"*)") => (length, depth) = (length + 2, depth - 1),
                Some(_) => length += 1,
                None => {
                    return Err(Error::syntax(self.span(2), "this comment is never closed")
                        .help("end it with `*)`; comments nest, so each `(*` needs its own"));
                }
            }
        }
        Ok(length)
    }

    /// The kind of the token that ends exactly where the next begins.
    fn touching(&self) -> Option<Kind> {
        self.tokens.last().filter(|last| last.span.end as usize == self.offset).map(|last| last.kind)
    }

    fn token(&mut self, first: char) -> Result<()> {
        let rest = self.rest();
        let digit_follows = rest[first.len_utf8()..].starts_with(|c: char| c.is_ascii_digit());
        let (length, (kind, value)) = match first {
            '.' if digit_follows && self.touching().is_some_and(Kind::ends_operand) => self.projection()?,
            _ if first.is_ascii_digit() || (first == '.' && digit_follows) => self.number()?,
            '"' | '\'' => self.quoted(first)?,
            '<' if self.starts_type_arguments() => (1, (Kind::Open(Bracket::Angle), 0)),
            '>' if matches!(self.open_brackets.last(), Some((Bracket::Angle, _))) => {
                (1, (Kind::Close(Bracket::Angle), 0))
            }
            'y' if rest.starts_with("yield!") => (6, (Kind::YieldAll, 0)),
            's' if rest.starts_with("seq") && rest[3..].trim_start_matches(' ').starts_with('{') => {
                (4 + prefix_length(&rest[3..], |c| c == ' '), (Kind::Open(Bracket::Sequence), 0))
            }
            'p' if is_hyphenated_pdf(rest) => (4, self.word(3)?.1),
            _ if starts_name(first) => self.word(prefix_length(rest, continues_name))?,
            '`' if rest.starts_with("``") => self.word(self.quoted_length()?)?,
            _ => self.symbol(first).map(|(length, kind)| (length, (kind, 0)))?,
        };
        let (span, column, starts_line) = (self.span(length), self.column, self.line_is_blank);
        self.match_brackets(kind, span)?;
        self.tokens.push(Token { kind, starts_line, column, span, value });
        self.advance(length);
        self.line_is_blank = false;
        Ok(())
    }

    /// Whether a `<` here touches a function that takes types, or lies within such types.
    fn starts_type_arguments(&self) -> bool {
        let is = |token: &Token, words: &[&str]| {
            token.kind == Kind::Name && words.contains(&token.word(self.text))
        };
        let follows_function = matches!(&self.tokens[..], [.., module, dot, name]
            if dot.kind == Kind::Dot && is(module, &["Array", "List", "Seq", "Set", "Map", "Array2D"]) && is(name, &["empty", "zeroCreate", "create", "init"]));
        self.touching().is_some()
            && (follows_function || matches!(self.open_brackets.last(), Some((Bracket::Angle, _))))
    }

    fn projection(&self) -> Result<(usize, (Kind, u32))> {
        let length = 1 + prefix_length(&self.rest()[1..], |c| c.is_ascii_digit());
        match &self.rest()[..length] {
            ".1" => Ok((length, (Kind::Projection, 1))),
            ".2" => Ok((length, (Kind::Projection, 2))),
            _ => Err(Error::syntax(self.span(length), "a pair has only `.1` and `.2`").help(
                "tuples nest to the right, so the third of three is `.2.2`; a pattern is often clearer",
            )),
        }
    }

    /// A string, a character, which is a string too, or a type variable.
    fn quoted(&mut self, quote: char) -> Result<(usize, (Kind, u32))> {
        let rest = self.rest();
        let is_character = || rest[1..].starts_with('\\') || rest.chars().nth(2) == Some('\'');
        if quote == '\'' && !is_character() {
            let length = 1 + prefix_length(&rest[1..], continues_name);
            if length == 1 || rest[..length].ends_with('\'') {
                return Err(Error::syntax(self.span(length), "single quotes hold one character")
                    .help("write a string between double quotes"));
            }
            return self.word(length).map(|(length, (_, name))| (length, (Kind::TypeVariable, name)));
        }
        let length = string_length(rest).ok_or_else(|| {
            Error::syntax(self.span(1), "this string is never closed")
                .help(format!("end it with `{quote}` on the same line"))
        })?;
        if let Some(&known) = self.seen.get(&rest[..length]) {
            return Ok((length, known));
        }
        let text = unescaped(&rest[1..length - 1]).ok_or_else(|| {
            Error::syntax(self.span(length), "this string has an unknown escape")
                .help("write `\\\\` for a backslash")
        })?;
        let token = (Kind::String, self.lexicon.strings.len() as u32);
        self.lexicon.strings.push(text.into());
        self.seen.insert(&rest[..length], token);
        Ok((length, token))
    }

    /// `0xFF`, `0o17` or `0b101`.
    fn in_another_base(&self) -> Option<(usize, Integer)> {
        let rest = self.rest().strip_prefix('0')?;
        let (_, radix) =
            [('x', 16), ('o', 8), ('b', 2)].into_iter().find(|(letter, _)| rest.starts_with(*letter))?;
        let digits = &rest[1..][..prefix_length(&rest[1..], continues_name)];
        Some((2 + digits.len(), i64::from_str_radix(&digits.replace('_', ""), radix).ok()?.into()))
    }

    fn number(&mut self) -> Result<(usize, (Kind, u32))> {
        if let Some((length, n)) = self.in_another_base() {
            return Ok((length, self.literal(n.into())));
        }
        let rest = self.rest();
        let digits_from = |at: usize| at + prefix_length(&rest[at..], |c| c.is_ascii_digit() || c == '_');
        let whole = digits_from(0);
        let mut length = whole;
        if rest[length..].starts_with('.') && !rest[length..].starts_with("..") {
            length = digits_from(length + 1);
        }
        if let Some(exponent) = rest[length..].strip_prefix(['e', 'E']) {
            let unsigned = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
            if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
                length = digits_from(rest.len() - unsigned.len());
            }
        }
        if rest[length..].starts_with(continues_name) {
            let length = length + prefix_length(&rest[length..], continues_name);
            return Err(Error::syntax(
                self.span(length),
                format!("`{}` is not a number", excerpt(&rest[..length])),
            )
            .help(
                "numbers take no suffix, since ints are unbounded and reals exact; write `*` to multiply",
            ));
        }
        let text = &rest[..length];
        if let Some(&known) = self.seen.get(text) {
            return Ok((length, known));
        }
        let plain = text.replace('_', "").replace('−', "-");
        let constant = if length == whole {
            plain.parse().map(Constant::Int)
        } else {
            plain.parse().map(Constant::Real)
        };
        let token = self.literal(constant.map_err(|error| error.at(self.span(length)))?);
        self.seen.insert(text, token);
        Ok((length, token))
    }

    fn literal(&mut self, constant: Constant) -> (Kind, u32) {
        self.lexicon.literals.push(constant);
        (Kind::Literal, self.lexicon.literals.len() as u32 - 1)
    }

    fn quoted_length(&self) -> Result<usize> {
        let inside = &self.rest()[2..];
        match inside.find("``").filter(|&end| end > 0 && !inside[..end].contains(char::is_control)) {
            Some(end) => Ok(end + 4),
            None => Err(Error::syntax(self.span(2), "this quoted name is never closed")
                .help("end it with two backticks on the same line")),
        }
    }

    fn word(&mut self, length: usize) -> Result<(usize, (Kind, u32))> {
        let text = &self.rest()[..length];
        limits::check_count(length, limits::NAME_BYTES, "this name", "bytes", "shorten it")
            .map_err(|error| error.at(self.span(0)))?;
        if let Some((_, message, help)) = FOREIGN_WORDS.iter().find(|(word, ..)| *word == text) {
            return Err(Error::syntax(self.span(length), *message).help(*help));
        }
        let Ok(holds) = text.parse::<bool>() else {
            return Ok((length, (Kind::of_word(text), length as u32)));
        };
        let token = self.seen.get(text).copied().unwrap_or_else(|| self.literal(holds.into()));
        self.seen.insert(text, token);
        Ok((length, token))
    }

    fn symbol(&self, first: char) -> Result<(usize, Kind)> {
        let rest = self.rest();
        let Some((length, kind)) = spellings::symbol(rest) else {
            if let Some((symbol, help)) = FOREIGN_SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol))
            {
                return Err(Error::syntax(self.span(symbol.len()), format!("`{symbol}` is not part of Fun"))
                    .help(*help));
            }
            let message = format!("`{}` (U+{:04X}) is not part of Fun", first.escape_debug(), first as u32);
            return Err(
                Error::syntax(self.span(first.len_utf8()), message).help("remove it, or retype the line")
            );
        };
        let after_operand = self.touching().is_some_and(Kind::ends_operand);
        let previous = self.tokens.last().map(|token| token.kind);
        let kind = match kind {
            Kind::Open(Bracket::Round) if self.touching().is_some_and(Kind::is_name) => Kind::TightOpen,
            Kind::Infix(Operator::Subtract)
                if !after_operand && !rest[length..].starts_with(char::is_whitespace) =>
            {
                Kind::Sign
            }
            Kind::Open(Bracket::Square) if !after_operand && previous != Some(Kind::Dot) => {
                Kind::Open(Bracket::List)
            }
            other => other,
        };
        Ok((length, kind))
    }

    fn match_brackets(&mut self, kind: Kind, span: Span) -> Result<()> {
        if let Some(bracket) = kind.opens() {
            self.open_brackets.push((bracket, span));
            return limits::check_nesting(self.open_brackets.len()).map_err(|error| error.at(span));
        }
        let Kind::Close(closed) = kind else { return Ok(()) };
        match self.open_brackets.pop() {
            Some((open, _)) if open.closer() == closed.closer() => Ok(()),
            Some((open, place))
                if self.open_brackets.iter().any(|(outer, _)| outer.closer() == closed.closer()) =>
            {
                Err(never_closed(open, place))
            }
            Some((open, _)) => {
                Err(Error::syntax(span, format!("`{}` cannot close `{}`", closed.closer(), open.opener()))
                    .help(format!("write `{}`", open.closer())))
            }
            None => Err(Error::syntax(span, format!("this `{}` closes nothing", closed.closer()))
                .help(format!("remove it, or add the `{}` that it belongs to", closed.opener()))),
        }
    }
}
