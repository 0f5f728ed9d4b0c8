//! The types, domains and results of the operators. They come after the families, since `pdf` and `cdf` are among them.

use num_integer::Integer as _;

use crate::base::Operator::{self, *};
use crate::base::{
    BaseType, Constant, Distribution, Error, ErrorKind, Integer, Rational, Result, Scalar, limits,
};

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
            (Floor | Ceil | Round | Sin | Cos | Tan | Atan | Tanh, [Real]) | (Power, [Real, Real]) => {
                Some(Real)
            }
            (Pown, [Int | Real, Int]) => Some(operands[0]),
            (Self::Int | Sign, [Int | Real])
            | (BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight, [Int, Int]) => Some(Int),
            (Pdf(distribution) | Cdf(distribution) | Tail(distribution), [parameters @ .., point]) => {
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
            (Power | Pown, [base, exponent]) => {
                base.number().zip(exponent.number()).is_some_and(|(base, exponent)| {
                    if base.is_zero() {
                        !exponent.is_negative()
                    } else {
                        base.is_positive() || exponent.is_whole()
                    }
                })
            }
            (ShiftLeft | ShiftRight, [_, Constant::Int(places)]) => !places.is_negative(),
            (Pdf(distribution) | Cdf(distribution) | Tail(distribution), [parameters @ .., _]) => {
                distribution.is_valid(parameters)
            }
            _ => true,
        }
    }

    /// What the domain demands, for messages.
    pub(crate) fn requirement(self) -> String {
        match self {
            Pdf(distribution) | Cdf(distribution) | Tail(distribution) => distribution.requirement(),
            Power => "`**` needs a whole exponent for a negative base, and no negative one for 0".into(),
            Pown => "`pown` needs an exponent that is not negative for a base of 0".into(),
            ShiftLeft | ShiftRight => format!("`{}` needs a shift that is not negative", self.symbol()),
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
            (Exp | Cos, [Real(a)]) => Real(self.rational(a.is_zero().then_some(Rational::ONE))?),
            (Log, [Real(a)]) => Real(self.rational((*a == Rational::ONE).then_some(Rational::ZERO))?),
            (Sqrt, [Real(a)]) => Real(self.rational(a.exact_sqrt())?),
            (Pdf(distribution), [parameters @ .., point]) => {
                Real(self.rational(distribution.exact_pdf(parameters, point)?)?)
            }
            (Cdf(distribution), [parameters @ .., point]) => {
                Real(self.rational(distribution.exact_cdf(parameters, point))?)
            }
            (Tail(distribution), [parameters @ .., point]) => {
                Real(&Rational::ONE - &self.rational(distribution.exact_cdf(parameters, point))?)
            }
            (Power, [Real(a), Real(b)]) => Real(self.real_power(a, b)?),
            (Pown, [Real(a), Int(b)]) => Real(self.real_power(a, &b.into())?),
            // As in F#, a negative exponent divides 1 by the power.
            (Pown, [Int(a), Int(b)]) if b.is_negative() && a.bits() > 1 => 0.into(),
            (Pown, [Int(a), Int(b)]) => Int(toward_zero(&Rational::from(a).whole_power(&b.into())?)),
            (Floor, [Real(a)]) => Real(a.big().floor().into()),
            (Ceil, [Real(a)]) => Real(a.big().ceil().into()),
            (Round, [Real(a)]) => Real(nearest_even(a)),
            (Self::Int, [Int(a)]) => Int(a.clone()),
            (Self::Int, [Real(a)]) => Int(toward_zero(a)),
            (Sign, [Int(a)]) => (a.cmp(&Integer::ZERO) as i64).into(),
            (Sign, [Real(a)]) => (a.cmp(&Rational::ZERO) as i64).into(),
            (Sin | Tan | Atan | Tanh, [Real(a)]) => {
                Real(self.rational(a.is_zero().then_some(Rational::ZERO))?)
            }
            (BitAnd, [Int(a), Int(b)]) => Int((&*a.big() & &*b.big()).into()),
            (BitOr, [Int(a), Int(b)]) => Int((&*a.big() | &*b.big()).into()),
            (BitXor, [Int(a), Int(b)]) => Int((&*a.big() ^ &*b.big()).into()),
            (ShiftLeft, [Int(a), Int(b)]) => {
                let places = if a.is_zero() { 0 } else { b.to_i64().unwrap_or(i64::MAX) as u64 };
                limits::check_bits(a.bits() + places)?;
                Int((&*a.big() << places).into())
            }
            (ShiftRight, [Int(a), Int(b)]) => {
                Int((&*a.big() >> a.bits().min(b.to_i64().unwrap_or(i64::MAX) as u64)).into())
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

    /// A power of ordinary size whose fraction is too long, such as `0.999 ** 1e6`, is left to the engines that round.
    fn real_power(self, base: &Rational, exponent: &Rational) -> Result<Rational> {
        let power = base.exact_power(exponent).and_then(|power| {
            power.map(|power| limits::check_bits(power.bits()).map(|()| power)).transpose()
        });
        if let Ok(Some(power)) = power {
            return Ok(power);
        }
        let digits = (base.abs().ln() * exponent.to_f64()).abs() * std::f64::consts::LOG10_E;
        limits::check_digits(digits as u64)?;
        power.map_or_else(
            |_| {
                Err(Error::new(ErrorKind::Unsupported, "this power is too long a fraction to hold exactly")
                    .help("use `--engine oracle`"))
            },
            |irrational| self.rational(irrational),
        )
    }

    fn rational(self, result: Option<Rational>) -> Result<Rational> {
        result.ok_or_else(|| {
            let what = match self {
                Pdf(_) => "density".to_owned(),
                Tail(_) => "`cdf`".to_owned(),
                _ => format!("`{}`", self.symbol()),
            };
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
            Power | Pown if (a == 0.0 && b < 0.0) || (a < 0.0 && b.floor() != b) => return None,
            Pown if gives_int && b < 0.0 => a.powf(b).trunc() + 0.0,
            Pown if gives_int => a.powi(b.min(2048.0 + b % 2.0) as i32),
            Power | Pown => a.powf(b),
            Floor => a.floor(),
            Ceil => a.ceil() + 0.0,
            Round => a.round_ties_even() + 0.0,
            Int => a.trunc() + 0.0,
            Sign => f64::from(a > 0.0) - f64::from(a < 0.0),
            Sin => a.sin(),
            Cos => a.cos(),
            Tan => a.tan(),
            Atan => a.atan(),
            Tanh => a.tanh(),
            BitAnd => (a as i64 & b as i64) as f64,
            BitOr => (a as i64 | b as i64) as f64,
            BitXor => (a as i64 ^ b as i64) as f64,
            ShiftLeft | ShiftRight if b < 0.0 => return None,
            ShiftLeft => libm::scalbn(a, b as i32),
            ShiftRight => libm::scalbn(a, -b.min(1024.0) as i32).floor(),
            Pdf(family) | Cdf(family) | Tail(family) => {
                let parameters = Some(&operands[..operands.len() - 1])
                    .filter(|parameters| family.takes_doubles(parameters))?;
                self.ln_on_doubles(family, parameters, b).exp()
            }
        })
    }

    /// The logarithm of `pdf`, `cdf` or `tail`, under valid parameters.
    #[inline]
    pub(crate) fn ln_on_doubles(self, family: Distribution, parameters: &[f64], x: f64) -> f64 {
        match self {
            Cdf(_) => family.tails(parameters, x).ln_below,
            Tail(_) => family.tails(parameters, x).ln_above,
            _ => family.ln_density(parameters, x),
        }
    }
}

fn toward_zero(x: &Rational) -> Integer {
    x.big().to_integer().into()
}

fn nearest_even(x: &Rational) -> Rational {
    let raised = x + &Rational::new(1, 2);
    let above = raised.big().floor().to_integer();
    let is_odd_tie = raised.is_whole() && above.is_odd();
    (&Integer::from(above - u8::from(is_odd_tie))).into()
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
