//! The symbols of Fun, and the symbols and words of other languages that it refuses.

use super::token::{Bracket, Kind};
use crate::base::Operator::*;
use crate::fun::syntax::Connective::*;

/// The symbol at the start of a text, and its length in bytes.
pub(super) fn symbol(text: &str) -> Option<(usize, Kind)> {
    use Kind::{Close, Connective, Infix, Open};
    Some(match text.as_bytes() {
        [b'(', ..] => (1, Open(Bracket::Round)),
        [b')', ..] => (1, Close(Bracket::Round)),
        [b'[', b'|', ..] => (2, Open(Bracket::Array)),
        [b'|', b']', ..] => (2, Close(Bracket::Array)),
        [b'[', ..] => (1, Open(Bracket::Square)),
        [b']', ..] => (1, Close(Bracket::Square)),
        [b'{', b'|', ..] => (2, Open(Bracket::Anonymous)),
        [b'|', b'}', ..] => (2, Close(Bracket::Anonymous)),
        [b'{', ..] => (1, Open(Bracket::Brace)),
        [b'}', ..] => (1, Close(Bracket::Brace)),
        [b'=' | b'-', b'>', ..] => (2, Kind::Arrow),
        [b'=', b'=', ..] | [b'+' | b'-' | b'*' | b'/' | b':', b'=', ..] | [b':', b'>' | b'?', ..] => {
            return None;
        }
        [b'=', ..] => (1, Infix(Equal)),
        [b',', ..] => (1, Kind::Comma),
        [b';', ..] => (1, Kind::Separator),
        [b'+', ..] => (1, Infix(Add)),
        [b'-', ..] => (1, Infix(Subtract)),
        [b'*', b'*', ..] => (2, Infix(Power)),
        [b'*', ..] => (1, Infix(Multiply)),
        [b'/', ..] => (1, Infix(Divide)),
        [b'%', ..] => (1, Infix(Remainder)),
        [b'&', b'&', b'&', ..] => (3, Infix(BitAnd)),
        [b'&', b'&', ..] => (2, Infix(And)),
        [b'|', b'|', b'|', ..] => (3, Infix(BitOr)),
        [b'|', b'|', b'>', ..] => (3, Connective(PipePair)),
        [b'|', b'|', ..] => (2, Infix(Or)),
        [b'|', b'>', ..] => (2, Connective(Pipe)),
        [b'|', ..] => (1, Kind::Bar),
        [b'^', b'^', b'^', ..] => (3, Infix(BitXor)),
        [b'<', b'<', b'<', ..] => (3, Infix(ShiftLeft)),
        [b'<', b'<', ..] => (2, Connective(ComposeBack)),
        [b'<', b'|', ..] => (2, Connective(PipeBack)),
        [b'<', b'-', ..] => (2, Kind::Assign),
        [b'<', b'>', ..] => (2, Infix(NotEqual)),
        [b'<', b'=', ..] => (2, Infix(LessEqual)),
        [b'<', b'~', ..] => return None,
        [b'<', ..] => (1, Infix(Less)),
        [b'>', b'>', b'>', ..] => (3, Infix(ShiftRight)),
        [b'>', b'>', ..] => (2, Connective(Compose)),
        [b'>', b'=', ..] => (2, Infix(GreaterEqual)),
        [b'>', ..] => (1, Infix(Greater)),
        [b'@', ..] => (1, Connective(Append)),
        [b'.', b'.', ..] => (2, Kind::DotDot),
        [b'.', ..] => (1, Kind::Dot),
        [b':', b':', ..] => (2, Connective(Cons)),
        [b':', ..] => (1, Kind::Colon),
        _ => PASTED
            .iter()
            .find(|(symbol, _)| text.starts_with(symbol))
            .map(|(symbol, kind)| (symbol.len(), *kind))?,
    })
}

/// What comes of copying a program from a paper. Longer symbols come before their prefixes.
const PASTED: [(&str, Kind); 11] = [
    ("−>", Kind::Arrow),
    ("→", Kind::Arrow),
    ("⇒", Kind::Arrow),
    ("←", Kind::Assign),
    ("−", Kind::Infix(Subtract)),
    ("–", Kind::Infix(Subtract)),
    ("—", Kind::Infix(Subtract)),
    ("×", Kind::Infix(Multiply)),
    ("≤", Kind::Infix(LessEqual)),
    ("≥", Kind::Infix(GreaterEqual)),
    ("≠", Kind::Infix(NotEqual)),
];

/// Each with what to write instead.
pub(super) const FOREIGN_SYMBOLS: [(&str, &str); 18] = [
    ("==", "compare with `=`"),
    ("!=", "write `<>`"),
    ("!", "write `not`; in place of a `ref` cell, use `let mutable`"),
    (":=", "in place of a `ref` cell, use `let mutable x = …` and `x <- …`"),
    ("+=", "write `x <- x + …`, after `let mutable x = …`"),
    ("-=", "write `x <- x - …`, after `let mutable x = …`"),
    ("*=", "write `x <- x * …`, after `let mutable x = …`"),
    ("/=", "write `x <- x / …`, after `let mutable x = …`"),
    (":>", "there are no casts: `float` and `int` convert numbers"),
    (":?", "there are no type tests: declare a type with a constructor for each kind"),
    ("^", "write `x ** y` on reals, or `pown x n`"),
    ("&", "write `&&` on bools, or `&&&` on the bits of ints"),
    ("#", "a comment starts with `//`"),
    ("~~~", "write `-x - 1`"),
    ("<~", "write `let x = sample (D(…))`"),
    (
        "~",
        "to draw, write `let x = sample (Normal(0.0, 1.0))`; for a value that was seen, `observe x (Normal(0.0, 1.0))`",
    ),
    ("$", "there are no interpolated strings: return the values themselves, as a tuple or a record"),
    ("?", "write `if c then a else b`"),
];

/// Each with its message, and what to write instead.
pub(super) const FOREIGN_WORDS: [(&str, &str, &str); 2] = [
    (
        "rec",
        "Fun has no `let rec`, because each call is expanded into a finite model",
        "repeat a step a bounded number of times with `for` or `Array.fold`",
    ),
    (
        "while",
        "Fun has no `while`, because every loop is unrolled",
        "use `for` up to a greatest number of rounds, with the condition in an `if`",
    ),
];
