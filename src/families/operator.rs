//! The types, domains and results of the operators. They come after the families, since `pdf` is one of them.

use crate::base::Operator::{self, *};
use crate::base::{BaseType, Constant, Error, ErrorKind, Rational, Result, Scalar, limits};

impl Operator {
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

    /// `None` outside its domain. `gives_int` tells the two divisions apart.
    #[inline]
    pub(crate) fn on_doubles(self, operands: &[f64], gives_int: bool) -> Option<f64> {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        Some(match self {
            Not => 1.0 - a,
            And | Multiply => a * b,
            Or | Max => a.max(b),
            Equal => f64::from(a == b),
            NotEqual => f64::from(a != b),
            Less => f64::from(a < b),
            LessEqual => f64::from(a <= b),
            Greater => f64::from(a > b),
            GreaterEqual => f64::from(a >= b),
            Add => a + b,
            Subtract => a - b,
            Divide | Remainder if b == 0.0 => return None,
            Divide if gives_int => (a - a % b) / b,
            Divide => a / b,
            Remainder => a % b,
            Negate => -a,
            Float => a,
            Abs => a.abs(),
            Min => a.min(b),
            Exp => a.exp(),
            Log => Some(a).filter(|a| *a > 0.0)?.ln(),
            Sqrt => Some(a).filter(|a| *a >= 0.0)?.sqrt(),
            Pdf(family) => {
                let parameters = Some(&operands[..operands.len() - 1])
                    .filter(|parameters| family.takes_doubles(parameters))?;
                family.ln_density(parameters, b).exp()
            }
        })
    }
}

impl Scalar for Constant {
    fn constant(&self) -> Option<&Constant> {
        Some(self)
    }

    fn in_domain(operator: Operator, operands: &[Self]) -> Result<Self> {
        Ok(operator.is_defined(operands).into())
    }

    fn apply(operator: Operator, operands: &[Self]) -> Result<Self> {
        operator.apply(operands)
    }
}
