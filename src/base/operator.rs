//! Operators and built-in functions on scalars: their names and precedence.

use super::{Constant, Distribution};

/// A function from scalars to a scalar. All operands are evaluated first, for `&&` and `||` too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is named after what it computes")]
pub enum Operator {
    Not,
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Float,
    Abs,
    Min,
    Max,
    Exp,
    Log,
    Sqrt,
    /// The mass or density at the last operand; the others are the parameters.
    Pdf(Distribution),
}

use Operator::*;

impl Operator {
    /// The operators that are called like functions, `pdf` aside.
    pub(crate) const NAMED: [Self; 8] = [Not, Float, Abs, Min, Max, Exp, Log, Sqrt];

    pub(crate) const INFIX: [Self; 13] = [
        Or,
        And,
        Equal,
        NotEqual,
        Less,
        LessEqual,
        Greater,
        GreaterEqual,
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
    ];

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Not => "not",
            And => "&&",
            Or => "||",
            Equal => "=",
            NotEqual => "<>",
            Less => "<",
            LessEqual => "<=",
            Greater => ">",
            GreaterEqual => ">=",
            Add => "+",
            Subtract | Negate => "-",
            Multiply => "*",
            Divide => "/",
            Remainder => "%",
            Float => "float",
            Abs => "abs",
            Min => "min",
            Max => "max",
            Exp => "exp",
            Log => "log",
            Sqrt => "sqrt",
            Pdf(_) => "pdf",
        }
    }

    /// How tightly an infix operator binds; `None` for the others. All associate to the left.
    pub(crate) fn precedence(self) -> Option<u8> {
        match self {
            Or => Some(1),
            And => Some(2),
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => Some(3),
            Add | Subtract => Some(4),
            Multiply | Divide | Remainder => Some(5),
            _ => None,
        }
    }

    /// Whether some operands lie outside the domain.
    pub(crate) fn is_partial(self) -> bool {
        matches!(self, Divide | Remainder | Log | Sqrt | Pdf(_))
    }

    /// [`Self::apply`] on two ints of one word each. `None` where that takes more thought.
    pub(crate) fn on_words(self, a: i64, b: i64) -> Option<Constant> {
        Some(match self {
            Equal => (a == b).into(),
            NotEqual => (a != b).into(),
            Less => (a < b).into(),
            LessEqual => (a <= b).into(),
            Greater => (a > b).into(),
            GreaterEqual => (a >= b).into(),
            Add => a.checked_add(b)?.into(),
            Subtract => a.checked_sub(b)?.into(),
            Multiply => a.checked_mul(b)?.into(),
            Divide => a.checked_div(b)?.into(),
            Remainder => a.checked_rem(b)?.into(),
            Min => a.min(b).into(),
            Max => a.max(b).into(),
            _ => return None,
        })
    }
}
