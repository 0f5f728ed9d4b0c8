//! The words of Fun, and how the grammar spells each.

use crate::base::{Constant, Name, Operator, Span};
use crate::fun::syntax::{Connective, Infix};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Bracket {
    Round,
    /// A `[` that touches an operand, as an index does.
    Square,
    /// Any other `[`.
    List,
    Array,
    Brace,
    /// `seq {`
    Sequence,
    /// `{|`
    Anonymous,
    /// The `<` of `Array.zeroCreate<int>`.
    Angle,
}

impl Bracket {
    pub fn opener(self) -> &'static str {
        ["(", "[", "[", "[|", "{", "seq {", "{|", "<"][self as usize]
    }

    pub fn closer(self) -> &'static str {
        [")", "]", "]", "|]", "}", "}", "|}", ">"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Name,
    Literal,
    String,
    /// `'a`
    TypeVariable,
    /// `.1` or `.2`.
    Projection,
    Infix(Operator),
    Connective(Connective),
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
    Mutable,
    Function,
    Yield,
    YieldAll,
    To,
    Downto,
    /// The name `as`, which the grammar takes for a keyword where it can be one.
    As,
    Assign,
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
    /// A keyword, or else a name.
    pub fn of_word(word: &str) -> Self {
        match word {
            "let" => Self::Let,
            "in" => Self::In,
            "if" => Self::If,
            "then" => Self::Then,
            "elif" => Self::Elif,
            "else" => Self::Else,
            "match" => Self::Match,
            "with" => Self::With,
            "when" => Self::When,
            "for" => Self::For,
            "do" => Self::Do,
            "fun" => Self::Fun,
            "type" => Self::Type,
            "of" => Self::Of,
            "mutable" => Self::Mutable,
            "function" => Self::Function,
            "yield" => Self::Yield,
            "as" => Self::As,
            "_" => Self::Underscore,
            _ => Self::Name,
        }
    }

    /// The terminal of `grammar.pest`.
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Name => "NAME",
            Self::Literal => "LITERAL",
            Self::String => "STRING",
            Self::TypeVariable => "VARIABLE",
            Self::Connective(connective) => Infix::Connective(connective).symbol(),
            Self::Projection => "PROJECTION",
            Self::Infix(operator) => operator.symbol(),
            Self::Sign => "SIGN",
            Self::Open(Bracket::Angle) => "TYPE<",
            Self::Open(Bracket::List) => "LIST[",
            Self::Open(Bracket::Sequence) => "seq{",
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
            Self::Mutable => "mutable",
            Self::Function => "function",
            Self::Yield => "yield",
            Self::YieldAll => "yield!",
            Self::To => "to",
            Self::Downto => "downto",
            Self::As => "as",
            Self::Assign => "<-",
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
        matches!(
            self,
            Self::Name
                | Self::As
                | Self::Literal
                | Self::String
                | Self::TypeVariable
                | Self::Projection
                | Self::Close(_)
        )
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::As)
    }

    /// A sign is a minus too.
    pub fn infix(self) -> Option<Infix> {
        match self {
            Self::Infix(operator) => Some(Infix::Operator(operator)),
            Self::Sign => Some(Infix::Operator(Operator::Subtract)),
            Self::Connective(connective) => Some(Infix::Connective(connective)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub starts_line: bool,
    pub column: u32,
    pub span: Span,
    /// A word's length, a literal's place in [`Lexicon`], a projection's number, or the index after a block.
    pub value: u32,
}

impl Token {
    /// A word as it stands in the text, with its backticks if it has any.
    pub fn word(self, text: &str) -> &str {
        &text[self.span.start as usize..][..self.value as usize]
    }
}

/// The literals of a program, which tokens refer to by index.
#[derive(Default)]
pub(super) struct Lexicon {
    pub literals: Vec<Constant>,
    pub strings: Vec<Name>,
}
