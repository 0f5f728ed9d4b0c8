//! A sample becomes a finite variable or a latent.
//!
//! Each exists in every run. Where its arm is not taken nothing reads it, and it gets some other law of mass 1.

use smallvec::SmallVec;

use super::effect::Effect;
use super::parts::{Latent, Prior};
use super::state::{Lowering, Values};
use super::table::{Scope, Table, too_wide, union};
use crate::base::{BaseType, Distribution, Error, ErrorKind, Operator, Result, limits};
use crate::infer::chains::graph::{Id, Node, Op};
use crate::infer::nuts::term::{Form, Term};
use crate::numeric::incomplete::Tails;

type Parameters<'s> = SmallVec<[Term<'s>; 2]>;

/// Whether they give a law of mass 1 at every point.
fn are_proper(family: Distribution, parameters: &[Term]) -> bool {
    let mut effect = Effect::none();
    parameters.iter().all(|parameter| parameter.facts().is_total)
        && effect.need_valid(family, parameters)
        && effect.needs.is_empty()
}

/// A usual size for a law that has no formula for its mean, if its parameters are known.
fn middle_size(family: Distribution, parameters: &[Term]) -> Option<f64> {
    let known: Vec<_> = parameters.iter().map(|parameter| parameter.constant()).collect::<Option<_>>()?;
    Some(family.quantile(&known, Tails::in_ratio(1.0, 1.0))).filter(|median| median.abs() > 1e-100)
}

impl<'s> Lowering<'s, '_> {
    pub(super) fn sample(&mut self, id: Id, family: Distribution) -> Result<Values<'s>> {
        let node = self.graph.node(id);
        let inputs: Vec<_> =
            self.graph.inputs(node).iter().map(|input| &self.values[*input as usize]).collect();
        let scope = union(inputs.iter().map(|input| &input.scope));
        let parameters = self.parts.space.tabulate(scope, inputs.len(), |space| {
            Ok(inputs.iter().map(|input| *space.at(input)).collect())
        })?;
        match node.base {
            BaseType::Real => self.continuous(id, family, &parameters),
            _ => self.finite(node, family, &parameters),
        }
    }

    fn finite(
        &mut self,
        node: &Node,
        family: Distribution,
        parameters: &Table<Option<Parameters<'s>>>,
    ) -> Result<Values<'s>> {
        let greatest = |cell: &Parameters| family.support(cell)[1].map(|end| end.facts().range[1]);
        let greatest = parameters
            .cells
            .iter()
            .flatten()
            .try_fold(0.0, |most: f64, cell| Some(most.max(greatest(cell)?)));
        let Some(greatest) = greatest else {
            let message = format!(
                "`nuts` sums out discrete samples, and `{}` has infinitely many outcomes",
                family.name()
            );
            return Err(Error::new(ErrorKind::Unsupported, message).help("use `--engine mh`"));
        };
        if greatest >= limits::TABLE_CELLS as f64 {
            return Err(too_wide());
        }
        let space = &mut self.parts.space;
        let scope: Scope = [space.add(greatest as usize + 1)][..].into();
        let states =
            space.tabulate(scope.clone(), 1, |space| Ok(Term::Constant(space.states[scope[0]] as f64)))?;
        let reads = 4 * self.graph.inputs(node).len();
        let effects = space.tabulate(union([&scope, &parameters.scope]), reads, |space| {
            let density =
                |parameters: &Parameters<'s>| Effect::density(family, parameters, *space.at(&states));
            Ok(space.at(parameters).as_ref().map_or_else(Effect::none, density))
        })?;
        self.record(effects, node.arm, &states.map(|state| state.is_zero().ln()))?;
        Ok(states.map(|state| Some(*state)))
    }

    /// Whether it is a Gaussian about 0 of which only the size is read.
    fn is_folded(&self, id: Id, family: Distribution, parameters: &[Term]) -> bool {
        let readers = self.graph.dependents(self.graph.node(id));
        family.is_gaussian()
            && parameters[0] == Term::ZERO
            && readers.iter().all(|reader| self.graph.node(*reader).op == Op::Apply(Operator::Abs))
            && !self.is_result[id as usize]
    }

    fn latent(&mut self, support: [Option<Term<'s>>; 2], prior: Prior<'s>) -> Term<'s> {
        let end = |side: usize, far: f64| support[side].map_or(far, |end| end.facts().range[side]);
        let range = [end(0, f64::NEG_INFINITY), end(1, f64::INFINITY)];
        let term = self.store.leaf(Form::Latent(self.parts.latents.len()), range);
        self.parts.latents.push(Latent { term, bounds: support.map(|end| end.into_iter().collect()), prior });
        term
    }

    fn continuous(
        &mut self,
        id: Id,
        family: Distribution,
        parameters: &Table<Option<Parameters<'s>>>,
    ) -> Result<Values<'s>> {
        let is_proper =
            |cell: &Option<Parameters>| cell.as_ref().is_some_and(|cell| are_proper(family, cell));
        let arm = self.graph.node(id).arm.filter(|_| !parameters.cells.iter().all(is_proper));
        if let (None, Some(Some(parameters))) = (arm, parameters.only()) {
            return self.unconditional(id, family, parameters);
        }
        // The member whose support starts at 0 or whose mean is 0, and whose other parameters are 1.
        let mut standard = vec![Term::ONE; family.parameters().len()];
        if family.is_gaussian() || family == Distribution::Uniform {
            standard[0] = Term::ZERO;
        }
        let x = self.latent(family.support(&standard), Prior::Other { size: 1.0 });
        let effects = parameters.map(|cell| {
            let mut effect = Effect::none();
            match cell.as_ref().filter(|cell| effect.need_valid(family, cell)) {
                Some(ends) if family == Distribution::Uniform => {
                    effect.value = Some(ends[0] + (ends[1] - ends[0]) * x)
                }
                Some(parameters) if family == Distribution::Pareto => {
                    effect.weigh(family, &[parameters[0], Term::ONE], x);
                    effect.value = Some(parameters[1] * x);
                }
                Some(parameters) => {
                    effect.weigh(family, parameters, x);
                    effect.value = Some(x);
                }
                None => {
                    effect = Effect {
                        value: Some(x),
                        needs: effect.needs,
                        may_lose_mass: effect.may_lose_mass,
                        ..Effect::density(family, &standard, x)
                    }
                }
            }
            effect
        });
        let values = effects.map(|effect| effect.value).shrunk();
        self.record(effects, arm, &Table::single(Effect::density(family, &standard, x).whole_weight()))?;
        Ok(values)
    }

    fn unconditional(&mut self, id: Id, family: Distribution, parameters: &[Term<'s>]) -> Result<Values<'s>> {
        let (mut support, mut effect) = (family.support(parameters), Effect::none());
        if effect.need_valid(family, parameters) {
            if self.is_folded(id, family, parameters) {
                support[0] = Some(Term::ZERO);
            }
            let size = family
                .mean(parameters)
                .map_or_else(|| middle_size(family, parameters), Term::constant)
                .map(f64::abs)
                .filter(|size| size.is_normal());
            let x = self.latent(support, Prior::Other { size: size.unwrap_or(1.0) });
            // Its coordinate keeps it within the support, so only the domain is left to need.
            let domain = effect.needs.clone();
            effect.weigh(family, parameters, x);
            (effect.value, effect.needs) = (Some(x), domain);
            if let (Some(bell), Some(latent)) =
                (effect.bell.filter(|_| family.is_gaussian()), self.parts.latents.last_mut())
            {
                latent.prior = Prior::Gaussian { mean: parameters[0], precision: bell.precision };
            }
        }
        let values = Table::single(effect.value);
        self.record(Table::single(effect), None, &Table::single(Term::ZERO))?;
        Ok(values)
    }
}
