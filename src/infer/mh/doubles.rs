//! The sampler's arithmetic: values in doubles, weights as logarithms, and a seeded generator.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::arithmetic::{Arithmetic, Weighed};
use crate::base::{BaseType, Constant, Distribution, Operator, Result};
use crate::infer::chains::graph::{Node, Op};
use crate::infer::chains::range;

/// A number that has underflowed makes the logarithm of a weight at least this large, if it matters at all.
const EXTREME: f64 = 340.0;

pub(super) struct Doubles {
    pub rng: Xoshiro256PlusPlus,
    /// While a valid run is being sought, how much each broken observation costs.
    pub severity: Option<f64>,
}

impl Arithmetic for Doubles {
    type Value = f64;
    type Weight = f64;
    const ONE: f64 = 0.0;

    #[inline]
    fn constant(constant: &Constant) -> f64 {
        range::double(constant)
    }

    #[inline]
    fn is_zero(value: &f64, is_bool: bool) -> bool {
        *value == f64::from(is_bool)
    }

    fn position(index: &f64, length: usize) -> Option<usize> {
        (0.0..length as f64).contains(index).then_some(*index as usize)
    }

    #[inline]
    fn apply(node: &Node, operator: Operator, operands: &[f64], are_continuous: bool) -> Result<Option<f64>> {
        match are_continuous {
            true => Ok(range::apply(operator, operands, false)),
            false => range::apply_to_discrete(operator, operands, node.base == BaseType::Int),
        }
    }

    #[inline]
    fn density(node: &Node, family: Distribution, parameters: &[f64], x: &f64) -> Result<Weighed<f64>> {
        let ln_density = match node.bell {
            Some((sharpness, ln_peak)) => ln_peak - ((x - parameters[0]) * sharpness).powi(2) / 2.0,
            None if family.takes_doubles(parameters) => {
                if !x.is_subnormal() && !parameters.iter().any(|parameter| parameter.is_subnormal()) {
                    family.ln_density(parameters, *x)
                } else if let Some(ln_density) = range::ln_density_of_small(family, parameters, *x) {
                    ln_density
                } else {
                    return Ok(if matches!(node.op, Op::Sample(_)) { Weighed::Lost } else { Weighed::Zero });
                }
            }
            // A parameter that has overflowed says nothing about the program.
            None if parameters.iter().all(|own| own.is_finite()) => return Ok(Weighed::Lost),
            None => f64::NEG_INFINITY,
        };
        Ok(if ln_density.is_finite() { Weighed::Positive(ln_density) } else { Weighed::Zero })
    }

    fn score(value: &f64) -> Weighed<f64> {
        match *value {
            ..0.0 => Weighed::Lost,
            weight if weight > 0.0 && !range::is_lost(weight) => Weighed::Positive(range::ln_size(weight)),
            _ => Weighed::Zero,
        }
    }

    #[inline]
    fn rescale(ratio: &mut f64, new: &f64, old: &f64) {
        *ratio += new - old;
    }

    fn stepped(value: &f64, by: i64, is_bool: bool) -> f64 {
        if is_bool { 1.0 - value } else { value + by as f64 }
    }

    fn draw(&mut self, family: Distribution, parameters: &[f64]) -> Result<Option<f64>> {
        use Distribution::{LogNormal, Pareto, StudentT, Weibull};
        match (family, range::draw(family, parameters, &mut self.rng)?) {
            // Much of such a law's mass can lie out there, and a run that is rejected for it would be missed.
            (LogNormal | Pareto | StudentT | Weibull, Some(x)) if x.is_infinite() => {
                Err(range::out_of_range("the sampler computes in doubles, and this draws beyond their range"))
            }
            (_, drawn) => Ok(drawn),
        }
    }

    #[inline]
    fn below(&mut self, bound: usize) -> usize {
        self.rng.random_range(0..bound as u32) as usize
    }

    #[inline]
    fn accepts(&mut self, ratio: &f64, [before, after]: [usize; 2]) -> bool {
        (*ratio >= 0.0 && before >= after)
            || self.rng.random::<f64>() * (after as f64) < ratio.exp() * before as f64
    }

    #[inline]
    fn carried(family: Distribution, old: &[f64], new: &[f64], x: &f64) -> Option<f64> {
        let stretch = match (old[1], new[1]) {
            (old, new) if old == new => 1.0,
            (old, new) if old.is_normal() && new.is_normal() => family.deviation(new) / family.deviation(old),
            (old, new) => (family.deviation(2.0).log2() * (range::ln_size(new) - range::ln_size(old))).exp(),
        };
        Some(new[0] + (x - old[0]) * stretch).filter(|_| new[1] > 0.0)
    }

    fn penalty(&self, op: &Op, values: &[f64]) -> Option<f64> {
        let distance = match (op, values) {
            (Op::Observe, [a, b]) => (a - b).abs(),
            (Op::Density(family), [parameters @ .., x]) => {
                let [least, greatest] = family.support(parameters);
                least.map_or(0.0, |least| least - x).max(greatest.map_or(0.0, |greatest| x - greatest))
            }
            _ => 0.0,
        };
        self.severity
            .map(|severity| -severity * (1.0 + if distance.is_finite() { distance.max(0.0) } else { 0.0 }))
    }

    fn is_out_of_range(node: &Node, inputs: &[f64], old_weight: &f64) -> bool {
        let is_lost = |input: &f64| input.is_subnormal() || input.is_infinite();
        match node.op {
            Op::Apply(_) => inputs.iter().any(is_lost),
            Op::Sample(family) => range::has_small_parameter(family, inputs),
            Op::Score if inputs[0].is_infinite() => true,
            // A weight that underflows in one step from an ordinary one has next to no mass.
            Op::Score | Op::Density(_) => inputs.iter().any(is_lost) && old_weight.abs() > EXTREME,
            _ => false,
        }
    }
}
