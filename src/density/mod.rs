//! The combinators on measures with densities: discrete, continuous and mixed.
//!
//! A measure is a finite sum of [`Component`]s, each with a point whose scalars are expressions in its latents.
//! The combinators only rearrange symbols. Numbers come last, from `integrate`.

mod bells;
mod cases;
mod component;
mod constraint;
mod cumulative;
mod delta;
mod estimate;
mod floors;
mod integral;
mod integrate;
mod integrator;
mod judge;
mod mass;
mod memory;
mod mixture;
mod observe;
mod operation;
mod quadrature;
mod remarks;
mod sign;
mod term;
mod tidy;
mod vanishing;
mod weight;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

pub(crate) use component::Component;
pub use estimate::Estimate;
pub(crate) use integral::Integral;
pub(crate) use integrator::{Integrator, Method};
pub(crate) use mass::Mass;
pub(crate) use memory::Memory;
pub use mixture::Mixture;
pub(crate) use remarks::Remark;
pub use term::Term;

use crate::base::budget::Budget;
use crate::base::{BaseType, Constant, Distribution, Error, ErrorKind, Rational, Result, Scalar};
use crate::families::Law;
use crate::measure::{Measure, Point};
use crate::symbolic::expr::{Expr, Latent};
use mixture::{Demand, Part};
use remarks::Observations;

/// A constant `Binomial` or `Hypergeometric` with more trials than this is a latent, since an observation may well fix it.
const MOST_LISTED_TRIALS: i64 = 32;

/// The instance of [`Measure`] whose measures are [`Mixture`]s. It takes every distribution, and draws no random numbers.
///
/// Observing a real weighs by its density at 0:
///
/// ```
/// use fundenote::measure::{Densities, Measure, Scalar, Term, extend, observe};
/// use fundenote::{Constant, Distribution, Operator, Rational};
///
/// let real = |n: i64| Term::from(Constant::Real(n.into()));
/// let densities = Densities::default();
/// let uniform = || densities.distribution(Distribution::Uniform, &[real(0), real(2)]).unwrap();
/// let ratio_less_one = |(((), x), y): &(((), Term), Term)| {
///     let ratio = Term::apply(Operator::Divide, &[x.clone(), y.clone()]).unwrap();
///     Term::apply(Operator::Subtract, &[ratio, real(1)]).unwrap()
/// };
/// let model = extend(|_: &()| uniform()) >> extend(|_| uniform()) >> observe(ratio_less_one);
///
/// let line = model.apply(&densities, densities.dirac(()))?;
/// assert_eq!(densities.total(&line)?.exact, Some(Rational::new(1, 2)));
/// assert_eq!(densities.mean(&line, |(_, y)| y.clone())?.exact, Some(Rational::new(4, 3)));
/// # Ok::<(), fundenote::Error>(())
/// ```
///
/// A kernel of `extend` makes its measure when it is called, from one `distribution`, `weight` or `dirac`,
/// perhaps followed by `pure`. Use a new `Densities` for each evaluation.
#[derive(Debug, Default)]
pub struct Densities {
    budget: Budget,
    method: Method,
    memory: Memory,
    next_latent: Cell<u32>,
    observations: RefCell<Observations>,
}

impl Densities {
    pub(crate) fn within(budget: Budget, method: Method) -> Self {
        Self { budget, method, ..Self::default() }
    }

    /// The same, with the quadratures that another evaluation has done.
    pub(crate) fn remembering(self, memory: &Memory) -> Self {
        Self { memory: memory.shared(), ..self }
    }

    pub(crate) fn integrator(&self) -> Integrator<'_> {
        Integrator { budget: &self.budget, method: self.method, memory: &self.memory }
    }

    /// The mass of the whole space.
    pub fn total<T: Point>(&self, measure: &Mixture<T>) -> Result<Estimate> {
        Ok(self.mass(measure)?.estimate())
    }

    pub(crate) fn mass<T: Point>(&self, measure: &Mixture<T>) -> Result<Mass> {
        let masses = self
            .settled(measure.clone())?
            .into_iter()
            .map(|(_, component)| self.integrator().mass(&component));
        Ok(masses.collect::<Result<Vec<_>>>()?.iter().sum())
    }

    /// The mean of a scalar under the normalised measure. That of a bool is its probability.
    pub fn mean<T: Point>(&self, measure: &Mixture<T>, scalar: impl Fn(&T) -> Term) -> Result<Estimate> {
        let mut integrals = Vec::new();
        for (point, component) in self.settled(measure.clone())? {
            for (region, form) in component.cases(&scalar(&point).expr(), &self.budget)? {
                integrals.push(self.integrator().integrate(&region, &[form])?);
            }
        }
        let whole = Integral::sum(integrals, &self.budget);
        let mean = whole.means.into_iter().next().filter(|_| !whole.mass.is_zero());
        mean.ok_or_else(|| Error::new(ErrorKind::ZeroEvidence, "the zero measure has no mean"))
    }

    /// Whether there is any mass where a bool is true.
    pub(crate) fn reaches<T: Point>(
        &self,
        measure: &Mixture<T>,
        condition: impl Fn(&T) -> Result<Expr>,
    ) -> Result<bool> {
        for Part { point, component, .. } in &measure.parts {
            let condition = component.simplified(&condition(point)?);
            let regions = if condition.is_zero() {
                Vec::new()
            } else {
                component.copy().restricted(&condition, &self.budget)?
            };
            for region in regions {
                if region.has_mass(&self.budget)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Each point with its component, once the demands on it are met.
    pub(crate) fn settled<T: Point>(&self, measure: Mixture<T>) -> Result<Vec<(T, Component)>> {
        let mut settled = Vec::with_capacity(measure.parts.len());
        for Part { point, component, demands } in measure.parts {
            let regions = self.meet(component, &demands)?;
            settled.extend(std::iter::repeat_n(point, regions.len()).zip(regions));
        }
        Ok(settled)
    }

    fn meet(&self, component: Component, demands: &[Demand]) -> Result<Vec<Component>> {
        self.budget.spend(24)?;
        demands.iter().try_fold(vec![component], |regions, demand| {
            let met = regions.into_iter().map(|region| demand.met_by(region, &self.budget));
            Ok(met.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
        })
    }

    fn fresh_latent(&self, base: BaseType) -> Latent {
        Latent {
            number: self.next_latent.replace(self.next_latent.get() + 1),
            is_integer: base == BaseType::Int,
        }
    }
}

impl Measure for Densities {
    type On<T: Point> = Mixture<T>;
    type Scalar = Term;

    fn dirac<T: Point>(&self, point: T) -> Mixture<T> {
        Mixture::demanding([(point, Vec::new())])
    }

    fn distribution(&self, family: Distribution, parameters: &[Term]) -> Result<Mixture<Term>> {
        let types: Vec<_> = parameters.iter().map(Term::base_type).collect();
        let known = term::constants(parameters).filter(|known| match (family, &known[..]) {
            (Distribution::Binomial, [Constant::Int(trials), _]) => *trials <= MOST_LISTED_TRIALS.into(),
            (Distribution::Hypergeometric, [_, Constant::Int(successes), Constant::Int(draws)]) => {
                *successes.min(draws) <= MOST_LISTED_TRIALS.into()
            }
            _ => family.has_finite_support(),
        });
        if let Some(known) = known {
            let masses = family.masses(&known, self.budget.points())?.into_iter();
            return Ok(Mixture::demanding(
                masses.map(|(value, mass)| (value.into(), vec![Demand::Scale(mass)])),
            ));
        }
        if !family.accepts(&types) {
            return Ok(Mixture::demanding([]));
        }
        let (parameters, base) = (term::exprs(parameters), family.result_type());
        let is_valid = Demand::Hold(Law::validity(family, &parameters));
        Ok(match Law::new(family, &parameters) {
            Law::Finite(masses) => {
                Mixture::demanding(masses.into_iter().zip(0..).map(|(mass, k)| {
                    (Term::new(base, k.into()), vec![is_valid.clone(), Demand::Weigh(mass)])
                }))
            }
            law => {
                let latent = self.fresh_latent(base);
                Mixture::demanding([(
                    Term::new(base, latent.into()),
                    vec![is_valid, Demand::Draw(latent, law)],
                )])
            }
        })
    }

    fn weight(&self, mass: &Term) -> Result<Mixture<()>> {
        if mass.base_type() == BaseType::Bool {
            return Err(Error::new(ErrorKind::Type, "a weight must be a number"));
        }
        Ok(Mixture::demanding([((), vec![Demand::Weigh(mass.expr())])]))
    }

    fn pure<T: Point, U: Point>(
        &self,
        measure: Mixture<T>,
        function: impl Fn(T) -> Result<U>,
    ) -> Result<Mixture<U>> {
        self.budget.spend(measure.parts.len() as u64)?;
        let moved =
            |Part { point, component, demands }| Ok(Part { point: function(point)?, component, demands });
        Ok(Mixture {
            parts: measure.parts.into_iter().map(moved).collect::<Result<_>>()?,
            upkeep: measure.upkeep,
        })
    }

    fn choose<T: Point, U: Point>(
        &self,
        measure: Mixture<T>,
        key: impl Fn(&T) -> Term,
        branch: impl Fn(&Constant, Mixture<T>) -> Result<Mixture<U>>,
    ) -> Result<Mixture<U>> {
        let upkeep = measure.upkeep;
        let mut classes: BTreeMap<Constant, Vec<_>> = BTreeMap::new();
        for (point, component) in self.settled(measure)? {
            let key = key(&point);
            let regions = component.classes(&key.expr(), &self.budget)?;
            for (point, (region, value)) in std::iter::repeat_n(point, regions.len()).zip(regions) {
                let class =
                    Term::new(key.base_type(), value).constant().cloned().expect("a class is a constant");
                classes.entry(class).or_default().push((point, region));
            }
        }
        let (mut parts, mut arms) = (Vec::new(), Vec::new());
        for (class, members) in classes {
            let input = Mixture::of(members.len(), members, upkeep);
            let (result, counts) = self.counting_observations(|| branch(&class, input))?;
            arms.push((counts, parts.len()..parts.len() + result.parts.len()));
            parts.extend(result.parts);
            self.budget.hold(parts.len())?;
        }
        self.join_observations(arms, |range| parts[range].iter().map(|part| &part.component))?;
        Ok(Mixture { parts, upkeep })
    }

    fn extend<T: Point, U: Point>(
        &self,
        measure: Mixture<T>,
        kernel: impl Fn(&T) -> Result<Mixture<U>>,
    ) -> Result<Mixture<(T, U)>> {
        let (upkeep, first) = (measure.upkeep, self.next_latent.get());
        let (mut joint, mut next) = (Vec::new(), first);
        for (point, component) in self.settled(measure)? {
            // Every component calls its new latent the same, so that those which come to agree can be merged.
            self.next_latent.set(first);
            let draws = kernel(&point)?.parts;
            next = next.max(self.next_latent.get());
            if !draws.iter().all(|draw| draw.is_fresh(first)) {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    "a kernel must make a new primitive measure each time",
                )
                .help("call `distribution` inside the kernel, and use one `extend` for each draw"));
            }
            let copies = std::iter::repeat_n(point, draws.len()).zip(component.copies(draws.len()));
            for ((point, component), draw) in copies.zip(draws) {
                let regions = self.meet(component, &draw.demands)?;
                joint.extend(std::iter::repeat_n((point, draw.point), regions.len()).zip(regions));
                self.budget.hold(joint.len())?;
            }
        }
        self.next_latent.set(next);
        Ok(Mixture::of(upkeep.parts, joint, upkeep))
    }

    fn observe<T: Point>(
        &self,
        measure: Mixture<T>,
        indicator: impl Fn(&T) -> Result<Term>,
    ) -> Result<Mixture<T>> {
        self.observe_by(measure, indicator, &Component::roots)
    }

    fn tidy<T: Point>(
        &self,
        measure: Mixture<T>,
        map_scalars: impl Fn(&T, &mut dyn FnMut(&Term) -> Term) -> T,
    ) -> Result<Mixture<T>> {
        self.tidy_if_due(measure, &map_scalars)
    }
}

impl<T: Point> FromIterator<(T, Rational)> for Mixture<T> {
    /// # Panics
    /// If a mass is negative.
    fn from_iter<I: IntoIterator<Item = (T, Rational)>>(masses: I) -> Self {
        let weighed = |(point, mass): (T, Rational)| {
            assert!(!mass.is_negative(), "a mass must not be negative");
            (point, vec![Demand::Scale(mass)])
        };
        Self::demanding(masses.into_iter().filter(|(_, mass)| !mass.is_zero()).map(weighed))
    }
}
