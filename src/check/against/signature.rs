//! The constructs that a program uses. Once it is shrunk, they are what its fault needs.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::base::{BaseType, Distribution, Name, Operator, Source};
use crate::fun;
use crate::fun::syntax::{Expr, ExprKind, PatternKind, Statement};

/// Laws to put in the place of another, to see whether a fault is that family's own.
const STAND_INS: [(BaseType, [&str; 3]); 2] = [
    (BaseType::Real, ["Normal(1.0, 2.0)", "Exponential(0.5)", "Uniform(-1.0, 3.0)"]),
    (BaseType::Int, ["Binomial(4, 0.25)", "Poisson(2.0)", "DiscreteUniform(5)"]),
];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Construct {
    Operator(&'static str),
    BuiltIn(Name),
    Family(&'static str),
    SampleOf(BaseType),
    Negative,
    Branch,
}

pub(super) type Signature = BTreeSet<Construct>;

fn is_constant(expr: &Expr) -> bool {
    match &expr.node {
        ExprKind::Negate(inner) => is_constant(inner),
        other => matches!(other, ExprKind::Literal(_)),
    }
}

/// The ways to write a shift or a scaling count as one.
fn of_operation(operator: Operator, left: &Expr, right: &Expr) -> Vec<Construct> {
    let [sum, product] = ["+", "*"].map(Construct::Operator);
    match operator {
        Operator::Subtract if is_constant(right) => vec![sum],
        Operator::Subtract if is_constant(left) => vec![sum, product, Construct::Negative],
        Operator::Divide if is_constant(right) => vec![product],
        _ => vec![Construct::Operator(operator.symbol())],
    }
}

fn family_of(expr: &Expr) -> Option<Distribution> {
    if let ExprKind::Name(name) = &expr.node { Distribution::named(name) } else { None }
}

pub(super) fn of(source: &Source) -> Signature {
    let (mut signature, mut defined) = (Signature::new(), FxHashSet::<Name>::default());
    let Ok(syntax) = fun::parse(source) else { return signature };
    syntax.to_block().for_each_mut(&mut |expr| match &expr.node {
        ExprKind::Name(name) => match family_of(expr) {
            Some(family) => signature
                .extend([Construct::Family(family.name()), Construct::SampleOf(family.result_type())]),
            None => drop(signature.insert(Construct::BuiltIn(name.clone()))),
        },
        ExprKind::Member(_, name) => drop(signature.insert(Construct::BuiltIn(name.clone()))),
        ExprKind::Negate(inner) => {
            signature.insert(Construct::Negative);
            signature.extend((!is_constant(inner)).then_some(Construct::Operator("*")));
        }
        ExprKind::Literal(constant) if constant.to_f64() < 0.0 => drop(signature.insert(Construct::Negative)),
        ExprKind::Chain(first, rest) => rest
            .iter()
            .for_each(|(operator, right)| signature.extend(of_operation(operator.node, first, right))),
        ExprKind::If(..) | ExprKind::Match(..) => drop(signature.insert(Construct::Branch)),
        ExprKind::Block(statements) => {
            defined.extend(statements.iter().filter_map(|statement| match statement {
                Statement::Let(binding) | Statement::Mutable(binding) => match &binding.0.node {
                    PatternKind::Name(name) => Some(name.clone()),
                    _ => None,
                },
                Statement::Function(name, _) => Some(name.node.clone()),
                _ => None,
            }))
        }
        _ => {}
    });
    // A conversion to a real is noise, and so is a name that the program gives.
    signature.retain(|construct| !matches!(construct, Construct::BuiltIn(name) if defined.contains(name) || &**name == "float"));
    signature
}

/// The program with another law wherever it has this family.
pub(super) fn with_other_laws(source: &Source, family: &str) -> Vec<Source> {
    let (Ok(syntax), Some(family)) = (fun::parse(source), Distribution::named(family)) else {
        return Vec::new();
    };
    let laws = STAND_INS.iter().filter(|(base, _)| *base == family.result_type()).flat_map(|(_, laws)| laws);
    let replaced = |law: &&str| {
        let Some(Statement::Do(law)) = fun::parse(&Source::new("", *law)).ok()?.statements.pop() else {
            return None;
        };
        let mut block = syntax.to_block();
        block.for_each_mut(&mut |expr| {
            if matches!(&expr.node, ExprKind::Call(head, _) if family_of(head) == Some(family)) {
                *expr = law.clone();
            }
        });
        Some(Source::new(source.name(), syntax.rewritten(block).to_string()))
    };
    laws.filter(|law| !law.starts_with(family.name())).filter_map(replaced).collect()
}
