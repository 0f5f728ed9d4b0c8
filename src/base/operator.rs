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
    /// `**`, on reals.
    Power,
    /// An int or a real to the power of an int.
    Pown,
    Floor,
    Ceil,
    /// A half goes to the even neighbour.
    Round,
    /// Toward zero.
    Int,
    Sign,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    /// The mass at or below the last operand; the others are the parameters.
    Cdf(Distribution),
    /// The mass above it, which keeps the digits that `1.0 - cdf` would lose.
    Tail(Distribution),
}

use Operator::*;

impl Operator {
    /// The operators that are called like functions, apart from those of a distribution.
    pub(crate) const NAMED: [Self; 19] = [
        Not, Float, Abs, Min, Max, Exp, Log, Sqrt, Pown, Floor, Ceil, Round, Int, Sign, Sin, Cos, Tan, Atan,
        Tanh,
    ];

    pub(crate) const INFIX: [Self; 19] = [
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
        Power,
        BitAnd,
        BitOr,
        BitXor,
        ShiftLeft,
        ShiftRight,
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
            Power => "**",
            Pown => "pown",
            Floor => "floor",
            Ceil => "ceil",
            Round => "round",
            Int => "int",
            Sign => "sign",
            Sin => "sin",
            Cos => "cos",
            Tan => "tan",
            Atan => "atan",
            Tanh => "tanh",
            BitAnd => "&&&",
            BitOr => "|||",
            BitXor => "^^^",
            ShiftLeft => "<<<",
            ShiftRight => ">>>",
            Cdf(_) => "cdf",
            Tail(_) => "tail",
        }
    }

    /// The distribution whose parameters are all its operands but the last.
    pub(crate) fn family(self) -> Option<Distribution> {
        if let Pdf(family) | Cdf(family) | Tail(family) = self { Some(family) } else { None }
    }

    /// How tightly an infix operator binds; `None` for the others. All but `**` associate to the left.
    pub(crate) fn precedence(self) -> Option<u8> {
        match self {
            Or => Some(1),
            And => Some(2),
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => Some(3),
            BitAnd | BitOr | ShiftLeft | ShiftRight => Some(3),
            BitXor => Some(4),
            Add | Subtract => Some(5),
            Multiply | Divide | Remainder => Some(6),
            Power => Some(7),
            _ => None,
        }
    }

    /// Whether some operands lie outside the domain.
    pub(crate) fn is_partial(self) -> bool {
        matches!(self, Divide | Remainder | Log | Sqrt | Power | Pown | ShiftLeft | ShiftRight)
            || self.family().is_some()
    }

    /// Whether its result on fractions may be irrational, or too long a fraction to hold.
    pub(crate) fn may_be_irrational(self) -> bool {
        matches!(self, Exp | Log | Sqrt | Power | Pown | Sin | Cos | Tan | Atan | Tanh)
            || self.family().is_some()
    }

    /// Whether it takes any real to a whole number, in steps.
    pub(crate) fn is_stepped(self) -> bool {
        matches!(self, Floor | Ceil | Round | Int | Sign)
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
            BitAnd => (a & b).into(),
            BitOr => (a | b).into(),
            BitXor => (a ^ b).into(),
            _ => return None,
        })
    }
}
