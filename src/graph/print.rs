//! A factor graph as text, an edge a line.

use std::fmt::{self, Write};

use super::syntax::{Factor, FactorGraph, Graph};
use crate::base::{Operator, stack};
use crate::imp::Names;
use crate::imp::print::constant_text;

impl fmt::Display for FactorGraph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = stack::with_room(|| {
            let (names, mut text) = (Names::of(&self.interface), String::new());
            if !self.interface.inputs.is_empty() {
                writeln!(text, "given {}", names.list(&self.interface.input_locations()))?;
            }
            edges(&mut text, &self.graph, &names, "")?;
            writeln!(text, "return {}", names.result(&self.interface)).map(|()| text)
        });
        out.write_str(&text?)
    }
}

fn edges(out: &mut String, graph: &Graph, names: &Names, indent: &str) -> fmt::Result {
    for factor in graph.edges.iter().map(|edge| &edge.factor) {
        let kind = match factor {
            Factor::Equal(..) => "Equal".to_owned(),
            Factor::Constant(_, constant) => format!("Constant[{}]", constant_text(constant)),
            Factor::Binop(_, Operator::Pdf(family), _) => format!("Binop[pdf {}]", family.name()),
            Factor::Binop(_, operator, _) => format!("Binop[{}]", operator.symbol()),
            Factor::Sample(_, family, _) => format!("Sample[{}]", family.name()),
            Factor::Select(..) => "Select".to_owned(),
            Factor::Score(_) => "Score".to_owned(),
            Factor::Gate(..) => "Gate".to_owned(),
        };
        let nodes: Vec<_> = factor.head().into_iter().chain(factor.arguments()).collect();
        writeln!(out, "{indent}{kind}({})", names.list(&nodes))?;
        for (arm, side) in factor.arms().iter().zip([true, false]) {
            let bound = if arm.bound.is_empty() {
                String::new()
            } else {
                format!(" new {} in", names.list(&arm.bound))
            };
            writeln!(out, "{indent}  when {side}:{bound}")?;
            edges(out, arm, names, &format!("{indent}    "))?;
        }
    }
    Ok(())
}
