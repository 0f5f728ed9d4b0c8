//! Drawing from a distribution, and its masses. Those that the prelude defines come from their own formulas here.

use super::interpreter::Interpreter;
use super::object::{Family, Object};
use super::operator::on_constants;
use super::stop::{Flow, ill_typed, require};
use crate::base::{BaseType, Constant, Distribution, Operator, Rational};

/// A distribution with its parameters.
enum Law {
    Primitive(Distribution, Vec<Constant>),
    /// Even on the ints from the first to the last.
    Between(Rational, Rational),
    /// The trials, and the probability of each kind.
    Multinomial(usize, Vec<Rational>),
}

fn whole(count: usize) -> Rational {
    Rational::new(count as i64, 1)
}

impl Law {
    fn of(object: &Object) -> Flow<Self> {
        let (family, parameters) = match object {
            Object::Law(family, parameters) => (Some(*family), parameters),
            // Where a distribution is needed, a family's name wins over a constructor's.
            Object::Case(case, Some(parameters)) => (Family::named(case.name()), parameters),
            _ => return Err(ill_typed("a distribution")),
        };
        Ok(match (family.ok_or_else(|| ill_typed("a distribution"))?, &**parameters) {
            (Family::Multinomial, _) => {
                let (trials, weights) = parameters.sides()?;
                let weights = weights.items()?.map(|weight| weight.fraction()).collect::<Flow<Vec<_>>>()?;
                let total: Rational = weights.iter().sum();
                require(total.is_positive() && !weights.iter().any(Rational::is_negative))?;
                Self::Multinomial(trials.natural()?, weights.iter().map(|weight| weight / &total).collect())
            }
            (Family::Scalar(Distribution::DiscreteUniform), Object::Pair(ends)) => {
                let (first, last) = (ends.0.fraction()?, ends.1.fraction()?);
                require(first <= last)?;
                Self::Between(first, last)
            }
            (Family::Scalar(family @ Distribution::Categorical), weights) => {
                let weights = weights.items()?.map(|weight| weight.at(BaseType::Real));
                Self::Primitive(family, weights.collect::<Flow<_>>()?)
            }
            (Family::Scalar(family), _) => {
                let given = parameters.components(family.parameters().len())?;
                let typed = given.iter().zip(family.parameters()).map(|(given, (_, base))| given.at(*base));
                Self::Primitive(family, typed.collect::<Flow<_>>()?)
            }
        })
    }
}

/// `n! ∏ pᵢ^kᵢ / kᵢ!`, a trial at a time.
fn multinomial_mass(counts: &[usize], probabilities: &[Rational]) -> Rational {
    let trials =
        counts.iter().zip(probabilities).flat_map(|(&count, p)| (1..=count).map(move |k| p / &whole(k)));
    trials.zip(1..).fold(Rational::ONE, |mass, (factor, trial)| &mass * &(&factor * &whole(trial)))
}

impl<'a> Interpreter<'a> {
    pub(super) fn sample(&mut self, law: &Object<'a>) -> Flow<Object<'a>> {
        match Law::of(law)? {
            Law::Primitive(family, parameters) => {
                let mut outcomes = family.masses(&parameters, self.budget.points())?;
                self.budget.spend(outcomes.len() as u64)?;
                let (outcome, mass) = outcomes.swap_remove(self.choose(outcomes.len())?);
                self.score(&mass).map(|()| Object::Scalar(outcome))
            }
            Law::Between(first, last) => {
                let int = |x: Rational| on_constants(Operator::Int, &[x.into()]).map(Object::Scalar);
                let steps = self.choose_evenly(int(&last - &first)?.natural()? + 1)?;
                int(&first + &whole(steps))
            }
            Law::Multinomial(trials, probabilities) => {
                self.budget.spend(trials as u64)?;
                let (mut counts, mut left) = (Vec::new(), trials);
                for _ in 1..probabilities.len() {
                    let count = self.choose(left + 1)?;
                    counts.push(count);
                    left -= count;
                }
                counts.push(left);
                self.score(&multinomial_mass(&counts, &probabilities))?;
                Ok(Object::array(counts.into_iter().map(Object::count)))
            }
        }
    }

    pub(super) fn pdf(&self, law: &Object<'a>, point: &Object<'a>) -> Flow<Rational> {
        Ok(match Law::of(law)? {
            Law::Primitive(family, parameters) => at_point(Operator::Pdf, family, parameters, point)?,
            Law::Between(first, last) if (&first..=&last).contains(&&point.fraction()?) => {
                &Rational::ONE / &(&(&last - &first) + &Rational::ONE)
            }
            Law::Between(..) => Rational::ZERO,
            Law::Multinomial(trials, probabilities) => {
                require(point.length()? == probabilities.len())?;
                self.budget.spend(trials as u64)?;
                let counts = point.items()?.map(|count| count.position()).collect::<Flow<Vec<_>>>()?;
                match counts.into_iter().map(usize::try_from).collect::<Result<Vec<_>, _>>() {
                    Ok(counts) if counts.iter().sum::<usize>() == trials => {
                        multinomial_mass(&counts, &probabilities)
                    }
                    _ => Rational::ZERO,
                }
            }
        })
    }

    pub(super) fn cdf(&self, law: &Object<'a>, point: &Object<'a>) -> Flow<Rational> {
        match Law::of(law)? {
            Law::Primitive(family, parameters) => at_point(Operator::Cdf, family, parameters, point),
            Law::Between(first, last) => {
                let up_to = |end: &Rational| &(end - &first) + &Rational::ONE;
                Ok((&up_to(&point.fraction()?) / &up_to(&last)).clamp(Rational::ZERO, Rational::ONE))
            }
            Law::Multinomial(..) => Err(ill_typed("a distribution of scalars")),
        }
    }
}

fn at_point(
    operator: fn(Distribution) -> Operator,
    family: Distribution,
    mut operands: Vec<Constant>,
    point: &Object,
) -> Flow<Rational> {
    operands.push(point.at(family.result_type())?);
    Object::Scalar(on_constants(operator(family), &operands)?).fraction()
}
