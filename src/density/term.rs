//! Scalars that may depend on latent variables.

use super::operation;
use crate::base::{
    BaseType, Constant, Distribution, Error, ErrorKind, Integer, Operator, Rational, Result, Scalar,
};
use crate::families::Law;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Function, Relation};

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

    /// Holds the result of an operator on constants in its domain.
    pub(crate) fn enclose(operator: Operator, operands: &[Constant]) -> Result<Interval> {
        let operands: Vec<Self> = operands.iter().cloned().map(Self::from).collect();
        Ok(Self::apply(operator, &operands)?.expr().enclosure())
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

impl Scalar for Term {
    fn constant(&self) -> Option<&Constant> {
        if let Form::Known(constant) = &self.0 { Some(constant) } else { None }
    }

    fn in_domain(operator: Operator, operands: &[Self]) -> Result<Self> {
        if let Some(known) = constants(operands) {
            return Ok(Constant::Bool(operator.is_defined(&known)).into());
        }
        result_type(operator, operands)?;
        Ok(Self::new(BaseType::Bool, operation::domain(operator, &exprs(operands)).checked()?))
    }

    fn apply(operator: Operator, operands: &[Self]) -> Result<Self> {
        match constants(operands).map(|known| operator.apply(&known)) {
            Some(Err(error)) if error.kind() == ErrorKind::Unsupported => {}
            Some(outcome) => return outcome.map(Self::from),
            None => {}
        }
        let base = result_type(operator, operands)?;
        Ok(Self::new(base, operation::result(operator, base, &exprs(operands))?.checked()?))
    }

    fn as_index(&self, length: usize) -> Self {
        let within = |index: &Expr| {
            let below_end = -&(-index).binary(Function::Max, &(-(length as i64)).into());
            below_end.binary(Function::Max, &(-1).into())
        };
        self.mapped(within)
    }
}
