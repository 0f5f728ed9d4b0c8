//! Reduces a program step by step, through programs that are all well typed.

use crate::base::{Constant, Name, Rational, Source, Span, stack};
use crate::fun::syntax::{
    self, Connective, Expr, ExprKind, Function, Located, Pattern, PatternKind, Statement, TypeDefinition,
    TypeExpr,
};
use crate::fun::{self, Data};
use crate::infer::Model;
use crate::infer::model::is_imp;

/// A program larger than this many bytes has too many neighbours to list.
const LARGEST_SHRUNK: usize = 20_000;
/// The most candidates tried for one program.
pub(super) const MOST_ATTEMPTS: usize = 20_000;

/// Programs that are one step simpler than this one and still well typed, the simplest first.
pub fn simpler(source: &Source) -> Vec<Source> {
    stack::with_room(|| candidates(source).into_iter().filter(is_well_typed).collect())
}

/// A simplest program found for which `fails` still holds. `fails` sees only well-typed programs.
pub fn shrink(source: &Source, fails: impl Fn(&Source) -> bool + Send) -> Source {
    stack::with_room(move || shrink_by(source, |candidate| is_well_typed(candidate) && fails(candidate)))
}

/// The same, where `fails` itself rejects what does not compile.
pub(super) fn shrink_by(source: &Source, fails: impl Fn(&Source) -> bool) -> Source {
    shrink_in_batches(source, 1, Some, |batch| batch.iter().find(|candidate| fails(candidate)).cloned())
}

/// `prepare` rejects what is not worth trying, and `first_failing` tries up to `size` candidates at once.
pub(super) fn shrink_in_batches<T>(
    source: &Source,
    size: usize,
    prepare: impl Fn(Source) -> Option<T>,
    mut first_failing: impl FnMut(&[T]) -> Option<Source>,
) -> Source {
    let (mut current, mut tried) = (source.clone(), rustc_hash::FxHashSet::default());
    loop {
        let is_new =
            |candidate: &Source| tried.len() < MOST_ATTEMPTS && tried.insert(candidate.text().to_owned());
        let mut prepared = candidates(&current).into_iter().filter(is_new).filter_map(&prepare);
        let mut batches = std::iter::from_fn(|| {
            Some(prepared.by_ref().take(size).collect::<Vec<_>>()).filter(|own| !own.is_empty())
        });
        match batches.find_map(|batch| first_failing(&batch)) {
            Some(simpler) => current = simpler,
            None => return current,
        }
    }
}

fn is_well_typed(source: &Source) -> bool {
    Model::compile(source, &Data::new()).is_ok()
}

/// Free variables count most, since a closed program makes the better case. Then lines, then characters.
fn complexity(text: &str) -> (usize, usize, usize, &str) {
    (text.lines().filter(|line| line.starts_with("data ")).count(), text.lines().count(), text.len(), text)
}

fn candidates(source: &Source) -> Vec<Source> {
    let (current, mut texts) = match fun::parse(source) {
        _ if source.text().len() > LARGEST_SHRUNK => return Vec::new(),
        _ if is_imp(source) => (source.text().to_owned(), without_lines(source.text())),
        Ok(syntax) => (
            syntax.to_string(),
            variants(&syntax.to_block())
                .into_iter()
                .map(|block| syntax.rewritten(block).to_string())
                .collect(),
        ),
        Err(_) => return Vec::new(),
    };
    texts.retain(|text| complexity(text) < complexity(&current));
    texts.sort_by(|a, b| complexity(a).cmp(&complexity(b)));
    texts.dedup();
    texts.into_iter().map(|text| Source::new(source.name(), text)).collect()
}

/// A program of Imp without one of its lines, without a whole `if`, or with an empty result.
fn without_lines(text: &str) -> Vec<String> {
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let without = |first: usize| {
        let closer = lines[first].replace(lines[first].trim_start(), "}\n");
        let length = if lines[first].ends_with("{\n") {
            lines[first..].iter().position(|line| *line == closer)
        } else {
            None
        };
        let stand_in = if lines[first].starts_with("return") { "return ()\n" } else { "" };
        [&lines[..first], &[stand_in], &lines[first + 1 + length.unwrap_or(0)..]].concat().concat()
    };
    (0..lines.len()).map(without).collect()
}

fn expr(node: ExprKind) -> Expr {
    Expr::new(node, Span::default())
}

fn name(text: &str) -> Expr {
    expr(ExprKind::Name(text.into()))
}

/// The simplest expressions of the common types. The type checker picks out those that fit.
fn stock() -> Vec<Expr> {
    let literal = |constant: Constant| expr(ExprKind::Literal(constant));
    let half = || literal(Rational::new(1, 2).into());
    let draw = |family, parameter| {
        expr(ExprKind::Call(
            Box::new(name("sample")),
            [expr(ExprKind::Call(Box::new(name(family)), [parameter].into()))].into(),
        ))
    };
    let constants = [true.into(), false.into(), 0.into(), 1.into(), 2.into()].map(literal);
    constants
        .into_iter()
        .chain([
            expr(ExprKind::Unit),
            half(),
            draw("Bernoulli", half()),
            draw("DiscreteUniform", literal(2.into())),
            expr(ExprKind::Array(Vec::new())),
            name("None"),
            name("id"),
        ])
        .collect()
}

/// Every expression that differs from this one by one change, anywhere in it.
fn variants(whole: &Expr) -> Vec<Expr> {
    let mut copy = whole.clone();
    let mut all = replacements(whole);
    for position in 0..copy.children_mut().len() {
        let child = copy.children_mut()[position].clone();
        for variant in variants(&child) {
            *copy.children_mut()[position] = variant;
            all.push(copy.clone());
        }
        *copy.children_mut()[position] = child;
    }
    all
}

/// The list with each one of its items left out in turn.
fn omissions<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|position| [&items[..position], &items[position + 1..]].concat())
}

/// What could stand in the expression's place.
fn replacements(whole: &Expr) -> Vec<Expr> {
    use ExprKind::*;
    let mut copy = whole.clone();
    let mut all = stock();
    for child in copy.children_mut() {
        all.push(child.clone());
        all.extend(child.children_mut().into_iter().map(|grandchild| grandchild.clone()));
    }
    let smaller: Vec<ExprKind> = match &whole.node {
        Tuple(parts) if parts.len() > 2 => omissions(parts).map(Tuple).collect(),
        Array(elements) => omissions(elements).map(Array).collect(),
        Chain(first, rest) if rest.len() > 1 => {
            omissions(rest).map(|rest| Chain(first.clone(), rest.into())).collect()
        }
        If(branches, otherwise) => {
            let fewer = omissions(branches)
                .filter(|branches| !branches.is_empty())
                .map(|branches| If(branches.into(), otherwise.clone()));
            fewer.chain([If(branches.clone(), None)]).collect()
        }
        Match(subject, arms) => {
            let fewer = omissions(arms)
                .filter(|arms| !arms.is_empty())
                .map(|arms| Match(subject.clone(), arms.into()));
            let loosened = (0..arms.len()).flat_map(|position| {
                [true, false].map(|keeps_pattern| {
                    let mut arms = arms.clone();
                    arms[position].guard = None;
                    if !keeps_pattern {
                        arms[position].pattern.node = PatternKind::Wildcard;
                    }
                    Match(subject.clone(), arms)
                })
            });
            fewer.chain(loosened).collect()
        }
        Connect(Connective::Pipe, sides) => vec![call(&sides.1, &sides.0)],
        Connect(Connective::PipeBack, sides) => vec![call(&sides.0, &sides.1)],
        Call(head, arguments) => match &head.node {
            Lambda(function) if function.parameters.len() == arguments.len() => {
                vec![entered(function, arguments)]
            }
            _ => Vec::new(),
        },
        Record(record) => omissions(&record.fields)
            .filter(|fields| !fields.is_empty())
            .map(|fields| Record(Box::new(syntax::Record { fields, ..(**record).clone() })))
            .collect(),
        Range(range) => vec![Range(Box::new(syntax::Range { step: None, ..(**range).clone() }))],
        For(each) => {
            let once = |value| {
                let binding = Statement::Let(Box::new((each.pattern.clone(), value)));
                Block(vec![binding, Statement::Do(each.body.clone())])
            };
            stock().into_iter().map(once).collect()
        }
        Block(statements) => (0..statements.len() - 1)
            .flat_map(|position| shorter_blocks(statements, position))
            .map(block)
            .collect(),
        _ => Vec::new(),
    };
    all.extend(smaller.into_iter().map(expr));
    all
}

fn call(function: &Expr, argument: &Expr) -> ExprKind {
    match &function.node {
        ExprKind::Call(head, earlier) => {
            ExprKind::Call(head.clone(), earlier.iter().chain([argument]).cloned().collect())
        }
        _ => ExprKind::Call(Box::new(function.clone()), [argument.clone()].into()),
    }
}

/// The function's body, after a `let` for each argument.
fn entered(function: &Function, arguments: &[Expr]) -> ExprKind {
    let bind = |(pattern, argument): (&Pattern, &Expr)| {
        Statement::Let(Box::new((pattern.clone(), argument.clone())))
    };
    let bindings = function.parameters.iter().zip(arguments).map(bind);
    block(bindings.chain([Statement::Do(function.body.clone())]).collect())
}

fn block(mut statements: Vec<Statement>) -> ExprKind {
    match statements.as_mut_slice() {
        [Statement::Do(only)] => only.node.clone(),
        _ => ExprKind::Block(statements),
    }
}

/// The block with one of its statements removed, made its result, taken apart or put in where it is used.
fn shorter_blocks(statements: &[Statement], position: usize) -> Vec<Vec<Statement>> {
    let (before, after) = (&statements[..position], &statements[position + 1..]);
    let with = |middle: Vec<Statement>| [before, &middle, after].concat();
    let ending_in = |result: Expr| [before, &[Statement::Do(result)]].concat();
    let inlined = |variable: &str, value: &Expr| {
        let mut rest = expr(ExprKind::Block(after.to_vec()));
        rest.for_each_mut(&mut |inner| {
            if inner.node == name(variable).node {
                *inner = value.clone();
            }
        });
        [before.to_vec(), rest.into_statements()].concat()
    };
    let mut all = vec![with(Vec::new())];
    match &statements[position] {
        Statement::Do(Located { node: ExprKind::Block(inner), .. }) => all.push(with(inner.clone())),
        Statement::Do(effect) => all.push(ending_in(effect.clone())),
        Statement::Let(binding) | Statement::Mutable(binding) => {
            all.extend([ending_in(binding.1.clone()), with(vec![Statement::Do(binding.1.clone())])]);
            if let PatternKind::Name(variable) = &binding.0.node {
                all.push(inlined(variable, &binding.1));
                all.extend(stock().iter().map(|value| inlined(variable, value)));
            }
        }
        Statement::Function(function_name, function) => {
            let mut rest = expr(ExprKind::Block(after.to_vec()));
            rest.for_each_mut(&mut |inner| {
                if let ExprKind::Call(head, arguments) = &inner.node
                    && head.node == name(&function_name.node).node
                {
                    inner.node = entered(function, arguments);
                }
            });
            all.push([before.to_vec(), rest.into_statements()].concat());
            all.push(inlined(&function_name.node, &expr(ExprKind::Lambda(function.clone()))));
        }
        Statement::Data(variable, ty) => {
            let pattern = Pattern::new(PatternKind::Name(variable.node.clone()), variable.span);
            let pairs = stock().into_iter().flat_map(|first| {
                stock().into_iter().map(move |second| expr(ExprKind::Tuple(vec![first.clone(), second])))
            });
            let is_pair = matches!(ty.node, syntax::TypeKind::Tuple(_));
            let values = stock().into_iter().chain(pairs.filter(|_| is_pair)).chain(constructors(before));
            all.extend(values.map(|value| with(vec![Statement::Let(Box::new((pattern.clone(), value)))])));
        }
        Statement::Type(type_name, definition) => {
            let fewer = omissions(cases_of(definition)).filter(|cases| !cases.is_empty());
            let declared = |definition| with(vec![Statement::Type(type_name.clone(), Box::new(definition))]);
            all.extend(fewer.map(|cases| declared(TypeDefinition::Sum(cases))));
            if let TypeDefinition::Record(fields) = &**definition
                && fields.len() > 1
            {
                for (kept, (dropped, _)) in omissions(fields).zip(fields) {
                    let mut rest = expr(ExprKind::Block(declared(TypeDefinition::Record(kept))));
                    rest.for_each_mut(&mut |inner| {
                        if let ExprKind::Record(record) = &mut inner.node {
                            record.fields.retain(|(field, _)| field != dropped);
                        }
                    });
                    all.push(rest.into_statements());
                }
            }
        }
    }
    all
}

fn cases_of(definition: &TypeDefinition) -> &[(Located<Name>, Option<TypeExpr>)] {
    if let TypeDefinition::Sum(cases) = definition { cases } else { &[] }
}

/// The declared constructors, bare and with each stock payload.
fn constructors(statements: &[Statement]) -> Vec<Expr> {
    let cases = statements
        .iter()
        .filter_map(|statement| {
            if let Statement::Type(_, definition) = statement { Some(cases_of(definition)) } else { None }
        })
        .flatten();
    let values = |(case, payload): &(Located<Name>, Option<_>)| match payload {
        Some(_) => stock()
            .into_iter()
            .map(|value| expr(ExprKind::Call(Box::new(name(&case.node)), [value].into())))
            .collect(),
        None => vec![name(&case.node)],
    };
    cases.flat_map(values).collect()
}
