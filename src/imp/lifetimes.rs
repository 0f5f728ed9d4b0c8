//! When each location leaves the state. Read literally, only a branch's locals ever do.

use super::syntax::{Loc, Program, Statement};
use crate::base::Numbered;
use crate::base::lifetimes::{Lifetimes, LifetimesBuilder};

/// Each location lives to the last statement that reads it, or to the end if the result holds it.
pub(crate) fn shortest(program: &Program) -> Lifetimes<Loc> {
    let locations = program.interface.types.len();
    let mut visitor = Visitor { builder: LifetimesBuilder::new(locations), home: vec![0; locations] };
    visitor.builder.open_block();
    visitor.body(&program.body, 0);
    visitor.builder.at_statement(None);
    program.interface.result.locations().into_iter().for_each(|location| visitor.builder.read(location));
    visitor.builder.finish()
}

struct Visitor {
    builder: LifetimesBuilder<Loc>,
    /// The depth of the branch that each location is local to.
    home: Vec<usize>,
}

impl Visitor {
    fn body(&mut self, body: &[Statement], depth: usize) {
        for statement in body {
            self.builder.at_statement(Some(statement.number as usize));
            statement.command.reads().for_each(|location| self.builder.read(location));
            if let Some(target) = statement.command.target() {
                self.builder.define_at(self.home[target.index()], target, 1);
            }
            for branch in statement.command.branches() {
                branch.locals.iter().for_each(|local| self.home[local.index()] = depth + 1);
                self.builder.open_block();
                self.body(&branch.body, depth + 1);
                self.builder.close_block();
            }
        }
    }
}
