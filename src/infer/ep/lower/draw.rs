//! Samples and likelihoods.

use indexmap::IndexSet;
use smallvec::SmallVec;

use super::super::family::{Family, Natural, Var};
use super::super::model::{Factor, Outcome, Table, Trials};
use super::form::{Form, Power, Real};
use super::rounding::{in_range, ln_density};
use super::survey::RESULT_USES;
use super::{Lowering, unsupported};
use crate::base::Distribution::{self, *};
use crate::base::{BaseType, Constant, Numbered, Operator, Rational, Result, limits};
use crate::graph::syntax::Node;
use crate::infer::diagnosis::Ending;
use crate::numeric::special::LN_ROOT_TAU;
use crate::numeric::stirling::{ln_beta, ln_factorial, ln_ways};

/// A belief holds a shape less 1, in which a smaller shape than this would lose its digits.
const LEAST_SHAPE: f64 = 1e-10;

type Parameters = SmallVec<[Form; 2]>;

/// The mass or density at a known point as a factor of one Beta or Gamma parameter: that variable, what is added to
/// its natural parameters, and the logarithm of a constant.
pub(in crate::infer::ep) fn conjugate(
    family: Distribution,
    parameters: &[Form],
    x: f64,
) -> Option<(Var, Natural, f64)> {
    let trials = |chance: &Form, wins: f64, losses: f64, ln_constant: f64| {
        let (variable, is_flipped) = chance.as_chance()?;
        let is_possible = wins >= 0.0 && losses >= 0.0;
        let added = if !is_possible {
            [0.0; 2]
        } else if is_flipped {
            [losses, wins]
        } else {
            [wins, losses]
        };
        Some((variable, added, if is_possible { ln_constant } else { f64::NEG_INFINITY }))
    };
    // rateᵖᵒʷᵉʳ · exp(-rate · amount)
    let rated = |rate: Option<Power>, power: f64, amount: f64, ln_constant: f64| {
        let Power { variable, scale, .. } = rate.filter(|rate| rate.exponent == 1.0)?;
        Some(if x >= 0.0 {
            (variable, [power, scale * amount], ln_constant + power * scale.ln())
        } else {
            (variable, [0.0; 2], f64::NEG_INFINITY)
        })
    };
    let gamma = |shape: f64, rate| {
        rated(rate, shape, x, if shape == 1.0 { 0.0 } else { (shape - 1.0) * x.ln() - libm::lgamma(shape) })
    };
    match (family, parameters) {
        (Bernoulli, [chance]) => trials(chance, x, 1.0 - x, 0.0),
        (Binomial, [count, chance]) => {
            let count = count.number()?;
            trials(chance, x, count - x, ln_ways(x, count - x))
        }
        (Geometric, [chance]) => trials(chance, 1.0, x, 0.0),
        (NegativeBinomial, [successes, chance]) => {
            let r = successes.number()?;
            trials(chance, r, x, -ln_beta(r, x + 1.0) - (r + x).ln())
        }
        (Poisson, [rate]) => rated(rate.as_power(), x, 1.0, -ln_factorial(x)),
        (Exponential, [rate]) => gamma(1.0, rate.as_power()),
        (GammaFromShapeAndRate, [shape, rate]) => {
            gamma(shape.number().filter(|own| *own > 0.0)?, rate.as_power())
        }
        (Gamma, [shape, scale]) => {
            gamma(shape.number().filter(|own| *own > 0.0)?, scale.as_power().map(|own| own.to(-1.0)))
        }
        _ => None,
    }
}

/// The family and the natural parameters of a Beta or a Gamma with known parameters.
fn member(family: Distribution, parameters: &[Form]) -> Option<(Family, Natural)> {
    let numbers: Vec<_> = parameters.iter().map(Form::number).collect::<Option<_>>()?;
    match family {
        Beta | Gamma | GammaFromShapeAndRate if numbers[0] < LEAST_SHAPE => None,
        Beta if numbers[1] < LEAST_SHAPE => None,
        Beta => Some((Family::Beta, [numbers[0] - 1.0, numbers[1] - 1.0])),
        Gamma | GammaFromShapeAndRate | Exponential => {
            let (shape, rate) = family.shape_and_rate(&numbers);
            Some((Family::Gamma, [shape - 1.0, rate]))
        }
        _ => None,
    }
}

fn no_message(family: Distribution) -> crate::base::Error {
    unsupported(&format!("`{}` with these parameters", family.name()))
}

impl Lowering<'_> {
    pub(super) fn sample(&mut self, node: Node, family: Distribution, parameters: Parameters) -> Result<()> {
        let mut parameters =
            parameters.into_iter().map(|own| self.settled(own)).collect::<Result<Parameters>>()?;
        if let Some(pin) = self.survey.pins.get(&node).cloned() {
            self.likelihood(family, parameters, Form::Known(pin.value.clone()))?;
            self.note_observed(&pin, Some(true))?;
            return self.keep(node, Form::Known(pin.value));
        }
        let form = if family.has_finite_support() && parameters.iter().all(Form::is_discrete) {
            self.finite_draw(family, &parameters)?
        } else if matches!(family, Poisson | Geometric) {
            parameters = parameters.into_iter().map(|own| self.shared(own)).collect::<Result<_>>()?;
            self.round_known(&parameters)?;
            let is_result = self.depth == 0 && self.survey.uses[node.index()] == RESULT_USES;
            match &parameters[0] {
                known @ Form::Known(_) if !self.is_valid(family, std::slice::from_ref(known))? => {
                    Form::Known(0.into())
                }
                Form::Known(_) if is_result || self.survey.uses[node.index()] == 0 => {
                    Form::Predicted(family, parameters.into_vec())
                }
                _ if is_result && conjugate(family, &parameters, 0.0).is_some() => {
                    Form::Predicted(family, parameters.into_vec())
                }
                _ => return Err(unsupported("an unobserved count of infinite range")),
            }
        } else {
            self.by_cases(parameters, &mut |lowering, parameters| lowering.draw(family, parameters))?
        };
        self.keep(node, form)
    }

    /// Whether the parameters that are known are valid. If not, the mass is lost here.
    fn is_valid(&mut self, family: Distribution, parameters: &[Form]) -> Result<bool> {
        let stand_in = |(form, (_, base)): (&Form, &(&str, BaseType))| match form {
            Form::Known(known) => known.clone(),
            _ if *base == BaseType::Int => 1.into(),
            _ => Rational::ONE.into(),
        };
        let constants: SmallVec<[_; 2]> = parameters.iter().zip(family.parameters()).map(stand_in).collect();
        let is_unknown_bound = family == Uniform && parameters.iter().any(|own| own.number().is_none());
        match Ending::of_sample(family, &constants).filter(|_| !is_unknown_bound && family != Categorical) {
            Some(lost) => self.weigh(&[], |_| Ok(Err(lost.clone()))).map(|()| false),
            None => Ok(true),
        }
    }

    /// `pdf` loses the mass where its parameters are invalid, even if nothing uses it.
    pub(super) fn density(&mut self, family: Distribution, operands: Parameters) -> Result<Form> {
        let (point, parameters) = operands.split_last().expect("a density has a point");
        let checked = if family.is_gaussian() { &parameters[1..] } else { parameters };
        let is_sure = |own: &Form| {
            own.number().is_some()
                || own.as_chance().is_some()
                || (own.as_power().is_some()
                    && !matches!(family, Bernoulli | Binomial | Geometric | NegativeBinomial))
        };
        if checked.iter().all(is_sure)
            && family != Categorical
            && (family != Uniform || checked.iter().all(Form::is_discrete))
        {
            return Ok(if self.is_valid(family, parameters)? {
                Form::Density(family, operands.into_vec())
            } else {
                Form::Known(Constant::zero(BaseType::Real))
            });
        }
        if !checked.iter().all(|own| own.is_discrete() || is_sure(own)) {
            return Err(no_message(family));
        }
        let mut shared = parameters
            .iter()
            .chain([point])
            .map(|own| self.shared(own.clone()))
            .collect::<Result<Vec<_>>>()?;
        let discrete = |own: &Form| {
            if own.is_discrete() { own.clone() } else { Form::Known(Rational::ONE.into()) }
        };
        let tested: Vec<_> = shared[..parameters.len()]
            .iter()
            .enumerate()
            .map(|(at, own)| {
                if family.is_gaussian() && at == 0 {
                    discrete(&Form::Real(0.0.into()))
                } else {
                    discrete(own)
                }
            })
            .collect();
        self.function(&tested, true.into(), |own| {
            Ok(Ending::of_sample(family, own).map_or(Ok(true.into()), Err))
        })?;
        Ok(Form::Density(family, std::mem::take(&mut shared)))
    }

    /// The variance of a Gaussian: a number, or else a power of a Gamma variable.
    fn spread(&self, family: Distribution, parameter: &Form) -> Result<(f64, Option<Power>)> {
        let exponent = match family {
            Gaussian => 1,
            Normal => 2,
            _ => -1,
        };
        match (parameter.number(), parameter.as_power()) {
            (Some(known), _) => Ok((in_range(known.powi(exponent))?, None)),
            (_, Some(power)) => {
                let variance = power.to(exponent.into());
                in_range(variance.scale).map(|_| (0.0, Some(variance)))
            }
            _ => Err(unsupported("a Gaussian whose spread is neither known nor from a Gamma sample")),
        }
    }

    /// No parameter is finite.
    fn draw(&mut self, family: Distribution, mut parameters: Parameters) -> Result<Form> {
        if !self.is_valid(family, &parameters)? {
            return Ok(Form::Known(Constant::zero(family.result_type())));
        }
        self.round_known(&parameters)?;
        if family.is_gaussian() {
            let (noise, spread) = self.spread(family, &parameters[1])?;
            let mut real = self.real(parameters.swap_remove(0))?;
            real.base.noise += noise;
            return Ok(Form::Real(if spread.is_some() { self.gaussian_for(real, spread)? } else { real }));
        }
        let known = match (family, &parameters[..]) {
            (Uniform, [Form::Known(low), Form::Known(high)]) => {
                let width = self.double(&Operator::Subtract.apply(&[high.clone(), low.clone()])?)?;
                Some(((Family::Beta, [0.0; 2]), low.to_f64(), width))
            }
            _ => member(family, &parameters).map(|own| (own, 0.0, 1.0)),
        };
        if let Some(((own, natural), low, width)) = known {
            let variable = self.variable(own)?;
            self.add_prior(variable, &natural, -own.ln_total(&natural));
            return Ok(Form::Real(Real::from(variable).scaled(width).shifted(low)));
        }
        let outcomes: Vec<Constant> = match (family, parameters[0].number()) {
            (Bernoulli, _) => vec![false.into(), true.into()],
            (Binomial, Some(count)) => (0..self.count_outcomes(count + 1.0)?).map(Constant::index).collect(),
            _ => return Err(no_message(family)),
        };
        let updates: Option<Vec<_>> =
            outcomes.iter().map(|own| conjugate(family, &parameters, own.to_f64())).collect();
        let (updates, outcome) =
            (updates.ok_or_else(|| no_message(family))?, self.finite_variable(outcomes)?);
        let (chance, updates) =
            (updates[0].0, updates.into_iter().map(|(_, added, ln_constant)| (ln_constant, added)).collect());
        self.add_factor(Factor::Trials(Trials { outcome: outcome.variables[0], chance, updates }))?;
        Ok(Form::Finite(outcome))
    }

    /// Takes room in the tables. One variable with very many states is costly in every sweep, and counts for more.
    fn count_outcomes(&mut self, count: f64) -> Result<usize> {
        let count = count.min(limits::MESSAGE_CELLS as f64 + 1.0) as usize;
        self.count_cells(count.saturating_mul(if count > limits::SUPPORT { 100 } else { 1 })).map(|()| count)
    }

    fn finite_draw(&mut self, family: Distribution, parameters: &[Form]) -> Result<Form> {
        let (grid, mut values, mut table) = (self.grid(parameters)?, IndexSet::new(), Table::default());
        grid.for_each(|states, known| {
            if let Some(lost) = Ending::of_sample(family, known) {
                self.lose(&mut table, &[states, &[0]].concat(), lost);
                return Ok(());
            }
            let doubles: SmallVec<[_; 2]> = known.iter().map(Constant::to_f64).collect();
            let count =
                self.count_outcomes(family.support(&doubles)[1].map_or(f64::INFINITY, |last| last + 1.0))?;
            // The mass of each outcome on its own would add up the weights again.
            let ln_total = (family == Categorical)
                .then(|| known.iter().filter_map(Constant::number).sum::<Rational>().ln());
            for outcome in 0..count {
                let value =
                    if family == Bernoulli { Constant::Bool(outcome == 1) } else { Constant::index(outcome) };
                let ln_mass = match ln_total {
                    Some(ln_total) => {
                        known[outcome].number().map_or(f64::NAN, |weight| weight.ln() - ln_total)
                    }
                    None => ln_density(family, known, &value)?,
                };
                if ln_mass > f64::NEG_INFINITY {
                    table.states.extend(states.iter().copied().chain([values.insert_full(value).0 as u32]));
                    table.ln_weights.push(ln_mass);
                }
            }
            Ok(())
        })?;
        values.extend(values.is_empty().then(|| Constant::zero(family.result_type())));
        let head = self.finite_variable(values.into_iter().collect())?;
        table.variables = [&grid.variables[..], &head.variables].concat();
        self.add_table(table).map(|()| Form::Finite(head))
    }

    /// Multiplies by a mass or a density.
    pub(super) fn likelihood(
        &mut self,
        family: Distribution,
        mut operands: Parameters,
        point: Form,
    ) -> Result<()> {
        operands.push(point);
        if operands.iter().all(Form::is_discrete) {
            return self.weigh(&operands, |known| {
                let (point, parameters) = known.split_last().expect("a density has a point");
                Ending::of_operator(Operator::Pdf(family), known)
                    .map_or_else(|| ln_density(family, parameters, point).map(Ok), |lost| Ok(Err(lost)))
            });
        }
        let mut weigh = |lowering: &mut Self, mut parameters: Parameters| {
            let point = parameters.pop().expect("a density has a point");
            lowering.continuous_likelihood(family, parameters, point).map(|()| Form::Known(true.into()))
        };
        self.by_cases(operands, &mut weigh).map(drop)
    }

    /// No operand is finite.
    fn continuous_likelihood(
        &mut self,
        family: Distribution,
        mut parameters: Parameters,
        point: Form,
    ) -> Result<()> {
        if !self.is_valid(family, &parameters)? {
            return Ok(());
        }
        self.round_known(parameters.iter().chain([&point]))?;
        if family.is_gaussian() {
            let (noise, spread) = self.spread(family, &parameters[1])?;
            let (mean, point) = (self.real(parameters.swap_remove(0))?, self.real(point)?);
            let mut distance = self.sum(mean, point.scaled(-1.0))?;
            if let Some((known, Power { variable, scale, .. })) =
                distance.as_constant().zip(spread.filter(|own| own.exponent == -1.0))
            {
                self.add_prior(
                    variable,
                    &[0.5, known * known / scale / 2.0],
                    -scale.ln() / 2.0 - LN_ROOT_TAU,
                );
                return Ok(());
            }
            distance.base.noise += noise;
            return self.emit(distance, spread, Outcome::Zero);
        }
        let of_point = || {
            let (Form::Real(real), (own, natural)) = (&point, member(family, &parameters)?) else {
                return None;
            };
            Some((real.plain().filter(|variable| variable.family == own)?, natural, -own.ln_total(&natural)))
        };
        let found = point.number().and_then(|x| conjugate(family, &parameters, x)).or_else(of_point);
        let (variable, added, ln_constant) =
            found.filter(|own| own.2 < f64::INFINITY).ok_or_else(|| no_message(family))?;
        self.add_prior(variable, &added, ln_constant);
        Ok(())
    }
}
