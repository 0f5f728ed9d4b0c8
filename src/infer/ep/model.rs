//! A program as variables and factors between which messages pass.

use std::ops::Range;

use smallvec::SmallVec;

use super::family::{Family, Natural, Var};

/// The reals between two ends, or all the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Region {
    pub low: f64,
    pub high: f64,
    pub is_outside: bool,
}

/// What a factor says of a sum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    /// It is the Gaussian variable at this offset.
    Head(u32),
    /// It is observed, so the factor is its density at 0.
    Zero,
    In(Region),
}

/// A factor on `constant + Σ coefficient · variable + noise`, where the variables and the noise are Gaussian.
/// A chain of sums, scalings and draws is fused into one.
pub(super) struct Line {
    /// Within its scope's terms.
    pub terms: Range<u32>,
    pub constant: f64,
    pub noise: f64,
    pub outcome: Outcome,
    /// Where its messages start: one for each term, and then one for a head.
    pub messages: u32,
}

/// The same where the sum is a line only once a pivot `g` is fixed, and that is integrated over numerically.
pub(super) struct Curve {
    pub pivot: Var,
    /// Each Gaussian variable with its coefficient `a + b g`.
    pub terms: Vec<(Var, [f64; 2])>,
    /// The coefficients of 1, `g` and `g²`, in the constant.
    pub constant: [f64; 3],
    /// The variance of the noise is the sum of each `scale · g^exponent`.
    pub noise: SmallVec<[(f64, f64); 2]>,
    pub outcome: Outcome,
}

/// A factor on finite variables.
#[derive(Clone, Default)]
pub(super) struct Table {
    pub variables: Vec<Var>,
    /// The state of each variable in each cell that has weight, cell by cell.
    pub states: Vec<u32>,
    pub ln_weights: Vec<f64>,
    /// A position among the model's losses, and the states in the cells where that happens.
    pub loss: Option<(usize, Vec<u32>)>,
    /// Whether all that it does is to make its last variable a function of the others.
    pub is_definition: bool,
}

/// A finite draw whose parameter is a Beta variable.
pub(super) struct Trials {
    pub outcome: Var,
    pub chance: Var,
    /// For each outcome, the logarithm of a constant and what it adds to the parameters of the chance.
    pub updates: Vec<(f64, Natural)>,
}

/// A sum of arms. The condition is a factor within each.
pub(super) struct Gate {
    /// The variables from outside that some arm mentions or defines.
    pub ports: Vec<Var>,
    pub arms: Vec<Scope>,
}

pub(super) enum Factor {
    Curve(Curve),
    Table(Table),
    Trials(Trials),
    /// Two Betas or two Gammas are equal.
    Same([Var; 2]),
    Gate(Gate),
}

pub(super) enum Step {
    /// Lines lie side by side, so that a sweep over many is one tight loop.
    Lines(Range<usize>),
    /// With where its messages start, one for each of its variables in order.
    Factor(Box<Factor>, u32),
}

/// The whole model, or an arm of a gate.
#[derive(Default)]
pub(super) struct Scope {
    pub locals: Vec<Var>,
    /// Factors that are already members of their variable's family, by their parameters.
    pub priors: Vec<(Var, SmallVec<[f64; 2]>)>,
    /// Ports that it sets to a number.
    pub points: Vec<(Var, f64)>,
    pub ln_constant: f64,
    pub lines: Vec<Line>,
    /// The offset of a Gaussian variable, and its coefficient.
    pub terms: Vec<(u32, f64)>,
    /// In the program's order, in which each variable is defined before it is used.
    pub steps: Vec<Step>,
}

pub(super) fn gaussian(offset: u32) -> Var {
    Var { offset, family: Family::Gaussian }
}

impl Outcome {
    pub fn head(self) -> Option<Var> {
        if let Self::Head(offset) = self { Some(gaussian(offset)) } else { None }
    }
}

impl Factor {
    pub fn variables(&self) -> SmallVec<[Var; 4]> {
        match self {
            Self::Curve(curve) => curve
                .terms
                .iter()
                .map(|term| term.0)
                .chain([curve.pivot])
                .chain(curve.outcome.head())
                .collect(),
            Self::Table(table) => table.variables[..].into(),
            Self::Trials(trials) => [trials.outcome, trials.chance][..].into(),
            Self::Same(both) => both[..].into(),
            Self::Gate(gate) => gate.ports[..].into(),
        }
    }
}

impl Scope {
    pub fn terms_of(&self, line: &Line) -> &[(u32, f64)] {
        &self.terms[line.terms.start as usize..line.terms.end as usize]
    }

    pub fn line_variables(&self, line: &Line) -> impl Iterator<Item = Var> {
        self.terms_of(line).iter().map(|term| gaussian(term.0)).chain(line.outcome.head())
    }

    pub fn factors(&self) -> impl Iterator<Item = (&Factor, u32)> {
        self.steps.iter().filter_map(|step| {
            if let Step::Factor(factor, messages) = step { Some((&**factor, *messages)) } else { None }
        })
    }

    /// The arms of all its gates.
    pub fn arms(&self) -> impl Iterator<Item = &Scope> {
        self.factors()
            .flat_map(|(factor, _)| if let Factor::Gate(gate) = factor { &gate.arms[..] } else { &[] })
    }

    /// Every variable that it mentions, perhaps with repeats.
    pub fn mentioned(&self) -> impl Iterator<Item = Var> {
        let fixed = self.priors.iter().map(|prior| prior.0).chain(self.points.iter().map(|point| point.0));
        let in_lines = self.lines.iter().flat_map(|line| self.line_variables(line));
        fixed.chain(in_lines).chain(self.factors().flat_map(|(factor, _)| factor.variables()))
    }
}
