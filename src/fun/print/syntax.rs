//! Prints surface syntax with layout, and with parentheses only where they are needed.

use std::fmt;

use super::INDENT;
use crate::base::name::{quoted, spelt};
use crate::base::{Constant, decimal};
use crate::fun::syntax::{
    Arm, CasePattern, Expr, ExprKind, Function, Infix, Loop, Pattern, PatternKind, Range, Statement, Syntax,
    TypeDefinition, TypeExpr, TypeKind,
};

/// How tightly a phrase holds together. Infix operators lie between `TUPLE` and `SIGNED`.
type Tightness = u8;
const CONTROL: Tightness = 0;
const TUPLE: Tightness = 1;
const OPERAND: Tightness = 2;
const SIGNED: Tightness = 16;
const CALL: Tightness = 17;
const ATOMIC: Tightness = 18;

/// A construct longer than this is broken into lines, where it stands as a statement.
const LINE: usize = 88;

impl fmt::Display for Syntax {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = crate::base::stack::with_room(|| statement_lines(&self.statements));
        lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}

fn joined<T>(items: &[T], separator: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(separator)
}

fn bracketed(text: String, own: Tightness, needed: Tightness) -> String {
    if own < needed { format!("({text})") } else { text }
}

fn statement_lines(statements: &[Statement]) -> Vec<String> {
    let lines = |statement: &Statement| match (statement, definition(statement)) {
        (Statement::Do(expr), _) if !matches!(expr.node, ExprKind::Block(_)) => lines(expr),
        (_, Some((head, body))) => headed(head, body),
        _ => vec![inline_statement(statement)],
    };
    statements.iter().flat_map(lines).collect()
}

/// `let … =` and what follows it.
fn definition(statement: &Statement) -> Option<(String, &Expr)> {
    match statement {
        Statement::Let(binding) => Some((format!("let {} =", binding_pattern(&binding.0)), &binding.1)),
        Statement::Mutable(binding) => {
            Some((format!("let mutable {} =", binding_pattern(&binding.0)), &binding.1))
        }
        Statement::Function(name, function) => {
            let result =
                function.result.as_ref().map_or(String::new(), |ty| format!(" : {}", type_text(ty, CONTROL)));
            Some((format!("let {} {}{result} =", spelt(&name.node), parameters(function)), &function.body))
        }
        _ => None,
    }
}

/// A block after its opening words: on the same line if it is short, else indented below.
fn headed(head: String, body: &Expr) -> Vec<String> {
    match lines(body).as_slice() {
        [only]
            if head.len() + only.len() < LINE && (tightness(body) > CONTROL || head.starts_with("let")) =>
        {
            vec![format!("{head} {only}")]
        }
        several => {
            std::iter::once(head).chain(several.iter().map(|line| format!("{INDENT}{line}"))).collect()
        }
    }
}

fn has_block(expr: &Expr) -> bool {
    match &expr.node {
        ExprKind::Block(_) => true,
        ExprKind::If(branches, otherwise) => {
            branches.iter().map(|(_, body)| body).chain(otherwise.as_deref()).any(has_block)
        }
        ExprKind::Match(_, arms) => arms.iter().any(|arm| has_block(&arm.body)),
        ExprKind::For(each) => has_block(&each.body),
        _ => false,
    }
}

fn lines(expr: &Expr) -> Vec<String> {
    if !has_block(expr) {
        let text = inline(expr, CONTROL);
        if text.len() <= LINE || tightness(expr) > CONTROL {
            return vec![text];
        }
    }
    match &expr.node {
        ExprKind::Block(statements) => statement_lines(statements),
        ExprKind::If(branches, otherwise) => {
            let tests = branches
                .iter()
                .zip(0..)
                .map(|((condition, body), position)| (branch_head(condition, position), body));
            let last = otherwise.iter().map(|body| ("else".to_owned(), &**body));
            tests.chain(last).flat_map(|(head, body)| headed(head, body)).collect()
        }
        ExprKind::Match(subject, arms) => {
            let rules = arms.iter().flat_map(|arm| headed(rule_head(arm), &arm.body));
            std::iter::once(format!("match {} with", inline(subject, TUPLE))).chain(rules).collect()
        }
        ExprKind::For(each) => headed(format!("{} do", loop_head(each)), &each.body),
        _ => vec![inline(expr, CONTROL)],
    }
}

fn branch_head(condition: &Expr, position: usize) -> String {
    format!("{} {} then", if position == 0 { "if" } else { "elif" }, inline(condition, TUPLE))
}

fn rule_head(arm: &Arm) -> String {
    let guard = arm.guard.as_ref().map_or(String::new(), |guard| format!(" when {}", inline(guard, TUPLE)));
    format!("| {}{guard} ->", pattern(&arm.pattern, CONTROL))
}

fn loop_head(each: &Loop) -> String {
    let source = match &each.source.node {
        ExprKind::Range(ends) => range(ends),
        _ => inline(&each.source, TUPLE),
    };
    format!("for {} in {source}", pattern(&each.pattern, OPERAND))
}

fn range(Range { first, step, last }: &Range) -> String {
    [Some(first), step.as_ref(), Some(last)]
        .into_iter()
        .flatten()
        .map(|end| inline(end, OPERAND))
        .collect::<Vec<_>>()
        .join(" .. ")
}

fn parameters(function: &Function) -> String {
    joined(&function.parameters, " ", |parameter| pattern(parameter, ATOMIC))
}

fn tightness(expr: &Expr) -> Tightness {
    match &expr.node {
        ExprKind::If(..) | ExprKind::Match(..) | ExprKind::For(_) | ExprKind::Lambda(_) => CONTROL,
        ExprKind::Assign(_) | ExprKind::Yield(_) | ExprKind::YieldAll(_) => CONTROL,
        ExprKind::Tuple(_) => TUPLE,
        ExprKind::Chain(_, rest) => TUPLE + Infix::Operator(rest[0].0.node).precedence(),
        ExprKind::Connect(connective, _) => TUPLE + Infix::Connective(*connective).precedence(),
        ExprKind::Negate(_) => SIGNED,
        ExprKind::Call(..) => CALL,
        _ => ATOMIC,
    }
}

/// A real stays one literal however long it is, since a division would parse to another tree.
fn literal(constant: &Constant) -> String {
    let decimals = if let Constant::Real(r) = constant { decimal::terminating(r, u32::MAX) } else { None };
    decimals.unwrap_or_else(|| constant.to_string())
}

/// The subject of `.1`, `.[i]` or `.Length`. A number would swallow the dot.
fn subject(expr: &Expr) -> String {
    bracketed(inline(expr, ATOMIC), u8::from(!matches!(expr.node, ExprKind::Literal(_))), 1)
}

fn inline(expr: &Expr, needed: Tightness) -> String {
    let own = tightness(expr);
    let text = match &expr.node {
        ExprKind::Unit => "()".to_owned(),
        ExprKind::Literal(constant) => literal(constant),
        ExprKind::String(text) => quoted(text),
        ExprKind::Name(name) => spelt(name).into_owned(),
        ExprKind::Section(infix) => format!("( {} )", infix.symbol()),
        ExprKind::Record(record) => {
            let original = record
                .original
                .as_ref()
                .map_or(String::new(), |original| format!("{} with ", inline(original, ATOMIC)));
            let fields = joined(&record.fields, "; ", |(name, value)| {
                format!("{} = {}", spelt(&name.node), inline(value, OPERAND))
            });
            let bar = if record.is_anonymous { "|" } else { "" };
            format!("{{{bar} {original}{fields} {bar}}}")
        }
        ExprKind::Slice(parts) => {
            let end = |end: &Option<Expr>| end.as_ref().map_or(String::new(), |end| inline(end, OPERAND));
            format!("{}.[{} .. {}]", subject(&parts.0), end(&parts.1), end(&parts.2))
        }
        ExprKind::Connect(connective, sides) => {
            let infix = Infix::Connective(*connective);
            let groups_right = u8::from(infix.groups_to_the_right());
            format!(
                "{} {} {}",
                inline(&sides.0, own + groups_right),
                infix.symbol(),
                inline(&sides.1, own + 1 - groups_right)
            )
        }
        ExprKind::Assign(sides) => format!("{} <- {}", inline(&sides.0, OPERAND), inline(&sides.1, OPERAND)),
        ExprKind::Yield(element) => format!("yield {}", inline(element, OPERAND)),
        ExprKind::YieldAll(array) => format!("yield! {}", inline(array, OPERAND)),
        // A block that is all there is between the brackets takes them for its own.
        ExprKind::Sequence(body) => match (&body.node, inline(body, CONTROL)) {
            (ExprKind::Block(_), text) => format!("[| {} |]", &text[1..text.len() - 1]),
            (_, text) => format!("[| {text} |]"),
        },
        ExprKind::Member(owner, name) => format!("{}.{}", subject(owner), spelt(name)),
        ExprKind::Tuple(components) => joined(components, ", ", |component| inline(component, OPERAND)),
        ExprKind::Project(pair, side) => format!("{}.{}", subject(pair), side.number()),
        ExprKind::Array(elements) if elements.is_empty() => "[||]".to_owned(),
        ExprKind::Array(elements) => {
            format!("[| {} |]", joined(elements, "; ", |element| inline(element, OPERAND)))
        }
        ExprKind::Range(ends) => format!("[| {} |]", range(ends)),
        ExprKind::Index(parts) => format!("{}.[{}]", subject(&parts.0), inline(&parts.1, CONTROL)),
        ExprKind::Negate(operand) => format!("-{}", inline(operand, CALL)),
        ExprKind::Chain(first, rest) => {
            let links = joined(rest, " ", |(operator, operand)| {
                format!("{} {}", operator.node.symbol(), inline(operand, own + 1))
            });
            format!("{} {links}", inline(first, own + 1))
        }
        ExprKind::Call(function, arguments) => match (&function.node, &arguments[..]) {
            (ExprKind::Name(name), [only])
                if crate::base::Distribution::named(name).is_some() && only.node != ExprKind::Unit =>
            {
                format!("{name}({})", inline(only, CONTROL))
            }
            _ => format!(
                "{} {}",
                inline(function, ATOMIC),
                joined(arguments, " ", |argument| inline(argument, ATOMIC))
            ),
        },
        ExprKind::Lambda(function) => {
            format!("fun {} -> {}", parameters(function), inline(&function.body, CONTROL))
        }
        ExprKind::If(branches, otherwise) => {
            let tests = branches
                .iter()
                .zip(0..)
                .map(|((c, body), i)| format!("{} {}", branch_head(c, i), inline(body, OPERAND)));
            let last = otherwise.iter().map(|body| format!("else {}", inline(body, OPERAND)));
            tests.chain(last).collect::<Vec<_>>().join(" ")
        }
        ExprKind::Match(subject, arms) => {
            let rules = joined(arms, " ", |arm| format!("{} {}", rule_head(arm), inline(&arm.body, OPERAND)));
            format!("match {} with {rules}", inline(subject, TUPLE))
        }
        ExprKind::For(each) => format!("{} do {}", loop_head(each), inline(&each.body, CONTROL)),
        ExprKind::Comprehension(each) => {
            format!("[| {} -> {} |]", loop_head(each), inline(&each.body, CONTROL))
        }
        ExprKind::Annotated(parts) => {
            format!("({} : {})", inline(&parts.0, TUPLE), type_text(&parts.1, CONTROL))
        }
        ExprKind::Block(statements) => {
            let ending = |statement: &Statement| if definition(statement).is_some() { " in " } else { "; " };
            let text: String =
                statements.iter().map(|statement| inline_statement(statement) + ending(statement)).collect();
            format!("({})", &text[..text.len() - 2])
        }
    };
    bracketed(text, own, needed)
}

fn inline_statement(statement: &Statement) -> String {
    match (statement, definition(statement)) {
        (_, Some((head, body))) => format!("{head} {}", inline(body, CONTROL)),
        (Statement::Data(name, ty), _) => format!("data {} : {}", spelt(&name.node), type_text(ty, TUPLE)),
        (Statement::Type(name, definition), _) => {
            let text = match &**definition {
                TypeDefinition::Sum(cases) => joined(cases, " | ", |(name, payload)| match payload {
                    Some(ty) => format!("{} of {}", spelt(&name.node), type_text(ty, TUPLE)),
                    None => spelt(&name.node).into_owned(),
                }),
                TypeDefinition::Record(fields) => {
                    format!(
                        "{{ {} }}",
                        joined(fields, "; ", |(name, ty)| format!(
                            "{}: {}",
                            spelt(&name.node),
                            type_text(ty, CONTROL)
                        ))
                    )
                }
                TypeDefinition::Abbreviation(ty) => format!("({})", type_text(ty, CONTROL)),
            };
            format!("type {}{}{text}", spelt(&name.node), if text.is_empty() { "" } else { " = " })
        }
        (Statement::Do(expr @ Expr { node: ExprKind::Yield(_) | ExprKind::YieldAll(_), .. }), _) => {
            inline(expr, CONTROL)
        }
        (Statement::Do(expr), _) => inline(expr, TUPLE),
        _ => unreachable!("a definition was printed above"),
    }
}

/// After `let`, a constructor with a payload would read as a function's name.
fn binding_pattern(bound: &Pattern) -> String {
    pattern(
        bound,
        if matches!(bound.node, PatternKind::Case(_) | PatternKind::Cons(_)) { ATOMIC } else { TUPLE },
    )
}

fn pattern(whole: &Pattern, needed: Tightness) -> String {
    let (text, own) = match &whole.node {
        PatternKind::Wildcard => ("_".to_owned(), ATOMIC),
        PatternKind::Unit => ("()".to_owned(), ATOMIC),
        PatternKind::Literal(constant) => {
            let is_negative = constant.number().is_some_and(|n| n.is_negative());
            (literal(constant), if is_negative { SIGNED } else { ATOMIC })
        }
        PatternKind::String(text) => (quoted(text), ATOMIC),
        PatternKind::Array(elements) => {
            (format!("[| {} |]", joined(elements, "; ", |element| pattern(element, OPERAND))), ATOMIC)
        }
        PatternKind::Cons(parts) => {
            (format!("{} :: {}", pattern(&parts.0, SIGNED), pattern(&parts.1, OPERAND)), OPERAND)
        }
        PatternKind::Record(fields) => (
            format!(
                "{{ {} }}",
                joined(fields, "; ", |(name, part)| format!(
                    "{} = {}",
                    spelt(&name.node),
                    pattern(part, OPERAND)
                ))
            ),
            ATOMIC,
        ),
        PatternKind::As(parts) => {
            (format!("({} as {})", pattern(&parts.0, ATOMIC), spelt(&parts.1.node)), ATOMIC)
        }
        PatternKind::Name(name) => (spelt(name).into_owned(), ATOMIC),
        PatternKind::Case(case) => {
            let CasePattern { qualifier, name, payload } = &**case;
            let owner = qualifier.as_ref().map_or(String::new(), |owner| format!("{}.", spelt(owner)));
            let payload =
                payload.as_ref().map_or(String::new(), |payload| format!(" {}", pattern(payload, ATOMIC)));
            (format!("{owner}{}{payload}", spelt(name)), CALL)
        }
        PatternKind::Tuple(components) => (joined(components, ", ", |part| pattern(part, OPERAND)), TUPLE),
        PatternKind::Or(alternatives) => (joined(alternatives, " | ", |one| pattern(one, TUPLE)), CONTROL),
        PatternKind::Annotated(parts) => {
            (format!("({} : {})", pattern(&parts.0, OPERAND), type_text(&parts.1, CONTROL)), ATOMIC)
        }
    };
    bracketed(text, own, needed)
}

fn type_text(ty: &TypeExpr, needed: Tightness) -> String {
    let (text, own) = match &ty.node {
        TypeKind::Name(name) => (spelt(name).into_owned(), ATOMIC),
        TypeKind::Variable(name) => (name.to_string(), ATOMIC),
        TypeKind::Applied(name, argument) => {
            (format!("{} {}", type_text(argument, ATOMIC), spelt(name)), ATOMIC)
        }
        TypeKind::Function(sides) => {
            (format!("{} -> {}", type_text(&sides.0, TUPLE), type_text(&sides.1, CONTROL)), CONTROL)
        }
        TypeKind::Array(element) => (format!("{}[]", type_text(element, ATOMIC)), ATOMIC),
        TypeKind::Field(name, inner) => (format!("{}: {}", spelt(name), type_text(inner, ATOMIC)), OPERAND),
        TypeKind::Tuple(components) => (joined(components, " * ", |part| type_text(part, OPERAND)), TUPLE),
    };
    bracketed(text, own, needed)
}
