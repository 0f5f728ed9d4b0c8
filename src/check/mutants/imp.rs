//! Slips in (TRANS IF), as rewrites of its output.

use crate::base::Numbered;
use crate::imp::Program;
use crate::imp::syntax::{Branch, Command, Statement};

fn for_each_if(program: &mut Program, mut rewrite: impl FnMut(&mut [Branch; 2])) {
    program.for_each_body(&mut |body| {
        for statement in body {
            if let Command::If(_, branches) = &mut statement.command {
                rewrite(branches);
            }
        }
    });
}

pub(super) fn missing_locals(program: &mut Program) {
    for_each_if(program, |branches| branches.iter_mut().for_each(|branch| branch.locals.clear()));
}

pub(super) fn one_sided_copy(program: &mut Program) {
    for_each_if(program, |[_, otherwise]| {
        otherwise.body.retain(|statement| !matches!(statement.command, Command::Copy(..)))
    });
}

pub(super) fn crossed_copies(program: &mut Program) {
    let types = program.interface.types.clone();
    for_each_if(program, |[then, _]| {
        if let [
            ..,
            Statement { command: Command::Copy(_, first), .. },
            Statement { command: Command::Copy(_, second), .. },
        ] = &mut then.body[..]
            && types[first.index()] == types[second.index()]
        {
            std::mem::swap(first, second);
        }
    });
}
