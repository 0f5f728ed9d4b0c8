//! Weighted runs of a program in Imp, in doubles. It shares nothing with the measures that have densities.
//!
//! Where an observed real is affine in a draw that has steered nothing yet, that draw is set to the root, and the
//! run starts again with the draw's density over the slope as a weight.

use rand::Rng;
use smallvec::SmallVec;

use crate::base::{BaseType, Constant, Distribution, ErrorKind, Numbered, Operator};
use crate::imp::Program;
use crate::imp::syntax::{Command, Loc, Statement};

/// The relative error of a root that is worth a second step.
const MOST_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A set of draws, by their order in the run.
type Draws = u64;

#[derive(Clone, Default)]
pub(super) struct Number {
    /// Kept while it is known, since doubles would misjudge `0.1 + 0.2 = 0.3`.
    pub exact: Option<Constant>,
    pub value: f64,
    /// The continuous draws that it depends on, and its slope in those in which it is affine.
    sources: Draws,
    slopes: SmallVec<[(usize, f64); 2]>,
}

impl From<Constant> for Number {
    fn from(constant: Constant) -> Self {
        Self { value: constant.to_f64(), exact: Some(constant), ..Self::default() }
    }
}

impl Number {
    /// Its slope in a draw, which is 0 if it does not depend on it, and `None` if it is not affine in it.
    fn slope(&self, draw: usize) -> Option<f64> {
        if self.sources >> draw & 1 == 0 {
            Some(0.0)
        } else {
            self.slopes.iter().find(|(source, _)| *source == draw).map(|(_, slope)| *slope)
        }
    }
}

enum Stop {
    /// The run has weight 0.
    Lost,
    Restart,
    OutOfReach,
}

/// An observation of a real, with the draw that is set to its root.
struct Solved {
    draw: usize,
    slope: f64,
    /// Whether it has had a second step. A root that is reached from far off loses digits on the first.
    is_polished: bool,
}

pub(super) struct Sampler<'a, R> {
    program: &'a Program,
    rng: R,
    pub values: Vec<Number>,
    /// Each draw of this run, and whether an observation set it.
    draws: Vec<(f64, bool)>,
    next_draw: usize,
    /// The draws that have steered the run.
    spent: Draws,
    solved: Vec<Solved>,
    next_observation: usize,
    weight: f64,
    /// Whether doubles were too coarse or too short in range for some step of the last run.
    pub is_blurred: bool,
    /// How far from 0 rounding left an observed real of the last run.
    pub residual: f64,
}

/// Whether a sum in doubles keeps fewer than three digits of its smaller term.
fn absorbs(a: f64, b: f64) -> bool {
    let (small, large) = (a.abs().min(b.abs()), a.abs().max(b.abs()));
    small > 0.0 && small < 1e3 * f64::EPSILON * large
}

/// Whether much of a density's mass lies nearer to an end of its support than draws of other laws ever come.
fn has_spike(family: Distribution, parameters: &[f64]) -> bool {
    let shapes = match family {
        Distribution::Beta => 2,
        Distribution::Gamma | Distribution::GammaFromShapeAndRate | Distribution::Weibull => 1,
        _ => 0,
    };
    parameters.iter().take(shapes).any(|shape| *shape < 0.1)
}

/// Whether a result that cannot be 0 or infinite has become so.
fn leaves_range(operator: Operator, operands: &[f64], value: f64) -> bool {
    use Distribution::{Gaussian, GaussianFromMeanAndPrecision, Normal};
    let is_never_zero = match operator {
        Operator::Exp | Operator::Pdf(Gaussian | Normal | GaussianFromMeanAndPrecision) => true,
        Operator::Multiply | Operator::Divide | Operator::Power | Operator::Pown => {
            operands.iter().all(|operand| *operand != 0.0)
        }
        _ => false,
    };
    !value.is_finite() || is_never_zero && !value.is_normal()
}

impl<'a, R: Rng> Sampler<'a, R> {
    pub fn new(program: &'a Program, rng: R) -> Self {
        let (values, draws, solved) =
            (vec![Number::default(); program.interface.types.len()], Vec::new(), Vec::new());
        Self {
            program,
            rng,
            values,
            draws,
            next_draw: 0,
            spent: 0,
            solved,
            next_observation: 0,
            weight: 1.0,
            is_blurred: false,
            residual: 0.0,
        }
    }

    /// The weight of one run from the inputs in `values`, or `None` if the program is beyond this method.
    pub fn run(&mut self) -> Option<f64> {
        self.draws.clear();
        self.solved.clear();
        loop {
            (self.next_draw, self.next_observation, self.spent, self.weight) = (0, 0, 0, 1.0);
            (self.is_blurred, self.residual) = (false, 0.0);
            match self.block(&self.program.body) {
                Ok(()) => return Some(self.weight).filter(|weight| weight.is_finite()),
                Err(Stop::Lost) => return Some(0.0),
                Err(Stop::Restart) => {}
                Err(Stop::OutOfReach) => return None,
            }
        }
    }

    /// The value of a location that decides what happens next.
    fn steering(&mut self, location: Loc) -> f64 {
        self.spent |= self.values[location.index()].sources;
        self.values[location.index()].value
    }

    fn block(&mut self, body: &[Statement]) -> Result<(), Stop> {
        for Statement { command, .. } in body {
            let base = |location: &Loc| self.program.interface.types[location.index()];
            let (target, number) = match command {
                Command::Constant(target, constant) => (target, constant.clone().into()),
                Command::Copy(target, source) => (target, self.values[source.index()].clone()),
                Command::Apply(target, operator, operands) => {
                    (target, self.apply(*operator, operands, base(target))?)
                }
                Command::Select(target, index, options) => {
                    let chosen = Some(self.steering(*index))
                        .filter(|index| *index >= 0.0)
                        .and_then(|k| options.get(k as usize));
                    (target, self.values[chosen.ok_or(Stop::Lost)?.index()].clone())
                }
                Command::Sample(target, family, parameters) => (target, self.sample(*family, parameters)?),
                Command::If(condition, branches) => {
                    let taken = usize::from(self.steering(*condition) == 0.0);
                    self.block(&branches[taken].body)?;
                    continue;
                }
                // A weight of 0 does not end the run, since a later observation may set a draw that it depends on.
                Command::Score(weight) => {
                    self.weight *= self.values[weight.index()].value.max(0.0);
                    continue;
                }
                Command::Observe(subject) => {
                    self.observe(*subject, base(subject))?;
                    continue;
                }
            };
            self.values[target.index()] = number;
        }
        Ok(())
    }

    fn sample(&mut self, family: Distribution, parameters: &[Loc]) -> Result<Number, Stop> {
        if let (Distribution::Uniform, [low, high]) = (family, parameters) {
            let (low, high) = (&self.values[low.index()], &self.values[high.index()]);
            self.is_blurred |= low.value == high.value && low.exact != high.exact;
        }
        let parameters: SmallVec<[f64; 2]> =
            parameters.iter().map(|location| self.steering(*location)).collect();
        let draw = self.next_draw;
        if !family.takes_doubles(&parameters) {
            return Err(Stop::Lost);
        }
        if draw == self.draws.len() {
            self.draws.push((family.draw(&parameters, &mut self.rng), false));
        }
        let (value, is_set) = self.draws[draw];
        self.next_draw += 1;
        let ln_density = || family.ln_density(&parameters, value);
        if is_set {
            let density = ln_density().exp();
            self.is_blurred |= ln_density().is_finite() && !density.is_normal();
            self.is_blurred |= has_spike(family, &parameters);
            self.weight *= density;
        } else if family.result_type() == BaseType::Real {
            // Either the draw has underflowed, or one double stands for much of the law's mass.
            self.is_blurred |= !value.is_normal() || ln_density().exp() * value.abs() * f64::EPSILON > 1e-4;
        }
        Ok(match family.result_type() {
            _ if value.is_nan() || draw >= Draws::BITS as usize => return Err(Stop::OutOfReach),
            BaseType::Bool => Constant::Bool(value == 1.0).into(),
            BaseType::Int => Constant::from(value as i64).into(),
            BaseType::Real => {
                Number { exact: None, value, sources: 1 << draw, slopes: smallvec::smallvec![(draw, 1.0)] }
            }
        })
    }

    fn apply(&mut self, operator: Operator, operands: &[Loc], base: BaseType) -> Result<Number, Stop> {
        let numbers: SmallVec<[&Number; 2]> =
            operands.iter().map(|location| &self.values[location.index()]).collect();
        if let (Operator::Add | Operator::Subtract, [a, b]) = (operator, &numbers[..]) {
            self.is_blurred |= absorbs(a.value, b.value);
        }
        let known: Option<SmallVec<[Constant; 2]>> =
            numbers.iter().map(|number| number.exact.clone()).collect();
        match known.filter(|_| operator.family().is_none()).map(|known| operator.apply(&known)) {
            Some(Ok(result)) => return Ok(result.into()),
            Some(Err(error)) if error.kind() == ErrorKind::Undefined => return Err(Stop::Lost),
            _ => {}
        }
        let (a, b) = (numbers[0], numbers[numbers.len() - 1]);
        let sources = numbers.iter().fold(0, |all, number| all | number.sources);
        self.spent |= match operator {
            Operator::Log | Operator::Sqrt | Operator::Power => sources,
            Operator::Pdf(_) | Operator::Cdf(_) | Operator::Tail(_) => {
                numbers[..numbers.len() - 1].iter().fold(0, |all, number| all | number.sources)
            }
            _ => 0,
        };
        let doubles: SmallVec<[f64; 2]> = numbers.iter().map(|number| number.value).collect();
        let value = operator.on_doubles(&doubles, base == BaseType::Int).ok_or(Stop::Lost)?;
        self.is_blurred |= base == BaseType::Real && leaves_range(operator, &doubles, value);
        self.is_blurred |= matches!(operator, Operator::Pdf(family) if has_spike(family, &doubles));
        let slope = |draw: usize| {
            let (p, q) = (a.slope(draw)?, b.slope(draw)?);
            Some(match operator {
                Operator::Add => p + q,
                Operator::Subtract => p - q,
                Operator::Negate => -p,
                Operator::Float => p,
                Operator::Multiply if a.sources >> draw & b.sources >> draw & 1 == 0 => {
                    p * b.value + q * a.value
                }
                Operator::Divide if b.sources >> draw & 1 == 0 => p / b.value,
                _ => return None,
            })
        };
        let slopes = (0..self.next_draw)
            .filter(|draw| sources >> draw & 1 == 1)
            .filter_map(|draw| Some((draw, slope(draw)?)));
        Ok(Number { exact: None, value, sources, slopes: slopes.collect() })
    }

    fn observe(&mut self, subject: Loc, base: BaseType) -> Result<(), Stop> {
        let number = &self.values[subject.index()];
        if base != BaseType::Real || number.sources == 0 {
            self.weight *= f64::from(number.value == f64::from(base == BaseType::Bool));
        } else if let Some(solved) = self.solved.get_mut(self.next_observation) {
            let (root, step) = (&mut self.draws[solved.draw].0, number.value / solved.slope);
            if !solved.is_polished && step.abs() > MOST_ROUNDING * root.abs() {
                (*root, solved.is_polished) = (*root - step, true);
                return Err(Stop::Restart);
            }
            self.residual = self.residual.max(number.value.abs());
            self.weight /= solved.slope.abs();
            self.spent |= number.sources;
            self.next_observation += 1;
        } else {
            let free = number
                .slopes
                .iter()
                .rev()
                .find(|(draw, slope)| self.spent >> draw & 1 == 0 && slope.abs() > 1e-9);
            let &(draw, slope) = free.ok_or(Stop::OutOfReach)?;
            self.draws[draw] = (self.draws[draw].0 - number.value / slope, true);
            self.solved.push(Solved { draw, slope, is_polished: false });
            return Err(Stop::Restart);
        }
        Ok(())
    }
}
