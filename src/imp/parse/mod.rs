//! Reads the text form of Imp, and checks its types.

mod interface;
mod statement;

use std::collections::BTreeMap;

use indexmap::IndexMap;
use pest::Parser;
use pest::error::InputLocation;
use rustc_hash::FxHashMap;

use super::syntax::{Command, Interface, Loc, Program, Statement};
use super::typing;
use crate::base::name::{excerpt, string_length, suggestion};
use crate::base::{BaseType, Error, Name, Numbered, Result, Source, Span, Type, limits, stack};
use crate::fun::Data;
use crate::fun::core::Label;
use crate::fun::naming::Naming;

#[derive(pest_derive::Parser)]
#[grammar = "imp/parse/grammar.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

/// Builds a program, giving each assignment of a name a location of its own.
struct Reader<'i> {
    interface: Interface,
    named_types: IndexMap<&'i str, Type>,
    scope: FxHashMap<&'i str, Loc>,
}

/// Parses and type-checks a program. A `data` with no value stays an input.
pub fn parse(source: &Source, data: &Data) -> Result<Program> {
    let lines = source.text().lines().filter(|line| !line.is_empty()).count();
    limits::check_count(lines, limits::IMP_LINES, "the program", "lines", "write it in Fun, with loops")?;
    check_depth(source.text())?;
    stack::with_room(|| {
        let mut parts =
            Grammar::parse(Rule::program, source.text()).map_err(|error| explain(source.text(), &error))?;
        let mut reader = Reader::new();
        let mut part = next(&mut parts);
        while part.as_rule() != Rule::body {
            reader.declaration(std::mem::replace(&mut part, next(&mut parts)))?;
        }
        let body = reader.top_level(part)?;
        let mut program = Program { body, interface: reader.interface.clone() };
        let inferred = typing::check(&program)?.assigned;
        reader.interface.types = inferred.into_iter().map(|base| base.unwrap_or(BaseType::Int)).collect();
        reader.result(next(&mut parts))?;
        program.interface = reader.interface;
        bind(&mut program, data)?;
        program.renumber();
        Ok(program)
    })
}

/// Turns each input that has a value into constants.
fn bind(program: &mut Program, data: &Data) -> Result<()> {
    let interface = &mut program.interface;
    let values = data.values(interface.inputs.iter().map(|(_, declaration)| declaration))?;
    let mut constants = Vec::new();
    for ((pattern, declaration), value) in std::mem::take(&mut interface.inputs).into_iter().zip(values) {
        match value {
            Some(value) => pattern.write(&value, &interface.types, &mut |location, constant| {
                constants.push(Statement::new(Command::Constant(location, constant), declaration.span));
            }),
            None => interface.inputs.push((pattern, declaration)),
        }
    }
    program.body.splice(0..0, constants);
    Ok(())
}

/// The grammar recurses on brackets, so their depth is bounded before it runs.
fn check_depth(text: &str) -> Result<()> {
    let (mut depth, mut offset) = (0_usize, 0);
    while let Some(found) = text[offset..].find(['(', '[', '{', ')', ']', '}', '/', '`', '"']) {
        offset += found;
        let rest = &text[offset..];
        let line_end = || rest.find('\n').unwrap_or(rest.len());
        offset += match rest.as_bytes() {
            [b'/', b'/', ..] => line_end(),
            [b'`', b'`', ..] => rest[2..].find("``").map_or(2, |end| end + 4),
            [b'"', ..] => string_length(rest).unwrap_or(1),
            [b'(' | b'[' | b'{', ..] => {
                depth += 1;
                limits::check_nesting(depth / 2)
                    .map(|()| 1)
                    .map_err(|error| error.at(Span::new(offset, offset + 1)))?
            }
            [closer, ..] => {
                depth = depth.saturating_sub(usize::from(b")]}".contains(closer)));
                1
            }
            [] => unreachable!("a character was found here"),
        };
    }
    Ok(())
}

fn explain(text: &str, error: &pest::error::Error<Rule>) -> Error {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let rest = text[offset..].lines().next().unwrap_or("").trim_end();
    let forms = "a statement is `x <- 1`, `x <- a + b`, `x <- not(a)`, `x <~ Bernoulli(p)`, `observe x`, `score x` or `if c then { … } else { … }`, and the last is like `return (x, y)`";
    let (message, help) = match rest {
        _ if text[offset..].trim().is_empty() => {
            ("the program ends too soon".to_owned(), "close each `{`, and end with `return …`")
        }
        "" => ("this line is unfinished".to_owned(), forms),
        _ => (format!("`{}` cannot be read here", excerpt(rest)), forms),
    };
    Error::syntax(Span::new(offset, offset + rest.len()), message).help(help)
}

fn next<'i>(parts: &mut impl Iterator<Item = Pair<'i>>) -> Pair<'i> {
    parts.next().expect("the grammar requires this part")
}

fn span(pair: &Pair) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().start() + pair.as_str().trim_end().len())
}

/// A name without its backticks.
fn word<'i>(pair: &Pair<'i>) -> &'i str {
    let text = pair.as_str();
    text.strip_prefix("``").map_or(text, |quoted| &quoted[..quoted.len() - 2])
}

impl<'i> Reader<'i> {
    fn new() -> Self {
        let interface = Interface {
            inputs: Vec::new(),
            result: super::pattern::Pattern::Unit,
            result_span: Span::default(),
            result_type: Type::Unit,
            naming: Naming::Whole("result".into()),
            sums: Vec::new(),
            types: Vec::new(),
            labels: BTreeMap::new(),
            warnings: Vec::new(),
        };
        Self { interface, named_types: Type::BUILT_IN.into_iter().collect(), scope: FxHashMap::default() }
    }

    /// A new location, whose type is a placeholder until the statements are checked.
    fn location(&mut self, name: Option<&str>) -> Loc {
        let location = Loc(self.interface.types.len() as u32);
        self.interface.types.push(BaseType::Int);
        self.interface
            .labels
            .extend(name.map(|name| (location, Label { name: Name::from(name), element: None })));
        location
    }

    fn enter_scope(&mut self, name: &Pair<'i>, location: Loc) -> Result<()> {
        match self.scope.insert(word(name), location) {
            Some(_) => Err(Error::typing(span(name), format!("`{}` is assigned twice", word(name)))
                .help("use a new name")),
            None => Ok(()),
        }
    }

    fn lookup(&self, name: &Pair) -> Result<Loc> {
        self.scope.get(word(name)).copied().ok_or_else(|| {
            let otherwise = "assign it before this line, and in both branches if it is assigned in one";
            Error::typing(span(name), format!("unknown name `{}`", word(name))).help(suggestion(
                word(name),
                self.scope.keys().copied(),
                otherwise,
            ))
        })
    }

    fn type_of(&self, location: Loc) -> BaseType {
        self.interface.types[location.index()]
    }
}
