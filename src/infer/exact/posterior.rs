//! The posterior of a result's components: jointly while that has few enough rows, and else one by one.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::arithmetic::doubles::Wide;
use super::context::{Context, Technique};
use super::joint::{self, Combinations};
use super::mass::Mass;
use super::reduce::Question;
use super::solve::{Numbers, solve};
use super::tables::{Readout, Tables};
use crate::base::{Error, ErrorKind, Rational, Result, Type, Value, stack};
use crate::fun::naming::Component;
use crate::infer::Engine;
use crate::infer::answer::{Accuracy, Answer, Marginal, Number, Row, Shares};
use crate::measure::Finite;

fn add<K: Ord>(masses: &mut BTreeMap<K, Mass>, key: K, mass: &Mass) {
    masses.entry(key).and_modify(|sum| *sum = sum.plus(mass)).or_insert_with(|| mass.clone());
}

pub(crate) struct Posterior {
    /// The evidence times `denominator`.
    total: Mass,
    denominator: Rational,
    /// A bound on the relative error of each mass, unless they are exact.
    error: Option<f64>,
    joint: Option<BTreeMap<Vec<Value>, Mass>>,
    /// Each up to a factor of its own.
    marginals: Vec<BTreeMap<Value, Mass>>,
}

/// Puts a result together from its components.
pub(crate) type Assemble<'a> = dyn Fn(&mut dyn Iterator<Item = Value>) -> Value + 'a;

fn value(readout: &Readout, state: u32) -> Result<Value> {
    readout.values[state as usize].clone().ok_or_else(|| {
        Error::new(ErrorKind::Undefined, "a tag in the result names no value of its type")
            .help("a tag is a constructor's position from 0, and the pattern must lay out that constructor's payload")
    })
}

impl Posterior {
    /// With the evidence from masses that add up to it, of which there is at least one, and nothing else yet.
    fn new(masses: impl Iterator<Item = Mass>, denominator: Rational, error: f64, components: usize) -> Self {
        let counted = masses
            .map(|mass| (mass, 1.0))
            .reduce(|(total, count), (mass, _)| (total.plus(&mass), count + 1.0));
        let (total, count) = counted.expect("the evidence is not zero");
        let error = matches!(total, Mass::Rounded(_)).then_some(error + (count + 2.0) * f64::EPSILON);
        Self { total, denominator, error, joint: None, marginals: vec![BTreeMap::new(); components] }
    }
}

/// `None` for zero evidence.
pub(crate) fn of(
    tables: &Tables,
    readouts: &[Readout],
    numbers: Numbers,
    most_rows: usize,
    context: &Context,
) -> Result<Option<Posterior>> {
    let mut variables: Vec<_> = readouts.iter().map(|readout| readout.variable).collect();
    variables.sort_unstable();
    variables.dedup();
    let position =
        |readout: &Readout| variables.binary_search(&readout.variable).expect("it was just listed");
    let found = match variables.len() {
        // One variable's table is its marginal, and takes one pass.
        ..=1 => joint::find(tables, &variables, numbers, usize::MAX, context)?,
        _ if most_rows == 0 => None,
        _ => joint::find(tables, &variables, numbers, most_rows, context).map_err(|error| {
            match error.kind() {
                ErrorKind::Limit => {
                    let otherwise = error.note.help.clone().unwrap_or_default();
                    error.help(format!(
                        "try `--marginals`, which leaves out the joint posterior, or {otherwise}"
                    ))
                }
                _ => error,
            }
        })?,
    };
    match found {
        Some(found) if found.rows.is_empty() => Ok(None),
        Some(Combinations { rows, denominator, error }) => {
            let mut posterior =
                Posterior::new(rows.iter().map(|(_, mass)| mass.clone()), denominator, error, readouts.len());
            let mut joint = BTreeMap::new();
            for (states, mass) in &rows {
                let values = readouts
                    .iter()
                    .map(|readout| value(readout, states[position(readout)]))
                    .collect::<Result<Vec<_>>>()?;
                posterior
                    .marginals
                    .iter_mut()
                    .zip(&values)
                    .for_each(|(masses, value)| add(masses, value.clone(), mass));
                add(&mut joint, values, mass);
            }
            posterior.joint = (joint.len() <= most_rows).then_some(joint);
            Ok(Some(posterior))
        }
        None => {
            context.chooses(Technique::TwoPasses, true);
            let weights: Vec<_> = tables.weights.iter().collect();
            let question =
                Question { tables, weights: &weights, asked: &variables, reach: usize::MAX, extra: None };
            let Some(solution) = solve(&question, false, numbers, context)? else { return Ok(None) };
            let mut posterior = Posterior::new(
                [Mass::at(&solution.root, 0)].into_iter(),
                solution.denominator.clone(),
                solution.error,
                readouts.len(),
            );
            for (readout, masses) in readouts.iter().zip(&mut posterior.marginals) {
                let (states, cells) = (
                    &solution.states[position(readout)].0,
                    solution.marginals[position(readout)].as_ref().unwrap_or(&solution.root),
                );
                for (cell, state) in states.iter().enumerate().filter(|(cell, _)| cells.is_positive(*cell)) {
                    add(masses, value(readout, *state)?, &Mass::at(cells, cell));
                }
            }
            Ok(Some(posterior))
        }
    }
}

impl Posterior {
    fn shares(&self, masses: impl Iterator<Item = (Value, Mass)>) -> Shares {
        let masses: Vec<_> = masses.collect();
        let Some(error) = self.error else {
            return Shares::Exact(
                masses
                    .into_iter()
                    .filter_map(
                        |(value, mass)| if let Mass::Exact(mass) = mass { Some((value, mass)) } else { None },
                    )
                    .collect(),
            );
        };
        let total = masses.iter().fold(Wide::ZERO, |total, (_, mass)| total.plus(mass.wide()));
        let error = 2.0 * error / (1.0 - error) + (masses.len() + 1) as f64 * f64::EPSILON;
        Shares::Rounded(
            masses.into_iter().map(|(value, mass)| (value, mass.wide().over(total).to_f64())).collect(),
            error,
        )
    }

    fn joint_rows(&self, assemble: &Assemble) -> Option<impl Iterator<Item = (Value, Mass)>> {
        Some(
            self.joint
                .as_ref()?
                .iter()
                .map(|(parts, mass)| (assemble(&mut parts.iter().cloned()), mass.clone())),
        )
    }

    /// The unnormalised measure, if the joint was found and is exact.
    pub fn joint_measure(&self, assemble: &Assemble) -> Option<Finite<Value>> {
        let unnormalised = |(value, mass)| match mass {
            Mass::Exact(mass) => Some((value, &mass / &self.denominator)),
            Mass::Rounded(_) => None,
        };
        self.joint_rows(assemble)?.map(unnormalised).collect()
    }

    pub fn answer(&self, ty: Type, components: Vec<Component>, assemble: &Assemble) -> Answer {
        let (evidence, log_evidence) = match &self.total {
            Mass::Exact(total) => {
                let evidence = total / &self.denominator;
                (evidence.clone().into(), evidence.ln())
            }
            Mass::Rounded(total) => (Number::rounded(total.to_f64(), self.error.unwrap_or(0.0)), total.ln()),
        };
        let marginal = |(component, masses): (Component, &BTreeMap<Value, Mass>)| {
            Marginal::new(component, self.shares(masses.clone().into_iter()))
        };
        let is_long =
            matches!(&self.total, Mass::Exact(total) if total.bits() as usize * components.len() > 1 << 17);
        let marginals: Vec<_> = match is_long {
            true => stack::on_all_cores(|| {
                components.into_par_iter().zip(&self.marginals).map(marginal).collect()
            }),
            false => components.into_iter().zip(&self.marginals).map(marginal).collect(),
        };
        // A result that is one scalar or sum has its marginal for a posterior, and each long gcd is worth saving.
        let posterior: Option<Vec<Row>> = match &marginals[..] {
            [only] if only.ty == ty => only.masses.clone().filter(|_| self.joint.is_some()),
            _ => self.joint_rows(assemble).map(|rows| self.shares(rows).rows()),
        };
        let accuracy = if self.error.is_some() { Accuracy::Numeric } else { Accuracy::Exact };
        let log_evidence_error =
            self.error.map(|error| error / (1.0 - error) + 2.0 * f64::EPSILON * log_evidence.abs());
        Answer {
            engine: Engine::Exact,
            accuracy,
            evidence: Some(evidence),
            log_evidence: Some(log_evidence),
            log_evidence_error,
            posterior,
            marginals,
            warnings: Vec::new(),
            ty,
            sweeps: None,
            check: None,
            draws: None,
            names_states: false,
        }
    }
}
