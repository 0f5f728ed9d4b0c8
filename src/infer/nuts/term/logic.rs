//! Bools as terms that are 0 or 1. The rules keep a conjunction of inequalities recognisable, and a hinge continuous.

use super::form::Form;
use super::function::Function::Step;
use super::store::Term;

/// The terms of a difference between two branches that are looked at.
const MOST_TERMS: usize = 16;

impl Term<'_> {
    pub fn is_positive(self) -> Self {
        let facts = self.facts();
        match facts.range {
            [low, _] if low > 0.0 || (low == 0.0 && !facts.may_rest) => Self::ONE,
            [_, high] if high <= 0.0 => Self::ZERO,
            _ => self.call(Step),
        }
    }

    pub fn not(self) -> Self {
        Self::ONE - self
    }

    pub fn is_not_negative(self) -> Self {
        (-self).is_positive().not()
    }

    pub fn is_zero(self) -> Self {
        let (offset, factor, inner) = self.peeled();
        if let (Self::Node(store, _), Some(Form::Choice(parts))) = (inner, inner.form()) {
            // A chain of `elif`s that gives a category is 0 in one of its branches.
            let [condition, then, otherwise] = parts.map(|id| store.term(id));
            if then.constant().or(otherwise.constant()).is_some() {
                return match [then, otherwise].map(|branch| (branch * factor + offset).is_zero()) {
                    [then, Self::Constant(0.0)] => condition * then,
                    [Self::Constant(0.0), otherwise] => condition.not() * otherwise,
                    [then, otherwise] => condition.choose(then, otherwise),
                };
            }
        }
        if self.facts().may_rest { self.abs().is_positive().not() } else { Self::ZERO }
    }

    /// Itself over a margin, if each of its terms has that for a factor.
    fn slope_in(self, margin: Self) -> Option<Self> {
        let sign = |term: Self| [1.0, -1.0].into_iter().find(|sign| term == margin * *sign);
        let slope = |(term, coefficient): (Self, f64)| {
            let [a, b] = term.factors()?;
            sign(a)
                .map(|sign| (b, sign * coefficient))
                .or_else(|| sign(b).map(|sign| (a, sign * coefficient)))
        };
        sign(self).map(Self::Constant).or_else(|| {
            let (_, terms) = self.flattened(MOST_TERMS).filter(|(offset, _)| *offset == 0.0)?;
            Some(Self::combination(0.0, terms.into_iter().map(slope).collect::<Option<Vec<_>>>()?))
        })
    }

    /// The choice, if its branches meet where the condition changes.
    fn hinge(self, then: Self, otherwise: Self) -> Option<Self> {
        let margin = self.operand_of(Step).filter(|_| then.facts().is_total && otherwise.facts().is_total)?;
        Some(otherwise + (then - otherwise).slope_in(margin)? * margin.max(Self::ZERO))
    }

    /// It is a bool.
    pub fn choose(self, then: Self, otherwise: Self) -> Self {
        match self {
            Self::Constant(0.0) => otherwise,
            Self::Node(..) if then == Self::NEVER => self.not().ln() + otherwise,
            Self::Node(..) if otherwise == Self::NEVER => self.ln() + then,
            Self::Node(store, id) if then != otherwise => self
                .hinge(then, otherwise)
                .unwrap_or_else(|| store.node(Form::Choice([id, store.id(then), store.id(otherwise)]))),
            _ => then,
        }
    }
}
