//! Puts programs to an implementation on all cores, and marks what it says.

use std::time::Duration;

use rayon::prelude::*;

use super::compare::Standard;
use super::marking::mark;
use super::program::Program;
use super::rival::Rival;
use crate::base::{Result, stack};
use crate::check::finding::{Judgement, Route};

pub(crate) struct Examiner {
    pub rival: Rival,
    /// For each run of it.
    pub timeout: Duration,
    /// The false alarms are those of the whole campaign.
    pub standard: Standard,
}

impl Examiner {
    /// Enough programs to keep every core busy.
    pub(super) fn batch(&self) -> usize {
        self.rival.batch() * stack::on_all_cores(rayon::current_num_threads)
    }

    /// The marks of each program, on one route or on all. The false alarms are shared among so many tests.
    pub(super) fn examine(
        &self,
        programs: &[&Program],
        route: Option<&Route>,
        tests: u64,
    ) -> Result<Vec<Vec<(Route, Judgement)>>> {
        let standard = Standard { false_alarms: self.standard.false_alarms / tests as f64, ..self.standard };
        let name = route.map(|route| &*route.name).filter(|name| !name.is_empty());
        let some = |programs: &[&Program]| {
            let heard = self.rival.ask(programs, name, self.timeout)?;
            Ok(heard
                .into_iter()
                .zip(programs)
                .map(|(heard, program)| mark(standard, program, heard))
                .collect::<Vec<_>>())
        };
        let marks: Result<Vec<_>> = stack::on_all_cores(|| {
            programs.par_chunks(self.rival.batch()).with_max_len(1).map(some).collect()
        });
        Ok(marks?.into_iter().flatten().collect())
    }
}
