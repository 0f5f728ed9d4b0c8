//! What one pass over a model's statements shows.

use std::fmt;

use super::division::for_each_command;
use crate::base::Operator::{Greater, GreaterEqual, Less, LessEqual};
use crate::base::{BaseType, Numbered, limits};
use crate::imp::syntax::{Command, Statement};

#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    /// Without constants and copies.
    pub operations: usize,
    pub finite: usize,
    /// Samples of ints with no greatest value.
    pub counts: usize,
    /// Continuous samples, less one for each observed real, which fixes one.
    pub reals: usize,
    has_densities: bool,
    pub weights: usize,
    /// Comparisons of reals by size.
    pub inequalities: usize,
}

/// A number with its noun.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", limits::grouped(count), if count == 1 { "" } else { "s" })
}

impl Survey {
    pub fn of<'p>(statements: impl IntoIterator<Item = &'p Statement>, types: &[BaseType]) -> Self {
        let (mut survey, mut fixed) = (Self::default(), 0);
        let mut count = |command: &Command| {
            let reads_real =
                command.reads().next().is_some_and(|first| types[first.index()] == BaseType::Real);
            survey.operations += usize::from(!matches!(command, Command::Constant(..) | Command::Copy(..)));
            match command {
                Command::Sample(_, family, _) if family.has_finite_support() => survey.finite += 1,
                Command::Sample(_, family, _) if family.result_type() == BaseType::Real => survey.reals += 1,
                Command::Sample(..) => survey.counts += 1,
                Command::Apply(_, Less | LessEqual | Greater | GreaterEqual, _) => {
                    survey.inequalities += usize::from(reads_real)
                }
                Command::Observe(_) => {
                    (survey.weights, fixed) = (survey.weights + 1, fixed + usize::from(reads_real))
                }
                Command::Score(_) => survey.weights += 1,
                _ => {}
            }
        };
        statements.into_iter().for_each(|statement| for_each_command(statement, &mut count));
        Self {
            has_densities: survey.reals + survey.counts > 0,
            reals: survey.reals.saturating_sub(fixed),
            ..survey
        }
    }

    pub fn is_finite(&self) -> bool {
        !self.has_densities
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.finite, "finite sample"),
            (self.counts, "unbounded count"),
            (self.reals, "continuous sample"),
            (self.weights, "observation"),
        ];
        let named: Vec<_> = counts
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| counted(count, noun))
            .collect();
        f.write_str(&if named.is_empty() { "no samples".to_owned() } else { named.join(", ") })
    }
}
