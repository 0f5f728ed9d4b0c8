//! The words of Fun, and how the grammar spells each.

use crate::base::{Constant, Name, Operator, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Array,
}

impl Bracket {
    pub fn opener(self) -> &'static str {
        ["(", "[", "[|"][self as usize]
    }

    pub fn closer(self) -> &'static str {
        [")", "]", "|]"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Literal,
    /// `.1` or `.2`.
    Projection,
    Infix(Operator),
    /// A `-` with a space before it and none after, which can start an argument.
    Sign,
    Open(Bracket),
    /// A `(` that touches the name before it, and so binds tighter than a call with spaces.
    TightOpen,
    Close(Bracket),
    Let,
    In,
    If,
    Then,
    Elif,
    Else,
    Match,
    With,
    When,
    For,
    Do,
    Fun,
    Type,
    Of,
    Data,
    Underscore,
    Comma,
    Colon,
    Dot,
    DotDot,
    Bar,
    Arrow,
    /// `;`, or what layout makes of an aligned line or the `in` of a `let`.
    Separator,
    /// Put by layout before the tokens of an indented block.
    Block,
}

impl Kind {
    pub const KEYWORDS: [Self; 15] = [
        Self::Let,
        Self::In,
        Self::If,
        Self::Then,
        Self::Elif,
        Self::Else,
        Self::Match,
        Self::With,
        Self::When,
        Self::For,
        Self::Do,
        Self::Fun,
        Self::Type,
        Self::Of,
        Self::Underscore,
    ];

    /// The terminal of `grammar.pest`.
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Name => "NAME",
            Self::Literal => "LITERAL",
            Self::Projection => "PROJECTION",
            Self::Infix(operator) => operator.symbol(),
            Self::Sign => "SIGN",
            Self::Open(bracket) => bracket.opener(),
            Self::TightOpen => "TIGHT(",
            Self::Close(bracket) => bracket.closer(),
            Self::Let => "let",
            Self::In => "in",
            Self::If => "if",
            Self::Then => "then",
            Self::Elif => "elif",
            Self::Else => "else",
            Self::Match => "match",
            Self::With => "with",
            Self::When => "when",
            Self::For => "for",
            Self::Do => "do",
            Self::Fun => "fun",
            Self::Type => "type",
            Self::Of => "of",
            Self::Data => "data",
            Self::Underscore => "_",
            Self::Comma => ",",
            Self::Colon => ":",
            Self::Dot => ".",
            Self::DotDot => "..",
            Self::Bar => "|",
            Self::Arrow => "->",
            Self::Separator => ";",
            Self::Block => "BLOCK",
        }
    }

    pub fn opens(self) -> Option<Bracket> {
        match self {
            Self::Open(bracket) => Some(bracket),
            Self::TightOpen => Some(Bracket::Round),
            _ => None,
        }
    }

    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Name | Self::Literal | Self::Projection | Self::Close(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub starts_line: bool,
    pub column: u32,
    pub span: Span,
    /// A name's or literal's place in [`Lexicon`], a projection's number, or the index after a block.
    pub value: u32,
}

/// The names and literals of a program, which tokens refer to by index.
#[derive(Default)]
pub(super) struct Lexicon {
    pub names: Vec<Name>,
    pub literals: Vec<Constant>,
}
