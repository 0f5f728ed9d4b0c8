//! Which constructs a program uses, found by looking at the program rather than by asking the generator.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::figures::Figure;
use super::subject::Subject;
use crate::base::{Constant, Distribution, Name, Numbered, Operator, Shape, SumForm, Value};
use crate::fun::core::{self, Block, Program};
use crate::fun::syntax::{Connective, Expr, ExprKind, Pattern, PatternKind, Statement};
use crate::infer::diagnosis::{self, Ending};

/// The feature of a program with positive evidence and more than one outcome.
pub(crate) const INFORMATIVE: &str = "positive evidence, several outcomes";

pub(crate) type Features = BTreeSet<&'static str>;

pub(crate) fn features(subject: &Subject) -> Features {
    let mut features: Features =
        subject.techniques.borrow().iter().map(|technique| technique.name()).collect();
    let Some(stages) = &subject.fun else { return features };
    let mut names = FxHashSet::default();
    stages.syntax.to_block().for_each_mut(&mut |expr| in_source(expr, &mut names, &mut features));
    in_core(&stages.core, &stages.core.body, 0, &mut features);
    features.extend((!stages.core.inputs.is_empty()).then_some("free variable"));
    let has_random_length = stages.core.result_type.contains_form(SumForm::Array);
    features.extend(has_random_length.then_some("result of random length"));
    if let Ok(joint) = subject.denotation() {
        let outcomes: FxHashSet<&Value> = joint.iter().map(|((_, result), _)| result).collect();
        features.extend([Some("zero evidence"), None, Some(INFORMATIVE)][outcomes.len().min(2)]);
    }
    if subject.needs_densities()
        && let Ok(figures) = subject.denotation_figures()
    {
        let mut readings = figures.parts.iter().flat_map(|part| &part.readings);
        let varies = readings.any(|(figure, reading)| match (figure, reading) {
            (Figure::Variance, Ok(variance)) => variance.float > variance.error.unwrap_or(0.0),
            (Figure::Variance, Err(_)) => true,
            (Figure::Mass(_) | Figure::Constructor(_), Ok(share)) => share.float < 0.999,
            _ => false,
        });
        features.extend(if figures.is_zero() {
            Some("zero evidence")
        } else {
            varies.then_some(INFORMATIVE)
        });
        features.insert(if figures.whole.get(&Figure::Evidence).is_some() {
            "rational evidence"
        } else {
            "irrational evidence"
        });
    }
    if let Ok(program) = subject.typed_imp()
        && let Ok(diagnosis) = diagnosis::follow(
            program,
            subject.inputs.map(|values| program.interface.lift(values)),
            subject.budget(),
        )
    {
        features.extend(diagnosis.losses().map(|ending| {
            if matches!(ending, Ending::Parameter(_)) {
                "invalid parameter reached"
            } else {
                "other lost mass reached"
            }
        }));
    }
    features
}

fn binds_again(pattern: &Pattern, names: &mut FxHashSet<Name>) -> bool {
    matches!(&pattern.node, PatternKind::Name(name) if !names.insert(name.clone()))
}

fn in_pattern(pattern: &Pattern, features: &mut Features) {
    let (feature, parts): (_, Vec<_>) = match &pattern.node {
        PatternKind::Array(parts) => (Some("array pattern"), parts.iter().collect()),
        PatternKind::Cons(parts) => (Some("array pattern"), vec![&parts.0, &parts.1]),
        PatternKind::Record(fields) => {
            (Some("record pattern"), fields.iter().map(|(_, part)| part).collect())
        }
        PatternKind::As(parts) => (Some("`as` pattern"), vec![&parts.0]),
        PatternKind::Tuple(parts) | PatternKind::Or(parts) => (None, parts.iter().collect()),
        PatternKind::Case(case) => (None, case.payload.iter().collect()),
        _ => return,
    };
    features.extend(feature);
    parts.into_iter().for_each(|part| in_pattern(part, features));
}

fn assigns(expr: &mut Expr) -> bool {
    matches!(expr.node, ExprKind::Assign(_)) || expr.children_mut().into_iter().any(assigns)
}

/// Whether it is a function by its very form.
fn is_function(expr: &Expr) -> bool {
    use Connective::{Compose, ComposeBack};
    matches!(
        expr.node,
        ExprKind::Lambda(_) | ExprKind::Section(_) | ExprKind::Connect(Compose | ComposeBack, _)
    )
}

/// The kind of a function of `Array`, `List` or `Seq`.
fn library_feature(name: &str) -> &'static str {
    match name {
        "sum" => "Array.sum",
        "zip" => "Array.zip",
        "map" => "Array.map",
        "fold" => "Array.fold",
        "scan" => "Array.scan",
        "filter" | "choose" | "distinct" | "distinctBy" | "partition" | "takeWhile" | "skipWhile" => {
            "Array.filter and its like"
        }
        "exists" | "forall" | "contains" => "search of an array",
        _ if name.starts_with("try") => "search of an array",
        _ if name.starts_with("sort") => "sort",
        _ if name.starts_with("random") => "random order",
        _ => "other function of Array",
    }
}

fn in_source(expr: &mut Expr, names: &mut FxHashSet<Name>, features: &mut Features) {
    let around_assignment = match &expr.node {
        ExprKind::If(..) | ExprKind::Match(..) => Some("assignment in a branch"),
        ExprKind::For(_) => Some("assignment in a loop"),
        ExprKind::Lambda(_) => Some("assignment in a lambda"),
        _ => None,
    };
    features.extend(around_assignment.filter(|feature| !features.contains(feature) && assigns(expr)));
    if let ExprKind::Match(_, arms) = &expr.node {
        arms.iter().for_each(|arm| in_pattern(&arm.pattern, features));
    }
    let feature = match &expr.node {
        ExprKind::Block(statements) => {
            names.clear();
            for statement in statements {
                match statement {
                    Statement::Let(binding) if binds_again(&binding.0, names) => features.insert("shadowing"),
                    Statement::Let(binding) if matches!(binding.0.node, PatternKind::Tuple(_)) => {
                        features.insert("tuple pattern")
                    }
                    Statement::Function(..) => features.insert("function"),
                    Statement::Mutable(_) => features.insert("let mutable"),
                    _ => false,
                };
            }
            return;
        }
        ExprKind::Match(_, arms) if arms.iter().any(|arm| arm.guard.is_some()) => "match with a guard",
        ExprKind::Match(..) => "match",
        ExprKind::If(branches, _) if is_function(&branches[0].1) => "function chosen by a branch",
        ExprKind::If(branches, _) if branches.len() > 1 => "elif",
        ExprKind::For(_) => "for",
        ExprKind::Comprehension(_) => "comprehension",
        ExprKind::Range(range) if range.step.is_some() => "range with a step",
        ExprKind::Range(_) => "range",
        ExprKind::Sequence(_) => "sequence",
        ExprKind::Slice(_) => "slice",
        ExprKind::Lambda(_) => "lambda",
        ExprKind::Section(_) => "operator as a function",
        ExprKind::Connect(Connective::Compose | Connective::ComposeBack, _) => "composition",
        ExprKind::Connect(Connective::Append | Connective::Cons, _) => "`@` or `::`",
        ExprKind::Connect(..) => "pipe",
        ExprKind::Assign(sides) if matches!(sides.0.node, ExprKind::Index(_)) => "assignment to an element",
        ExprKind::Record(record) if record.original.is_some() => "record copied by `with`",
        ExprKind::Record(_) => "record",
        ExprKind::String(_) => "string",
        ExprKind::Name(name) if matches!(&**name, "Some" | "None") => "option",
        ExprKind::Name(name) if &**name == "Multinomial" => "Multinomial",
        ExprKind::Call(head, arguments) => match (&head.node, &arguments[0].node) {
            (ExprKind::Name(name), ExprKind::Tuple(_)) if &**name == "DiscreteUniform" => {
                "DiscreteUniform with both ends"
            }
            (ExprKind::Name(name), ExprKind::Chain(first, rest))
                if &**name == "Bernoulli"
                    && rest[0].0.node == Operator::Divide
                    && matches!(first.node, ExprKind::Literal(Constant::Int(_))) =>
            {
                "quotient of ints as a real"
            }
            _ => return,
        },
        ExprKind::Annotated(_) => "annotation",
        ExprKind::Member(_, member) if &**member == "Length" => ".Length",
        ExprKind::Member(owner, member) => match &owner.node {
            ExprKind::Name(module) if matches!(&**module, "Array" | "List" | "Seq") => {
                library_feature(member)
            }
            _ => return,
        },
        _ => return,
    };
    features.insert(feature);
}

fn in_core(program: &Program, block: &Block, depth: usize, features: &mut Features) {
    use core::Expr::*;
    for statement in &block.statements {
        features.insert(match &statement.expr {
            Value(core::Atom::Pair(_)) => "aliasing through a pair",
            Value(_) => "aliasing",
            Apply(Operator::Pdf(_), _) => "pdf",
            Apply(Operator::Divide | Operator::Remainder, _) => "division",
            Apply(Operator::Exp | Operator::Log | Operator::Sqrt, _) => "exp, log or sqrt",
            Apply(..) => "other operator",
            Project(..) => "projection",
            Index(parts) if parts.1.variable().is_some() => "random index",
            Index(_) => "fixed index",
            If(..) if matches!(program.shapes[statement.variable.index()], Shape::Base(_) | Shape::Unit) => {
                "random branch"
            }
            If(..) => "random branch giving a structure",
            Match(_, rules) if rules.arms.iter().any(|arm| arm.payload.is_some()) => {
                "random sum with a payload"
            }
            Match(..) => "random sum",
            Sample(family, _) => Distribution::name(*family),
            Observe(_) => {
                ["observation", "observation in a branch", "observation in nested branches"][depth.min(2)]
            }
            Score(_) => "score",
        });
        statement.expr.branches().for_each(|(_, branch)| in_core(program, branch, depth + 1, features));
    }
}
