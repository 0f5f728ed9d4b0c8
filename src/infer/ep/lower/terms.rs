//! Sums of finite values remember their terms, so that `a + (b - a)` is `b`.
//!
//! A long sum is cut into tables, each of which would take a term that comes twice for two independent ones.

use std::rc::Rc;

use super::Lowering;
use super::blur::is_comparison;
use super::form::{Form, Terms};
use crate::base::{BaseType, Constant, Operator, Rational, Result};

/// A longer sum counts as a single term.
const MOST_TERMS: usize = 8;

fn one(base: BaseType) -> Constant {
    if base == BaseType::Int { 1.into() } else { Rational::ONE.into() }
}

fn calculated(operator: Operator, a: &Constant, b: &Constant) -> Option<Constant> {
    operator.apply(&[a.clone(), b.clone()]).ok()
}

impl Terms {
    /// `None` unless it is a discrete number.
    fn of(form: &Form) -> Option<Self> {
        let terms = match form {
            Form::Known(known) => Self { constant: known.clone(), multiples: Vec::new() },
            Form::Finite(table) => table.terms.clone().unwrap_or_else(|| {
                let base = table.values[0].base_type();
                Self { constant: Constant::zero(base), multiples: vec![(one(base), table.clone())] }
            }),
            _ => return None,
        };
        (terms.constant.base_type() != BaseType::Bool).then_some(terms)
    }

    fn scaled(self, factor: &Constant) -> Option<Self> {
        let times = |x: &Constant| calculated(Operator::Multiply, x, factor);
        let multiples = self.multiples.iter().map(|(x, table)| Some((times(x)?, table.clone())));
        Some(Self { constant: times(&self.constant)?, multiples: multiples.collect::<Option<_>>()? })
    }

    /// The sum or the difference, and whether a term was in both.
    fn combined(mut self, operator: Operator, other: Self) -> Option<(Self, bool)> {
        let (zero, mut has_repeat) = (Constant::zero(self.constant.base_type()), false);
        self.constant = calculated(operator, &self.constant, &other.constant)?;
        for (factor, table) in other.multiples {
            match self.multiples.iter_mut().find(|(_, known)| Rc::ptr_eq(known, &table)) {
                Some((known, _)) => (*known, has_repeat) = (calculated(operator, known, &factor)?, true),
                None => self.multiples.push((calculated(operator, &zero, &factor)?, table)),
            }
        }
        self.multiples.retain(|(factor, _)| !factor.is_zero());
        Some((self, has_repeat))
    }

    /// Those of an operation's result, or of the difference of the two sides of a comparison.
    fn of_operation(operator: Operator, operands: &[Form]) -> Option<(Self, bool)> {
        use Operator::*;
        match (operator, operands) {
            (_, [Form::Known(_), Form::Known(_)] | [Form::Known(_)]) => None,
            (Multiply, [Form::Known(factor), sum] | [sum, Form::Known(factor)]) => {
                Some((Self::of(sum)?.scaled(factor)?, false))
            }
            (Negate, [sum]) => {
                let terms = Self::of(sum)?;
                Self::of(&Form::Known(Constant::zero(terms.constant.base_type())))?.combined(Subtract, terms)
            }
            (Add, [a, b]) => Self::of(a)?.combined(Add, Self::of(b)?),
            (_, [a, b]) if operator == Subtract || is_comparison(operator) => {
                Self::of(a)?.combined(Subtract, Self::of(b)?)
            }
            _ => None,
        }
    }
}

impl Lowering<'_> {
    fn added_up(&mut self, terms: &Terms) -> Result<Form> {
        let base = terms.constant.base_type();
        terms.multiples.iter().try_fold(Form::Known(terms.constant.clone()), |sum, (factor, table)| {
            let operands = [Form::Known(factor.clone()), Form::Finite(table.clone())];
            let multiple = self.tabulate(Operator::Multiply, &operands, base)?;
            self.tabulate(Operator::Add, &[sum, multiple], base)
        })
    }

    /// [`Self::tabulate`], with like terms gathered first.
    pub(super) fn tabulate_gathered(
        &mut self,
        operator: Operator,
        operands: &[Form],
        base: BaseType,
    ) -> Result<Form> {
        let Some((terms, has_repeat)) = Terms::of_operation(operator, operands) else {
            return self.tabulate(operator, operands, base);
        };
        let mut form =
            if has_repeat { self.added_up(&terms)? } else { self.tabulate(operator, operands, base)? };
        if is_comparison(operator) {
            let zero = Form::Known(Constant::zero(terms.constant.base_type()));
            return if has_repeat { self.tabulate(operator, &[form, zero], base) } else { Ok(form) };
        }
        if let Form::Finite(table) = &mut form
            && terms.multiples.len() <= MOST_TERMS
        {
            Rc::make_mut(table).terms = Some(terms);
        }
        Ok(form)
    }
}
