//! The features of a program that other systems tend to get wrong, found by looking at its tree and its answer.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fragment;
use crate::base::{BaseType, Distribution, Operator};
use crate::formats::export::tree::{Expression, Form, Statement, Tree};
use crate::imp::Program;
use crate::infer::answer::Answer;

/// A factor or an offset of this size counts as large.
const LARGE: f64 = 1000.0;

type Hazards = BTreeSet<&'static str>;

/// `is_lattice` says that every sample is discrete.
fn of_operation(operator: Operator, operands: &[Expression], is_lattice: bool) -> Vec<&'static str> {
    use Operator::*;
    let constant = operands.iter().find_map(Expression::number);
    let only_if = |holds: bool, name| holds.then_some(name);
    let found = match (operator, constant) {
        (Negate, _) => [Some("negative scale"), None],
        (Divide, Some(_)) if operands[0].number().is_some() => [Some("reciprocal"), None],
        (Multiply | Divide, Some(factor)) => {
            [only_if(factor < 0.0, "negative scale"), only_if(factor.abs() >= LARGE, "large scale")]
        }
        (Add | Subtract, Some(offset)) => [
            only_if(operator == Subtract && operands[0].number().is_some(), "negative scale"),
            only_if(offset.abs() >= LARGE, "far offset"),
        ],
        (Add, None) => [Some("sum of two variables"), None],
        (Min | Max | Less | LessEqual | Greater | GreaterEqual, None) => [Some("order statistic"), None],
        (Min | Max | Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual, Some(threshold)) => [
            only_if(matches!(operator, Min | Max), "censoring"),
            only_if(is_lattice && threshold.fract() != 0.0, "fractional threshold on a lattice"),
        ],
        (Abs | Pown | Power | Sqrt, _) => [Some("power or absolute value"), None],
        (Exp | Log | Tanh, _) => [Some("exp, log or tanh"), None],
        (Floor | Ceil | Round, _) => [Some("rounding"), None],
        _ => [None, None],
    };
    found.into_iter().flatten().collect()
}

/// Where a program is one sample under transformations.
fn of_chain(tree: &Tree, answer: Option<&Answer>) -> Hazards {
    let (statements, mut hazards) = (tree.statements(), Hazards::new());
    let families = statements.iter().filter_map(|statement| {
        if let Statement::Sample { family, .. } = statement { Some(*family) } else { None }
    });
    let is_lattice = families.clone().all(|family| family.result_type() != BaseType::Real);
    hazards.insert(if is_lattice { "discrete sample" } else { "continuous sample" });
    hazards.extend(families.clone().any(|family| family == Distribution::Bernoulli).then_some("mixture"));
    for statement in &statements {
        hazards.extend(matches!(statement, Statement::Observe { .. }).then_some("truncation"));
        for expression in statement.expressions() {
            if let Form::Apply { operator, operands } = &expression.form {
                hazards.extend(of_operation(*operator, operands, is_lattice));
            }
        }
    }
    for marginal in answer.iter().flat_map(|answer| &answer.marginals) {
        hazards.extend((!marginal.atoms.is_empty()).then_some("atom beside a density"));
        hazards.extend(marginal.no_variance.map(|_| "no variance"));
        hazards.extend(
            (marginal.mean.is_none() && marginal.no_mean.is_none()).then_some("comparison as the result"),
        );
    }
    hazards
}

/// The constants that an expression selects among, and the samples that do the selecting.
fn unfold<'t>(
    expression: &'t Expression,
    definitions: &FxHashMap<&str, &'t Expression>,
    (entries, parents): (&mut Vec<u64>, &mut FxHashSet<&'t str>),
) {
    match &expression.form {
        Form::Constant { value } => entries.push(value.to_f64().to_bits()),
        Form::Variable { name } => match definitions.get(&**name) {
            Some(definition) => unfold(definition, definitions, (entries, parents)),
            None => drop(parents.insert(name)),
        },
        _ => {
            expression.children().into_iter().for_each(|child| unfold(child, definitions, (entries, parents)))
        }
    }
}

/// Where a program is a Bayesian network.
fn of_network(tree: &Tree, answer: Option<&Answer>) -> Hazards {
    let (mut hazards, mut definitions) = (Hazards::new(), FxHashMap::default());
    let (mut nodes, mut tables, mut seen) = (Vec::new(), FxHashSet::default(), Vec::new());
    for statement in &tree.body {
        let (mut entries, mut parents) = (Vec::new(), FxHashSet::default());
        match statement {
            Statement::Let { target, value } => drop(definitions.insert(&*target.name, value)),
            Statement::Sample { target, parameters, .. } => {
                parameters
                    .iter()
                    .for_each(|weight| unfold(weight, &definitions, (&mut entries, &mut parents)));
                hazards.extend(entries.contains(&0).then_some("zero in a table"));
                hazards.extend((parents.len() > 1).then_some("several parents"));
                hazards.extend((!tables.insert(entries)).then_some("equal tables"));
                nodes.push(&*target.name);
            }
            Statement::Observe { value } => {
                unfold(value, &definitions, (&mut entries, &mut parents));
                seen.extend(nodes.iter().position(|node| parents.contains(node)));
            }
            Statement::Score { .. } => drop(hazards.insert("soft evidence")),
            Statement::Branch { .. } => {}
        }
    }
    hazards.extend((!seen.is_empty()).then_some("evidence"));
    hazards.extend((!seen.is_sorted()).then_some("evidence out of order"));
    hazards.extend((tree.marginals.len() > 1).then_some("joint query"));
    let rows = || answer.and_then(|answer| answer.posterior.as_ref()).into_iter().flatten();
    let greatest = rows().filter_map(|row| row.probability.exact.as_ref()).max();
    let likeliest = rows().filter(|row| row.probability.exact.as_ref() == greatest).count();
    hazards.extend((likeliest > 1).then_some("tie for the most probable value"));
    hazards
}

/// The other fragments have none.
pub(super) fn of(fragment: Option<Fragment>, program: &Program, answer: Option<&Answer>) -> Hazards {
    match fragment {
        Some(Fragment::Chain) => of_chain(&Tree::of(program), answer),
        Some(Fragment::Network) => of_network(&Tree::of(program), answer),
        _ => Hazards::new(),
    }
}
