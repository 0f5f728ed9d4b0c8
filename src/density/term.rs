//! Scalars that may depend on latent variables.

use crate::base::{
    BaseType, Constant, Distribution, Error, ErrorKind, Integer, Operator, Rational, Result, Scalar,
};
use crate::families::Law;
use crate::symbolic::expr::{Expr, Function, Kind, Relation};

/// A scalar in a [`Mixture`](super::Mixture): a constant, or an expression of the samples drawn so far.
///
/// Make one from a [`Constant`] or by drawing it, and compute with [`Scalar::apply`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Form);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Known(Constant),
    Open(BaseType, Expr),
}

impl From<Constant> for Term {
    fn from(constant: Constant) -> Self {
        Self(Form::Known(constant))
    }
}

impl Term {
    pub(crate) fn new(base: BaseType, expr: Expr) -> Self {
        match (expr.constant(), base) {
            (None, _) => Self(Form::Open(base, expr)),
            (Some(number), BaseType::Bool) => Constant::Bool(!number.is_zero()).into(),
            (Some(number), BaseType::Int) => Constant::Int(Integer::from(number.big().to_integer())).into(),
            (Some(number), BaseType::Real) => Constant::Real(number.clone()).into(),
        }
    }

    pub(crate) fn base_type(&self) -> BaseType {
        match &self.0 {
            Form::Known(constant) => constant.base_type(),
            Form::Open(base, _) => *base,
        }
    }

    /// Its expression, unless it is a constant.
    pub(crate) fn open(&self) -> Option<&Expr> {
        if let Form::Open(_, expr) = &self.0 { Some(expr) } else { None }
    }

    pub(crate) fn expr(&self) -> Expr {
        match &self.0 {
            Form::Known(constant) => {
                constant.number().unwrap_or_else(|| Rational::from(i64::from(constant.is_zero()))).into()
            }
            Form::Open(_, expr) => expr.clone(),
        }
    }

    /// The same type with another expression, if it has one.
    pub(crate) fn mapped(&self, change: impl FnOnce(&Expr) -> Expr) -> Self {
        self.open().map_or_else(|| self.clone(), |expr| Self::new(self.base_type(), change(expr)))
    }

    /// The bool that says whether these are valid parameters.
    pub(crate) fn are_valid(family: Distribution, parameters: &[Self]) -> Expr {
        Law::validity(family, &exprs(parameters))
    }

    /// The bool that says whether it is the zero of its type.
    pub(crate) fn is_observed(&self) -> Expr {
        if self.base_type() == BaseType::Bool { self.expr() } else { self.expr().is(Relation::Zero) }
    }
}

pub(super) fn constants(terms: &[Term]) -> Option<Vec<Constant>> {
    terms.iter().map(|term| term.constant().cloned()).collect()
}

pub(super) fn exprs(terms: &[Term]) -> Vec<Expr> {
    terms.iter().map(Term::expr).collect()
}

fn result_type(operator: Operator, operands: &[Term]) -> Result<BaseType> {
    let types: Vec<_> = operands.iter().map(Term::base_type).collect();
    let wrong = || Error::new(ErrorKind::Type, format!("`{}` gets the wrong operands", operator.symbol()));
    operator.result_type(&types).ok_or_else(wrong)
}

/// The root of a square that is multiplied out, which has a kink that no analytic expression may hide.
fn root_of_square(square: &Expr) -> Option<Expr> {
    let &latent = square.latents().last().filter(|_| matches!(square.kind(), Kind::Sum(..)))?;
    let [c, b, a] = &square.polynomial_in(&latent.into(), latent, 2)?[..] else { return None };
    let vertex = b.scaled(&(&Rational::new(1, 2) / a.constant().filter(|a| a.is_positive())?));
    let is_square = (c - a * vertex.pow(2)).expands_to_zero();
    is_square.then(|| a.sqrt() * (vertex + Expr::from(latent)).abs())
}

fn symbolic(operator: Operator, base: BaseType, operands: &[Expr]) -> Option<Expr> {
    use Operator::*;
    let (a, b) = (&operands[0], &operands[operands.len() - 1]);
    Some(match operator {
        Not => a.complement(),
        And | Multiply => a * b,
        Or => (a.complement() * b.complement()).complement(),
        Equal => (a - b).is(Relation::Zero),
        NotEqual => (a - b).is(Relation::NotZero),
        Less => (b - a).is(Relation::Positive),
        LessEqual => (b - a).is(Relation::NotNegative),
        Greater => (a - b).is(Relation::Positive),
        GreaterEqual => (a - b).is(Relation::NotNegative),
        Add => a + b,
        Subtract => a - b,
        Divide if base == BaseType::Int => a.binary(Function::Quotient, b),
        Divide => a / b,
        Remainder => a.binary(Function::Remainder, b),
        Negate => -a,
        Float => a.clone(),
        Abs => a.abs(),
        Min => -&(-a).binary(Function::Max, &-b),
        Max => a.binary(Function::Max, b),
        Exp => a.exp(),
        Log => a.log(),
        Sqrt => root_of_square(a).unwrap_or_else(|| a.sqrt()),
        Pdf(family) => Law::new(family, &operands[..operands.len() - 1]).pdf(b),
        _ => return None,
    })
}

impl Scalar for Term {
    fn constant(&self) -> Option<&Constant> {
        if let Form::Known(constant) = &self.0 { Some(constant) } else { None }
    }

    fn in_domain(operator: Operator, operands: &[Self]) -> Result<Self> {
        if let Some(known) = constants(operands) {
            return Ok(Constant::Bool(operator.is_defined(&known)).into());
        }
        result_type(operator, operands)?;
        let (last, others) = operands.split_last().expect("an operator has operands");
        let condition = match operator {
            Operator::Divide | Operator::Remainder => last.expr().is(Relation::NotZero),
            Operator::Log => last.expr().is(Relation::Positive),
            Operator::Sqrt => last.expr().is(Relation::NotNegative),
            Operator::Pdf(family) => Self::are_valid(family, others),
            _ => 1.into(),
        };
        Ok(Self::new(BaseType::Bool, condition.checked()?))
    }

    fn apply(operator: Operator, operands: &[Self]) -> Result<Self> {
        match constants(operands).map(|known| operator.apply(&known)) {
            Some(Err(error)) if error.kind() == ErrorKind::Unsupported => {}
            Some(outcome) => return outcome.map(Self::from),
            None => {}
        }
        let base = result_type(operator, operands)?;
        let no_formula = || {
            Error::new(ErrorKind::Unsupported, format!("this `{}` has no formula", operator.symbol()))
                .help("use `--engine mh`")
        };
        Ok(Self::new(base, symbolic(operator, base, &exprs(operands)).ok_or_else(no_formula)?.checked()?))
    }

    fn as_index(&self, length: usize) -> Self {
        let within = |index: &Expr| {
            let below_end = -&(-index).binary(Function::Max, &(-(length as i64)).into());
            below_end.binary(Function::Max, &(-1).into())
        };
        self.mapped(within)
    }
}
