//! The posterior of a result's components: jointly while that has few enough rows, and else one by one.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::arithmetic::doubles::Wide;
use super::reduce::Question;
use super::solve::{Masses, Numbers, Solution, solve};
use super::tables::{Factor, Row as TableRow, Scope, Tables, Var};
use super::{Context, Readout, Technique};
use crate::base::{Error, ErrorKind, Rational, Result, Type, Value, stack};
use crate::fun::naming::Component;
use crate::infer::Engine;
use crate::infer::answer::{Accuracy, Answer, Marginal, Number, Row, Shares};
use crate::measure::Finite;

/// A mass as the engine computed it. Exact ones are whole numbers.
#[derive(Clone)]
enum Mass {
    Exact(Rational),
    Rounded(Wide),
}

impl Mass {
    fn at(masses: &Masses, cell: usize) -> Self {
        match masses {
            Masses::Exact(cells) => Self::Exact(cells[cell].clone()),
            Masses::Rounded(cells) => Self::Rounded(cells[cell]),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => Self::Exact(a + b),
            _ => Self::Rounded(self.wide().plus(other.wide())),
        }
    }

    fn wide(&self) -> Wide {
        match self {
            Self::Exact(mass) => mass.into(),
            Self::Rounded(mass) => *mass,
        }
    }
}

fn add<K: Ord>(masses: &mut BTreeMap<K, Mass>, key: K, mass: &Mass) {
    masses.entry(key).and_modify(|sum| *sum = sum.plus(mass)).or_insert_with(|| mass.clone());
}

pub(crate) struct Posterior {
    /// The evidence times `denominator`.
    total: Mass,
    denominator: Rational,
    /// A bound on the relative error of each mass, unless they are exact.
    pub error: Option<f64>,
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

/// The positive combinations of some variables' states, and the solution that has a cell for each.
struct Stage {
    combinations: Vec<(Vec<u32>, usize)>,
    solution: Solution,
}

/// Extends the known combinations of the first variables by the next few. The known ones are the states of one
/// extra variable, so a result of many parts that has few values never needs a table over all its parts.
fn extend(
    tables: &Tables,
    variables: &[Var],
    known: &[Vec<u32>],
    next: &[Var],
    numbers: Numbers,
    context: &Context,
) -> Result<Option<Stage>> {
    let (extra, mut own, mut links) = (tables.sizes.len(), std::borrow::Cow::Borrowed(tables), Vec::new());
    for (position, variable) in variables.iter().enumerate().take(known[0].len()) {
        let mut rows = BTreeMap::new();
        let mut certain = |state: u32| {
            *rows
                .entry(state)
                .or_insert_with(|| own.to_mut().add_row(TableRow::exact([(state, Rational::ONE)])))
        };
        let rows = known.iter().map(|states| certain(states[position])).collect();
        links.push(Factor { parents: Scope::from_slice(&[extra]), child: Some(*variable), rows });
    }
    let (weights, asked): (Vec<_>, Vec<_>) =
        (tables.weights.iter().chain(&links).collect(), next.iter().copied().chain([extra]).collect());
    let question = Question {
        tables: &own,
        weights: &weights,
        asked: &asked,
        reach: usize::MAX,
        extra: Some(known.len()),
    };
    Ok(solve(&question, true, numbers, context)?.map(|solution| {
        let combination = |cell: usize| {
            let added = (0..next.len()).map(|position| solution.state(position, cell));
            (known[solution.state(next.len(), cell) as usize].iter().copied().chain(added).collect(), cell)
        };
        Stage { combinations: solution.support().map(combination).collect(), solution }
    }))
}

enum Joint {
    Zero,
    TooManyRows,
    Found(Box<Stage>),
}

fn joint(
    tables: &Tables,
    variables: &[Var],
    numbers: Numbers,
    most_rows: usize,
    context: &Context,
) -> Result<Joint> {
    let mut known = vec![Vec::new()];
    loop {
        // Enough variables to pass the limit if all their combinations occur.
        let (rest, mut cells, mut count) = (&variables[known[0].len()..], known.len(), 0);
        while count < rest.len() && cells <= most_rows {
            (cells, count) = (cells.saturating_mul(tables.sizes[rest[count]]), count + 1);
        }
        if rest.len() > 1 && context.chooses(Technique::StagedJoint, count < rest.len()) {
            count = count.min(rest.len() - 1).min(if context.forced.is_empty() { usize::MAX } else { 2 });
        }
        let (next, is_last) = (&rest[..count], count == rest.len());
        let is_sure_to_fit = tables.cells(next).saturating_mul(known.len()) <= most_rows;
        let Some(stage) = extend(
            tables,
            variables,
            &known,
            next,
            if is_last && is_sure_to_fit { numbers } else { Numbers::Doubles },
            context,
        )?
        else {
            return Ok(Joint::Zero);
        };
        match is_last {
            _ if stage.combinations.len() > most_rows => return Ok(Joint::TooManyRows),
            true if is_sure_to_fit || numbers == Numbers::Doubles => {
                return Ok(Joint::Found(Box::new(stage)));
            }
            true => {
                return Ok(extend(tables, variables, &known, next, numbers, context)?
                    .map_or(Joint::Zero, |stage| Joint::Found(Box::new(stage))));
            }
            false => known = stage.combinations.into_iter().map(|(states, _)| states).collect(),
        }
    }
}

impl Posterior {
    fn new(solution: &Solution, components: usize) -> Self {
        let mut cells = solution.support().map(|cell| Mass::at(&solution.root, cell));
        let first = cells.next().expect("a solution is not zero");
        let (total, count) =
            cells.fold((first, 1.0), |(total, count), mass| (total.plus(&mass), count + 1.0));
        let error = matches!(total, Mass::Rounded(_)).then_some(solution.error + count * f64::EPSILON);
        Self {
            total,
            denominator: solution.denominator.clone(),
            error,
            joint: None,
            marginals: vec![BTreeMap::new(); components],
        }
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
        ..=1 => extend(tables, &variables, &[Vec::new()], &variables, numbers, context)?
            .map_or(Joint::Zero, |stage| Joint::Found(Box::new(stage))),
        _ if most_rows == 0 => Joint::TooManyRows,
        _ => joint(tables, &variables, numbers, most_rows, context).map_err(|error| match error.kind() {
            ErrorKind::Limit if numbers != Numbers::Doubles => {
                error.help("try `--marginals`, which leaves out the joint posterior, or `--float`")
            }
            ErrorKind::Limit => {
                error.help("try `--marginals`, which leaves out the joint posterior, or a smaller model")
            }
            _ => error,
        })?,
    };
    match found {
        Joint::Zero => Ok(None),
        Joint::Found(stage) => {
            let (mut posterior, mut rows) =
                (Posterior::new(&stage.solution, readouts.len()), BTreeMap::new());
            for (states, cell) in &stage.combinations {
                let mass = Mass::at(&stage.solution.root, *cell);
                let values = readouts
                    .iter()
                    .map(|readout| value(readout, states[position(readout)]))
                    .collect::<Result<Vec<_>>>()?;
                posterior
                    .marginals
                    .iter_mut()
                    .zip(&values)
                    .for_each(|(masses, value)| add(masses, value.clone(), &mass));
                add(&mut rows, values, &mass);
            }
            posterior.joint = (rows.len() <= most_rows).then_some(rows);
            Ok(Some(posterior))
        }
        Joint::TooManyRows => {
            context.chooses(Technique::TwoPasses, true);
            let weights: Vec<_> = tables.weights.iter().collect();
            let question =
                Question { tables, weights: &weights, asked: &variables, reach: usize::MAX, extra: None };
            let Some(solution) = solve(&question, false, numbers, context)? else { return Ok(None) };
            let mut posterior = Posterior::new(&solution, readouts.len());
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
        let error = 2.0 * error + (masses.len() + 1) as f64 * f64::EPSILON;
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

    /// The unnormalised measure, if the joint was found. Rounded masses are taken at face value.
    pub fn joint_measure(&self, assemble: &Assemble) -> Option<Finite<Value>> {
        let unnormalised = |mass| match mass {
            Mass::Exact(mass) => &mass / &self.denominator,
            Mass::Rounded(mass) => mass.to_rational(),
        };
        Some(self.joint_rows(assemble)?.map(|(value, mass)| (value, unnormalised(mass))).collect())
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
        let (evidence, log_evidence) = (Some(evidence), Some(log_evidence));
        Answer {
            engine: Engine::Exact,
            accuracy,
            evidence,
            log_evidence,
            posterior,
            marginals,
            warnings: Vec::new(),
            ty,
            names_states: false,
        }
    }
}
