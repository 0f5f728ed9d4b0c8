//! Prints a core program as Fun with the same measure, type and names of marginals.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::INDENT;
use crate::base::name::{NameSupply, spelt};
use crate::base::value::needs_parentheses;
use crate::base::{Case, Distribution, Name, Numbered, Operator, Shape, SumForm, SumType, Type};
use crate::fun::core::{Atom, Block, Expr, Label, Match, Operand, Program, Statement, Var};
use crate::fun::typing::built_in_names;

struct Printer<'a> {
    program: &'a Program,
    names: Vec<Option<Name>>,
    supply: NameSupply,
    /// How many types declare each constructor's name.
    constructors: FxHashMap<&'a str, usize>,
}

impl Program {
    /// What `Display` writes, without a second copy of it.
    pub(crate) fn text(&self) -> String {
        let mut constructors = FxHashMap::default();
        for (name, _) in self.sums.iter().flat_map(|sum| &sum.cases) {
            *constructors.entry(&**name).or_insert(0) += 1;
        }
        let types = self.sums.iter().map(|sum| &*sum.name);
        let mut supply: NameSupply =
            built_in_names().chain(constructors.keys().copied()).chain(types).map(Name::from).collect();
        supply.make_room(self.shapes.len());
        let mut printer =
            Printer { program: self, names: vec![None; self.shapes.len()], supply, constructors };
        crate::base::stack::with_room(|| printer.program()).expect("a string takes any text")
    }
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text())
    }
}

fn has_keys(ty: &Type) -> bool {
    match ty {
        Type::Pair(pair) => has_keys(&pair.0) || has_keys(&pair.1),
        Type::Array(element, over) => over.is_some() || has_keys(element),
        _ => false,
    }
}

/// Whether some statement is printed with this built-in.
fn needs_word(block: &Block, word: &str) -> bool {
    block.statements.iter().any(|Statement { expr, .. }| match expr {
        Expr::Apply(Operator::Tail(_), _) => word == "cdf",
        Expr::Apply(operator, _) => operator.symbol() == word,
        Expr::Sample(..) => word == "sample",
        Expr::Observe(_) => word == "observe",
        Expr::Score(_) => word == "score",
        _ => expr.branches().any(|(_, branch)| needs_word(branch, word)),
    })
}

fn has_empty_array(shape: &Shape) -> bool {
    match shape {
        Shape::Pair(pair) => has_empty_array(&pair.0) || has_empty_array(&pair.1),
        Shape::Array(elements) => elements.is_empty() || elements.iter().any(has_empty_array),
        _ => false,
    }
}

impl Printer<'_> {
    fn program(&mut self) -> Result<String, fmt::Error> {
        let (program, mut out, mut parts) = (self.program, String::new(), Vec::new());
        program.sums.iter().try_for_each(|sum| writeln!(out, "{}", sum.declaration(false)))?;
        // The order of the strings is that of all that a program has, used or not.
        let mut strings = Vec::new();
        for ty in program.sums.iter().cloned().map(Type::Sum).chain([program.result_type.clone()]) {
            ty.for_each_sum(&mut |sum| strings.extend((sum.form == SumForm::String).then(|| sum.clone())));
        }
        if let Some(sum) = strings.first() {
            writeln!(
                out,
                "let _ = {}",
                self.array(sum.all_cases().map(|case| self.case(&case)).collect(), None)
            )?;
        }
        let result =
            program.naming.assemble(&program.body.result, &program.result_type, &mut |name, atom, ty| {
                // A constructor that came from the data is declared here, and so would hide a variable of its name.
                let name = if self.constructors.contains_key(&**name) {
                    format!("{name}'").into()
                } else {
                    name.clone()
                };
                parts.push((Name::clone(&name), atom, ty));
                spelt(&name).into_owned()
            });
        for (input, declaration) in &program.inputs {
            // An input keeps its name, unless that would hide a built-in that the text needs.
            let mut name = declaration.name.clone();
            if !self.supply.reserve(name.clone())
                && (needs_word(&program.body, &name) || self.constructors.contains_key(&*name))
            {
                name = self.supply.fresh(Some(name), "t");
            }
            writeln!(out, "data {} : {}", spelt(&name), declaration.ty)?;
            self.names[input.index()] = Some(name);
        }
        parts.retain(|(name, atom, ty)| {
            !self.name_after_result(name, if has_keys(ty) { &Atom::Unit } else { atom })
        });
        self.statements(&mut out, &program.body, 0)?;
        let mut bindings: Vec<_> =
            parts.iter().map(|(name, atom, ty)| (spelt(name).into_owned(), self.keyed(atom, ty))).collect();
        // A name that is also a type's, or an input's, would hide it from the next binding.
        let hides = |name: &Name| {
            program.sums.iter().any(|sum| sum.name == *name)
                || program.inputs.iter().any(|(_, input)| input.name == *name)
        };
        if parts.iter().any(|(name, ..)| hides(name)) {
            let (names, values): (Vec<_>, Vec<_>) = bindings.into_iter().unzip();
            bindings = vec![(names.join(", "), values.join(", "))];
        }
        bindings.iter().try_for_each(|(name, value)| writeln!(out, "let {name} = {value}"))?;
        match has_empty_array(&program.result_shape()) || program.result_type.contains_form(SumForm::Option) {
            true => writeln!(out, "({result} : {})", program.result_type)?,
            false => writeln!(out, "{result}")?,
        }
        Ok(out)
    }

    /// Reserves a result's name, and gives it to the variable that holds the result if it can.
    fn name_after_result(&mut self, name: &Name, atom: &Atom) -> bool {
        let is_free = self.supply.reserve(name.clone());
        let Atom::Scalar(Operand::Variable(variable)) = atom else { return false };
        if is_free {
            self.names[variable.index()].get_or_insert_with(|| name.clone());
        }
        self.names[variable.index()].as_ref() == Some(name)
    }

    fn declare(&mut self, variable: Var) -> Cow<'_, str> {
        if self.names[variable.index()].is_none() {
            let stem = self.program.labels.get(variable).map(Label::identifier);
            self.names[variable.index()] = Some(self.supply.fresh(stem, "t"));
        }
        self.variable(variable)
    }

    fn variable(&self, variable: Var) -> Cow<'_, str> {
        self.names[variable.index()].as_ref().map_or("()".into(), |name| spelt(name))
    }

    fn case(&self, case: &Case) -> String {
        match (case.sum.form, self.constructors.get(case.name())) {
            (SumForm::Declared, Some(2..)) => format!("{}.{}", spelt(&case.sum.name), case.spelt()),
            (SumForm::Option, Some(_)) => format!("Option.{}", case.name()),
            _ => case.spelt().into_owned(),
        }
    }

    fn loose(&self, operand: &Operand) -> Cow<'_, str> {
        match operand {
            Operand::Variable(variable) => self.variable(*variable),
            Operand::Constant(constant) => constant.to_string().into(),
        }
    }

    fn tight(&self, operand: &Operand) -> Cow<'_, str> {
        let text = self.loose(operand);
        if needs_parentheses(&text) { format!("({text})").into() } else { text }
    }

    fn atom(&self, atom: &Atom) -> String {
        let mut text = String::new();
        atom.write(&mut text, &|operand| self.loose(operand).into_owned(), &|case| self.case(case))
            .expect("a string takes any text");
        text
    }

    /// An array over an enumeration is rebuilt over it, so that its marginals keep their names.
    fn keyed(&self, atom: &Atom, ty: &Type) -> String {
        match (atom, ty) {
            (Atom::Scalar(Operand::Variable(x)), _) => {
                self.keyed_path(self.variable(*x).into_owned(), &self.program.shapes[x.index()], ty)
            }
            (Atom::Array(elements), Type::Array(element, over)) => {
                self.array(elements.iter().map(|atom| self.keyed(atom, element)).collect(), over.as_ref())
            }
            (Atom::Pair(atoms), Type::Pair(types)) if has_keys(ty) => {
                format!("({}, {})", self.keyed(&atoms.0, &types.0), self.keyed(&atoms.1, &types.1))
            }
            _ => self.atom(atom),
        }
    }

    /// The same for a part of a variable.
    fn keyed_path(&self, path: String, shape: &Shape, ty: &Type) -> String {
        match (shape, ty) {
            (Shape::Array(shapes), Type::Array(element, over)) if has_keys(ty) => {
                let elements = shapes
                    .iter()
                    .zip(0..)
                    .map(|(shape, position)| self.keyed_path(format!("{path}.[{position}]"), shape, element));
                self.array(elements.collect(), over.as_ref())
            }
            (Shape::Pair(shapes), Type::Pair(types)) if has_keys(ty) => {
                format!(
                    "({}, {})",
                    self.keyed_path(format!("{path}.1"), &shapes.0, &types.0),
                    self.keyed_path(format!("{path}.2"), &shapes.1, &types.1)
                )
            }
            _ => path,
        }
    }

    fn array(&self, elements: Vec<String>, over: Option<&Arc<SumType>>) -> String {
        let Some(sum) = over.filter(|sum| !elements.is_empty() && elements.len() == sum.cases.len()) else {
            return format!("[|{}|]", elements.join("; "));
        };
        let rules: String = sum
            .all_cases()
            .zip(elements)
            .map(|(case, element)| format!(" | {} -> {element}", self.case(&case)))
            .collect();
        format!("[| for key' in {} -> match key' with{rules} |]", spelt(&sum.name))
    }

    fn distribution(&self, out: &mut String, family: Distribution, parameters: &[Operand]) {
        let [open, between, close] =
            if family == Distribution::Categorical { ["([|", "; ", "|]))"] } else { ["(", ", ", "))"] };
        out.extend(["(", family.name(), open]);
        for (parameter, position) in parameters.iter().zip(0..) {
            out.extend([if position == 0 { "" } else { between }, &self.loose(parameter)]);
        }
        out.push_str(close);
    }

    fn application(&self, out: &mut String, operator: Operator, operands: &[Operand]) {
        let symbol = operator.symbol();
        match (operator.family(), operands) {
            (Some(family), [parameters @ .., point]) => {
                out.extend([if operator == Operator::Tail(family) { "1.0 - cdf" } else { symbol }, " "]);
                self.distribution(out, family, parameters);
                out.extend([" ", &self.tight(point)]);
            }
            (_, [operand]) if operator == Operator::Negate => out.extend(["-", &self.tight(operand)]),
            (_, [left, right]) if operator.precedence().is_some() => {
                out.extend([&self.tight(left), " ", symbol, " ", &self.tight(right)])
            }
            _ => {
                out.push_str(symbol);
                operands.iter().for_each(|operand| out.extend([" ", &self.tight(operand)]));
            }
        }
    }

    fn statements(&mut self, out: &mut String, block: &Block, depth: usize) -> fmt::Result {
        block.statements.iter().try_for_each(|statement| self.statement(out, statement, depth))
    }

    fn statement(&mut self, out: &mut String, statement: &Statement, mut depth: usize) -> fmt::Result {
        let shape = &self.program.shapes[statement.variable.index()];
        let is_short = |block: &Block| block.statements.is_empty();
        let is_one_line = match &statement.expr {
            Expr::If(_, blocks) => blocks.iter().all(is_short),
            other => !matches!(other, Expr::Match(..)),
        };
        out.extend(std::iter::repeat_n(INDENT, depth));
        if *shape != Shape::Unit {
            out.extend(["let ", &self.declare(statement.variable), if is_one_line { " = " } else { " =\n" }]);
            depth += 1;
            out.extend(std::iter::repeat_n(INDENT, if is_one_line { 0 } else { depth }));
        }
        match &statement.expr {
            Expr::Value(atom) => out.push_str(&self.atom(atom)),
            Expr::Apply(operator, operands) => self.application(out, *operator, operands),
            Expr::Project(pair, side) => write!(out, "{}.{}", self.variable(*pair), side.number())?,
            Expr::Index(parts) => write!(out, "{}.[{}]", self.atom(&parts.0), self.loose(&parts.1))?,
            Expr::Sample(family, parameters) => {
                out.push_str("sample ");
                self.distribution(out, *family, parameters);
            }
            Expr::Observe(subject) => out.extend(["observe ", &self.tight(subject)]),
            Expr::Score(weight) => out.extend(["score ", &self.tight(weight)]),
            Expr::If(condition, blocks) if is_one_line => {
                let [then, otherwise] = blocks.each_ref().map(|block| self.atom(&block.result));
                out.extend(["if ", &self.variable(*condition), " then ", &then, " else ", &otherwise]);
            }
            Expr::If(condition, blocks) => {
                write!(out, "if {} then", self.variable(*condition))?;
                self.branch(out, &blocks[0], depth)?;
                if is_short(&blocks[1]) && *shape == Shape::Unit {
                    return Ok(());
                }
                write!(out, "{}else", INDENT.repeat(depth))?;
                return self.branch(out, &blocks[1], depth);
            }
            Expr::Match(subject, rules) => return self.matching(out, *subject, rules, shape, depth),
        }
        out.write_char('\n')
    }

    fn matching(
        &mut self,
        out: &mut String,
        subject: Var,
        rules: &Match,
        shape: &Shape,
        depth: usize,
    ) -> fmt::Result {
        let indent = INDENT.repeat(depth);
        writeln!(out, "match {} with", self.variable(subject))?;
        for arm in &rules.arms {
            let payload =
                arm.payload.map_or(String::new(), |variable| format!(" {}", self.declare(variable)));
            write!(out, "{indent}| {}{payload} ->", self.case(&arm.case))?;
            self.branch(out, &arm.body, depth)?;
        }
        // A constructor that cannot occur has no arm, but the text must still cover it.
        let unreachable = Block { statements: Vec::new(), result: shape.any_value() };
        if rules.arms.len() < rules.arms[0].case.sum.cases.len() {
            write!(out, "{indent}| _ ->")?;
            self.branch(out, rules.otherwise.as_ref().unwrap_or(&unreachable), depth)?;
        }
        Ok(())
    }

    fn branch(&mut self, out: &mut String, block: &Block, depth: usize) -> fmt::Result {
        let Some(last) = block.statements.last() else {
            return writeln!(out, " {}", self.atom(&block.result));
        };
        writeln!(out)?;
        self.statements(out, block, depth + 1)?;
        if block.result == Atom::Unit && self.program.shapes[last.variable.index()] == Shape::Unit {
            return Ok(());
        }
        writeln!(out, "{}{}", INDENT.repeat(depth + 1), self.atom(&block.result))
    }
}
