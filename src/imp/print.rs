//! The text form of Imp.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::sync::Arc;

use indexmap::IndexMap;

use super::pattern::Pattern;
use super::syntax::{Branch, Command, Interface, Loc, Program, Statement};
use crate::base::name::{NameSupply, spelt};
use crate::base::{Case, Constant, Name, Numbered, Operator, SumType, Type, stack};

/// Words that `grammar.pest` reserves, beyond those of Fun.
const KEYWORDS: [&str; 8] = ["as", "data", "local", "nil", "observe", "return", "score", "select"];

/// A distinct name for each location, taken from the source where it has one.
pub(crate) struct Names(Vec<Name>);

impl Names {
    pub fn of(interface: &Interface) -> Self {
        let (mut supply, mut names) = (NameSupply::default(), vec![None; interface.types.len()]);
        for (pattern, declaration) in &interface.inputs {
            supply.reserve(declaration.name.clone());
            if let Pattern::Location(location) = pattern {
                names[location.index()] = Some(declaration.name.clone());
            }
        }
        // Labelled locations go first, so that no made-up name displaces one from the source.
        for is_labelled in [true, false] {
            for (name, location) in names.iter_mut().zip((0..).map(Loc)).filter(|(name, _)| name.is_none()) {
                let label = interface.labels.get(&location);
                *name = (label.is_some() == is_labelled)
                    .then(|| supply.fresh(label.map(|label| label.identifier()), "t"));
            }
        }
        Self(names.into_iter().flatten().collect())
    }

    pub fn get(&self, location: Loc) -> &str {
        &self.0[location.index()]
    }

    pub fn spelt(&self, location: Loc) -> Cow<'_, str> {
        spelt_in_imp(self.get(location))
    }

    pub fn list(&self, locations: &[Loc]) -> String {
        locations.iter().map(|location| self.spelt(*location)).collect::<Vec<_>>().join(", ")
    }

    fn pattern(&self, pattern: &Pattern, ty: &Type) -> String {
        match (pattern, ty) {
            (Pattern::Location(location), _) => self.spelt(*location).into_owned(),
            (Pattern::Pair(pair), Type::Pair(types)) => {
                let (first, rest) = (self.pattern(&pair.0, &types.0), self.pattern(&pair.1, &types.1));
                if matches!(pair.1, Pattern::Pair(_)) {
                    format!("({first}, {}", &rest[1..])
                } else {
                    format!("({first}, {rest})")
                }
            }
            (Pattern::Array(elements), Type::Array(element, over)) => {
                let texts: Vec<_> = elements.iter().map(|pattern| self.pattern(pattern, element)).collect();
                let inside =
                    if texts.is_empty() { format!(": {}", element.text(true)) } else { texts.join("; ") };
                format!("{}[|{inside}|]", over.as_ref().map_or("".into(), |sum| spelt_in_imp(&sum.name)))
            }
            (Pattern::Sum(layout), _) => {
                let payload = |(case, pattern): &(Case, _)| {
                    format!(
                        ", {}: {}",
                        case.spelt(),
                        self.pattern(pattern, case.payload().unwrap_or(&Type::Unit))
                    )
                };
                let payloads: String = layout.payloads.iter().map(payload).collect();
                format!("{}({}{payloads})", spelt_in_imp(&layout.sum.name), self.spelt(layout.tag))
            }
            _ => "()".to_owned(),
        }
    }

    /// The result's pattern, with `as` wherever a part's name is not that of its location.
    pub fn result(&self, interface: &Interface) -> String {
        interface.naming.assemble(&interface.result, &interface.result_type, &mut |name, pattern, ty| {
            match pattern {
                Pattern::Location(location) if self.get(*location) == &**name => self.pattern(pattern, ty),
                _ => format!("{} as {}", self.pattern(pattern, ty), spelt_in_imp(name)),
            }
        })
    }
}

fn spelt_in_imp(name: &str) -> Cow<'_, str> {
    if KEYWORDS.contains(&name) { format!("``{name}``").into() } else { spelt(name) }
}

/// An operator applied to operands that are already text.
pub(crate) fn application(operator: Operator, operands: &[Cow<str>]) -> String {
    match (operator, operands) {
        (
            Operator::Pdf(family) | Operator::Cdf(family) | Operator::Tail(family),
            [parameters @ .., point],
        ) => {
            format!("{}({}({}), {point})", operator.symbol(), family.name(), parameters.join(", "))
        }
        (_, [left, right]) if operator.precedence().is_some() => {
            format!("{left} {} {right}", operator.symbol())
        }
        (Operator::Negate, [operand]) => format!("-({operand})"),
        _ => format!("{}({})", operator.symbol(), operands.join(", ")),
    }
}

/// A fraction is written without spaces, which tells it from a division.
pub(crate) fn constant_text(constant: &Constant) -> String {
    constant.to_string().replace(' ', "")
}

/// The declared sums, and the options, strings and arrays that Fun needs no declaration for.
fn sums_in(interface: &Interface) -> IndexMap<Name, Arc<SumType>> {
    let mut sums = IndexMap::new();
    let used = interface.inputs.iter().map(|(_, input)| &input.ty).chain([&interface.result_type]).cloned();
    for ty in interface.sums.iter().cloned().map(Type::Sum).chain(used) {
        ty.for_each_sum(&mut |sum| _ = sums.entry(sum.name.clone()).or_insert_with(|| sum.clone()));
    }
    sums
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = stack::with_room(|| {
            let (interface, mut text) = (&self.interface, String::new());
            let names = Names::of(interface);
            sums_in(interface).values().try_for_each(|sum| writeln!(text, "{}", sum.declaration(true)))?;
            for (pattern, input) in &interface.inputs {
                let layout = if matches!(pattern, Pattern::Location(_)) {
                    String::new()
                } else {
                    format!(" = {}", names.pattern(pattern, &input.ty))
                };
                writeln!(text, "data {} : {}{layout}", spelt_in_imp(&input.name), input.ty.text(true))?;
            }
            statements(&mut text, &self.body, &names, "")?;
            writeln!(text, "return {}", names.result(interface)).map(|()| text)
        });
        out.write_str(&text?)
    }
}

fn statements(out: &mut String, body: &[Statement], names: &Names, indent: &str) -> fmt::Result {
    for Statement { command, .. } in body {
        out.push_str(indent);
        command.target().into_iter().for_each(|target| out.push_str(&names.spelt(target)));
        match command {
            Command::Constant(_, constant) => writeln!(out, " <- {}", constant_text(constant))?,
            Command::Copy(_, source) => writeln!(out, " <- {}", names.spelt(*source))?,
            Command::Apply(_, operator, operands) => {
                writeln!(
                    out,
                    " <- {}",
                    application(*operator, &operands.iter().map(|l| names.spelt(*l)).collect::<Vec<_>>())
                )?;
            }
            Command::Sample(_, family, parameters) => {
                writeln!(out, " <~ {}({})", family.name(), names.list(parameters))?
            }
            Command::Select(_, index, options) => {
                writeln!(out, " <- select {} ({})", names.spelt(*index), names.list(options))?
            }
            Command::Observe(subject) => writeln!(out, "observe {}", names.spelt(*subject))?,
            Command::Score(weight) => writeln!(out, "score {}", names.spelt(*weight))?,
            Command::If(condition, branches) => {
                writeln!(out, "if {} then {{", names.spelt(*condition))?;
                branch(out, &branches[0], names, indent)?;
                writeln!(out, "{indent}}} else {{")?;
                branch(out, &branches[1], names, indent)?;
                writeln!(out, "{indent}}}")?;
            }
        }
    }
    Ok(())
}

fn branch(out: &mut String, branch: &Branch, names: &Names, outer: &str) -> fmt::Result {
    let indent = format!("{outer}    ");
    if !branch.locals.is_empty() {
        let mut locals = branch.locals.clone();
        locals.sort_by_key(|local| (names.get(*local).len(), names.get(*local)));
        writeln!(out, "{indent}local {}", names.list(&locals))?;
    }
    if branch.body.is_empty() {
        writeln!(out, "{indent}nil")
    } else {
        statements(out, &branch.body, names, &indent)
    }
}
