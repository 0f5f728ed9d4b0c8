//! Generates whole programs and statements.

use super::expression::reading;
use super::generator::{Generator, Meaning, SumDeclaration, Ty};
use crate::base::{Numbered, Result, Source};
use crate::fun::core::{Block, Statement};
use crate::fun::{self, Data};
use crate::measure::Finite;

#[derive(Clone, Copy)]
enum Form {
    Let,
    Alias,
    Observe,
    Conditional,
    Score,
    Loop,
    Function,
    NumericFunction,
    Derivation,
    Inspection,
    Closure,
    Mutation,
    Assignment,
}

/// Programs up to this size are generated without being run.
const SHORT: usize = 8;

/// How many programs with sugar in a hundred may expand to any size.
const UNBOUNDED_PERCENT: usize = 4;
/// How often a statement that expands too far is written anew.
const ATTEMPTS: usize = 3;

fn compiled(lines: &[String], results: &[String]) -> Result<fun::Program> {
    fun::compile(&Source::new("", format!("{}\n({})", lines.join("\n"), results.join(", "))), &Data::new())
}

/// Whether the variables can have more than one value after these statements, for some value of the inputs.
fn has_several_outcomes(lines: &[String], variables: &[String]) -> bool {
    let measure = compiled(lines, variables).and_then(|program| {
        program.transform(&Finite::dirac(
            program.inputs.iter().map(|(x, _)| program.shapes[x.index()].any_value()).collect(),
        ))
    });
    // What does not compile or evaluate is kept, since it is a finding.
    variables.is_empty() || !measure.is_ok_and(|measure| measure.len() < 2)
}

/// Its statements, of which one that branches counts as three.
fn extent(block: &Block) -> usize {
    let of_statement = |statement: &Statement| {
        1 + statement.expr.branches().map(|(_, branch)| 1 + extent(branch)).sum::<usize>()
    };
    block.statements.iter().map(of_statement).sum()
}

/// Whether the core is larger than `most`, if there is such a bound.
fn expands_beyond(most: Option<usize>, lines: &[String], results: &[String]) -> bool {
    most.is_some_and(|most| compiled(lines, results).is_ok_and(|program| extent(&program.body) > most))
}

impl Generator {
    pub(super) fn program(&mut self, size: usize) -> String {
        let mut lines = Vec::new();
        if self.sweet_chance(30) {
            lines.push(self.declare_record());
        }
        for (name, cases, percent) in
            [("Colour", ["Red", "Green", "Blue"], 35), ("Reply", ["Silent", "Said", "Wrote"], 35)]
        {
            if self.is_discrete() && self.dice.chance(percent) {
                lines.push(self.declare_sum(name, &cases));
            }
        }
        while lines.len() < 4 && self.dice.chance(28) {
            let (name, ty) = (self.fresh_name(), self.type_of_data());
            lines.push(format!("data {name} : {}", self.type_text(&ty)));
            self.scope.push((name, Meaning::Variable(ty, true)));
        }
        for _ in 0..1 + usize::from(size > 3) {
            let ty = if self.dice.chance(60) { Ty::Bool } else { Ty::Int };
            let (value, name) = (self.draw(&ty, 0), self.fresh_name());
            lines.push(format!("let {name} = {value}"));
            self.scope.push((name, Meaning::Variable(ty, true)));
        }
        // Each statement may end every run, so most long programs would have no valid one if left to chance.
        let must_survive = size > SHORT && self.dice.chance(92);
        // One call of the library may expand to dozens of branches, and an event structure doubles with each.
        let most = self.sweet_chance(100 - UNBOUNDED_PERCENT).then_some(28 + 3 * size);
        for _ in 0..size / 3 + self.dice.below(size / 2 + 1) {
            let depth = 1 + self.dice.below(2) + usize::from(self.dice.chance(size));
            let (length, height, runs) = (lines.len(), self.scope.len(), self.runs);
            for _ in 0..ATTEMPTS {
                lines.extend(self.statements(depth));
                let variables = self.random_variables();
                let is_large = expands_beyond(most, &lines, &variables);
                if is_large || (must_survive && !has_several_outcomes(&lines, &variables)) {
                    lines.truncate(length);
                    self.scope.truncate(height);
                    self.runs = runs;
                }
                if !is_large {
                    break;
                }
            }
        }
        let mut results = self.results();
        if results.len() > 1 && expands_beyond(most, &lines, &results) {
            results.pop();
        }
        lines.push(results.join(", "));
        lines.join("\n")
    }

    fn declare_record(&mut self) -> String {
        let count = self.dice.weighted(&[(1, 1), (5, 2), (3, 3)]);
        // Not in the order of the alphabet, which a sorted table of fields would follow.
        self.fields = ["Suit", "Rank", "Face"][..count].iter().map(|name| (*name, self.ty(1))).collect();
        let fields: Vec<_> =
            self.fields.iter().map(|(name, ty)| format!("{name}: {}", self.type_text(ty))).collect();
        format!("type Card = {{ {} }}", fields.join("; "))
    }

    fn declare_sum(&mut self, name: &'static str, names: &[&'static str]) -> String {
        let count = 2 + self.dice.below(2);
        let has_payloads = !self.sums.is_empty() || name != "Colour";
        let case = |(position, case): (usize, &&'static str)| {
            (*case, (has_payloads && (position > 0 || self.dice.chance(20))).then(|| self.type_of_payload()))
        };
        let cases: Vec<_> = names[..count].iter().enumerate().map(case).collect();
        let text = |(case, payload): &(&str, Option<Ty>)| match payload {
            Some(ty) => format!("{case} of {}", self.type_text(ty)),
            None => (*case).to_owned(),
        };
        let declaration = format!("type {name} = {}", cases.iter().map(text).collect::<Vec<_>>().join(" | "));
        self.sums.push(SumDeclaration { name, cases });
        declaration
    }

    fn random_variables(&self) -> Vec<String> {
        self.visible()
            .into_iter()
            .filter_map(|(name, meaning)| reading(name, meaning))
            .filter_map(|(text, _, is_random)| is_random.then_some(text))
            .collect()
    }

    /// Several of the random variables, so that the result has more than one value and shows their correlation.
    fn results(&mut self) -> Vec<String> {
        let mut parts = self.random_variables();
        self.dice.shuffle(&mut parts);
        parts.truncate(2 + self.dice.below(2) + parts.len() / 4);
        if parts.is_empty() || self.dice.chance(30) {
            let ty = self.ty(1);
            parts.push(self.expression(&ty, 2));
        }
        parts
    }

    /// One statement, or a few that belong together.
    pub(super) fn statements(&mut self, depth: usize) -> Vec<String> {
        let nested = depth.min(1);
        let forms = [
            (42, Form::Let),
            (7, Form::Alias),
            (14, Form::Observe),
            (12 * nested, Form::Conditional),
            (self.rich(7), Form::Score),
            (self.rich(5) * nested, Form::Loop),
            (10 * nested, Form::Function),
            (self.rich(2), Form::NumericFunction),
            (self.sweet(45) * nested, Form::Derivation),
            (self.sweet(12) * nested, Form::Inspection),
            (self.sweet(16) * nested, Form::Closure),
            (self.sweet(22), Form::Mutation),
            (20 * self.assignable().len().min(1), Form::Assignment),
        ];
        vec![match self.dice.weighted(&forms) {
            Form::Closure => return self.closure(depth),
            Form::Mutation => return self.mutation(depth),
            Form::Derivation => self.derivation(depth),
            Form::Inspection => {
                let (subject, ty) = (self.taken_apart(), self.ty(0));
                let value = self.rules(&subject, &ty, depth - 1);
                format!("let {} = {value}", self.binder(&ty, true))
            }
            Form::Assignment => self.assigning(depth),
            Form::Let => {
                let (ty, before) = (self.ty(2), self.randomness);
                let value = self.expression(&ty, depth);
                format!("let {} = {value}", self.binder(&ty, self.randomness > before))
            }
            Form::Alias => self.alias(),
            Form::Observe => self.observation(depth),
            Form::Conditional => self.conditional_effect(depth),
            Form::Score => self.score(depth),
            Form::Loop => {
                let (source, element, length) = self.loop_source(None, depth - 1);
                self.repeated(length, |g| {
                    format!("for {} in {source} do {}", g.binder(&element, false), g.effect(depth - 1))
                })
            }
            Form::Function => self.function(depth),
            Form::NumericFunction => {
                let body = self.dice.pick(&["n + n", "n * 2 - 1", "max n 1", "if n > 0 then n else 1 - n"]);
                let name = self.name();
                self.scope.push((name.clone(), Meaning::Numeric));
                format!("let {name} n = {body}")
            }
        }]
    }

    /// A pair of variables that are already bound, perhaps of the same one twice.
    fn alias(&mut self) -> String {
        let Some((first, first_type)) = self.any_variable() else { return self.observation(0) };
        let (second, second_type) = if self.dice.chance(40) { None } else { self.any_variable() }
            .unwrap_or((first.clone(), first_type.clone()));
        let name = self.name();
        self.scope.push((
            name.clone(),
            Meaning::Variable(Ty::Pair(Box::new(first_type), Box::new(second_type)), true),
        ));
        format!("let {name} = ({first}, {second})")
    }

    /// Mostly one that some runs pass, since a program with no valid run tests little.
    pub(super) fn observation(&mut self, depth: usize) -> String {
        let form =
            self.dice.weighted(&[(50, 0), (16, 1), (10, 2), (8, 3), (self.rich(8), 4), (self.rich(3), 5)]);
        let subject = match form {
            0 => format!("{} || {}", self.expression(&Ty::Bool, depth), self.draw(&Ty::Bool, 0)),
            1 => format!("{} = {}", self.expression(&Ty::Bool, depth), self.draw(&Ty::Bool, depth)),
            2 => self.expression(&Ty::Bool, depth),
            3 => format!("{} * {}", self.expression(&Ty::Int, depth), self.draw(&Ty::Int, 0)),
            4 => {
                let ty = self.ty(1);
                let (seen, other) = (self.expression(&ty, 0), self.expression(&ty, depth));
                format!("{seen} = (if {} then {seen} else {other})", self.draw(&Ty::Bool, 0))
            }
            _ => {
                return format!(
                    "observe {} (Bernoulli({}))",
                    self.expression(&Ty::Bool, depth),
                    self.probability(depth)
                );
            }
        };
        format!("observe ({subject})")
    }

    fn score(&mut self, depth: usize) -> String {
        let weight = match self.dice.below(5) {
            0 => self.expression(&Ty::Real, depth),
            1 => self.probability(depth),
            2 => format!("float {} + 0.5", self.expression(&Ty::Int, 0)),
            _ => format!(
                "if {} then {} else {}",
                self.expression(&Ty::Bool, 0),
                self.dice.pick(&["2.5", "3", "0.0", "0.25"]),
                self.dice.pick(&["1.0", "0.5", "2.0"])
            ),
        };
        format!("score ({weight})")
    }

    fn conditional_effect(&mut self, depth: usize) -> String {
        let (condition, then) = (self.expression(&Ty::Bool, depth - 1), self.effect(depth - 1));
        let otherwise =
            if self.dice.chance(40) { format!(" else {}", self.effect(depth - 1)) } else { String::new() };
        format!("if {condition} then {then}{otherwise}")
    }

    /// An expression of type unit that changes a variable, or the weight of some runs.
    pub(super) fn effect(&mut self, depth: usize) -> String {
        if self.sweet_chance(30)
            && let Some(assignment) = self.assignment(depth)
        {
            return assignment;
        }
        let text = match self.dice.weighted(&[(6, 0), (self.rich(2), 1), (4 * depth.min(1), 2)]) {
            0 => self.observation(depth),
            1 => self.score(depth),
            _ => self.conditional_effect(depth),
        };
        format!("({text})")
    }

    fn function(&mut self, depth: usize) -> String {
        let (parameters, result): (Vec<_>, _) =
            ((0..self.dice.below(3)).map(|_| self.ty(1)).collect(), self.ty(1));
        let ((patterns, body), outcomes) = self.charged_to_calls(|g| {
            let patterns: Vec<_> = parameters.iter().map(|ty| g.parameter(ty)).collect();
            (
                if patterns.is_empty() { "()".to_owned() } else { patterns.join(" ") },
                g.expression(&result, depth),
            )
        });
        let name = self.name();
        self.scope.push((name.clone(), Meaning::Function { parameters, result: result.clone(), outcomes }));
        let definition = format!("let {name} {patterns} = {body}");
        if self.dice.chance(30) {
            return definition;
        }
        let rebinding = self.rebinding(&body).filter(|_| self.dice.chance(50));
        let (call, bound) = (self.call(&result, 0), self.binder(&result, true));
        format!("{definition} in {}let {bound} = {call}", rebinding.map_or(String::new(), |it| it + " in "))
    }

    /// Gives a new value to a variable that a function's body mentions, which its calls must not see.
    pub(super) fn rebinding(&mut self, body: &str) -> Option<String> {
        let is_mentioned = |name: &str| body.split(|c: char| !c.is_alphanumeric()).any(|word| word == name);
        let (name, ty) = self.visible().into_iter().find_map(|(name, meaning)| match meaning {
            Meaning::Variable(ty, _) if is_mentioned(&name) => Some((name, ty)),
            _ => None,
        })?;
        Some(format!("let {name} = {}", self.expression(&ty, 1)))
    }

    fn parameter(&mut self, ty: &Ty) -> String {
        let pattern = self.binder(ty, true);
        if self.dice.chance(15) { format!("({pattern} : {})", self.type_text(ty)) } else { pattern }
    }

    /// What follows `in`, the type of its elements, and their number.
    pub(super) fn loop_source(&mut self, length: Option<usize>, depth: usize) -> (String, Ty, usize) {
        let enumeration = self.sums.first().filter(|sum| sum.name == "Colour").map(|sum| sum.cases.len());
        let length = length.unwrap_or_else(|| 1 + self.dice.below(3));
        if enumeration == Some(length) && self.dice.chance(60) {
            return ("Colour".to_owned(), Ty::Sum(0), length);
        }
        if self.dice.chance(50) {
            let first = self.dice.below(2) as isize;
            return (format!("{first} .. {}", first + length as isize - 1), Ty::Int, length);
        }
        let element = self.ty(1);
        (self.expression(&Ty::Array(Box::new(element.clone()), length), depth), element, length)
    }
}
