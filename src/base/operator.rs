//! Operators and built-in functions on scalars: their names, types, domains and results.

use super::{BaseType, Constant, Distribution, Error, ErrorKind, Rational, Result, limits};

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

    /// The type of the result, or `None` if the operator does not take these operands.
    pub(crate) fn result_type(self, operands: &[BaseType]) -> Option<BaseType> {
        use BaseType::{Bool, Int, Real};
        match (self, operands) {
            (Not, [Bool]) | (And | Or, [Bool, Bool]) => Some(Bool),
            (Equal | NotEqual, [a, b]) if a == b => Some(Bool),
            (Less | LessEqual | Greater | GreaterEqual, [Int, Int] | [Real, Real]) => Some(Bool),
            (Add | Subtract | Multiply | Divide | Min | Max, [Int, Int] | [Real, Real])
            | (Remainder, [Int, Int])
            | (Negate | Abs, [Int | Real]) => Some(operands[0]),
            (Float, [Int | Real]) | (Exp | Log | Sqrt, [Real]) => Some(Real),
            (Pdf(distribution), [parameters @ .., point]) => {
                (distribution.accepts(parameters) && *point == distribution.result_type()).then_some(Real)
            }
            _ => None,
        }
    }

    /// Whether some operands lie outside the domain.
    pub(crate) fn is_partial(self) -> bool {
        matches!(self, Divide | Remainder | Log | Sqrt | Pdf(_))
    }

    pub(crate) fn is_defined(self, operands: &[Constant]) -> bool {
        match (self, operands) {
            (Divide | Remainder, [_, divisor]) => !divisor.is_zero(),
            (Log, [Constant::Real(x)]) => x.is_positive(),
            (Sqrt, [Constant::Real(x)]) => !x.is_negative(),
            (Pdf(distribution), [parameters @ .., _]) => distribution.is_valid(parameters),
            _ => true,
        }
    }

    /// What the domain demands, for messages.
    pub(crate) fn requirement(self) -> String {
        match self {
            Pdf(distribution) => distribution.requirement(),
            Log => "`log` needs a positive number".into(),
            Sqrt => "`sqrt` needs a number that is not negative".into(),
            _ => format!("`{}` needs a divisor that is not zero", self.symbol()),
        }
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

    /// The exact result. It is `unsupported` where it is irrational.
    pub(crate) fn apply(self, operands: &[Constant]) -> Result<Constant> {
        use Constant::{Bool, Int, Real};
        if !self.is_defined(operands) {
            return Err(Error::new(ErrorKind::Undefined, self.requirement()));
        }
        let result = match (self, operands) {
            (Not, [Bool(a)]) => Bool(!a),
            (And, [Bool(a), Bool(b)]) => Bool(*a && *b),
            (Or, [Bool(a), Bool(b)]) => Bool(*a || *b),
            (Equal, [a, b]) => Bool(a == b),
            (NotEqual, [a, b]) => Bool(a != b),
            (Less, [a, b]) => Bool(a < b),
            (LessEqual, [a, b]) => Bool(a <= b),
            (Greater, [a, b]) => Bool(a > b),
            (GreaterEqual, [a, b]) => Bool(a >= b),
            (Min, [a, b]) => a.min(b).clone(),
            (Max, [a, b]) => a.max(b).clone(),
            (Add, [Int(a), Int(b)]) => Int(a + b),
            (Subtract, [Int(a), Int(b)]) => Int(a - b),
            (Multiply, [Int(a), Int(b)]) => Int(a * b),
            (Divide, [Int(a), Int(b)]) => Int(a / b),
            (Remainder, [Int(a), Int(b)]) => Int(a % b),
            (Negate, [Int(a)]) => Int(-a),
            (Abs, [Int(a)]) => Int(if a.is_negative() { -a } else { a.clone() }),
            (Float, [Int(a)]) => Real(a.into()),
            (Add, [Real(a), Real(b)]) => Real(a + b),
            (Subtract, [Real(a), Real(b)]) => Real(a - b),
            (Multiply, [Real(a), Real(b)]) => Real(a * b),
            (Divide, [Real(a), Real(b)]) => Real(a / b),
            (Negate, [Real(a)]) => Real(-a),
            (Abs, [Real(a)]) => Real(a.abs()),
            (Float, [Real(a)]) => Real(a.clone()),
            (Exp, [Real(a)]) => Real(self.rational(a.is_zero().then_some(Rational::ONE))?),
            (Log, [Real(a)]) => Real(self.rational((*a == Rational::ONE).then_some(Rational::ZERO))?),
            (Sqrt, [Real(a)]) => Real(self.rational(a.exact_sqrt())?),
            (Pdf(distribution), [parameters @ .., point]) => {
                Real(self.rational(distribution.exact_pdf(parameters, point)?)?)
            }
            _ => {
                return Err(Error::new(
                    ErrorKind::Type,
                    format!("`{}` gets the wrong operands", self.symbol()),
                ));
            }
        };
        limits::check_bits(result.bits())?;
        Ok(result)
    }

    fn rational(self, result: Option<Rational>) -> Result<Rational> {
        result.ok_or_else(|| {
            let what =
                if matches!(self, Pdf(_)) { "density".to_owned() } else { format!("`{}`", self.symbol()) };
            Error::new(ErrorKind::Unsupported, format!("this {what} is not a fraction"))
                .help("use `--engine oracle`")
        })
    }
}
