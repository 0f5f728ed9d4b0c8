//! Generates functions as values, and the ways of calling them.

use super::generator::{Generator, Meaning, Ty, option_of, pair_of};

#[derive(Clone, Copy)]
enum Form {
    Lambda,
    Named,
    Section,
    Composition,
    Chosen,
    Partial,
    /// One that keeps a local variable alive.
    Returned,
    Rules,
}

impl Generator {
    /// The function may be called as often as the expression around it is evaluated.
    pub(super) fn function_value(&mut self, parameters: &[&Ty], result: &Ty, depth: usize) -> String {
        let (nested, unary, inner) =
            (depth.min(1), usize::from(parameters.len() == 1), depth.saturating_sub(1));
        let named = self.functions_ending_in(parameters, result);
        let form = self.dice.weighted(&[
            (24, Form::Lambda),
            (if named.is_empty() { 0 } else { 40 }, Form::Named),
            (16, Form::Section),
            ((1 + 5 * nested) * unary, Form::Composition),
            (1 + 5 * nested, Form::Chosen),
            (1 + 4 * nested, Form::Partial),
            (1 + 4 * nested, Form::Returned),
            (2 * unary, Form::Rules),
        ]);
        let special = match form {
            Form::Lambda => None,
            Form::Named => {
                let (name, earlier, outcomes) = self.dice.pick(&named);
                self.afford(outcomes).then(|| {
                    let arguments: Vec<_> = earlier.iter().map(|ty| self.argument(ty, 0)).collect();
                    format!("({name} {})", arguments.join(" "))
                })
            }
            Form::Section => self.section(parameters, result),
            Form::Composition => {
                let middle = self.ty(0);
                let first = self.function_value(parameters, &middle, inner);
                let second = self.function_value(&[&middle], result, inner);
                Some(if self.dice.chance(75) {
                    format!("({first} >> {second})")
                } else {
                    format!("({second} << {first})")
                })
            }
            Form::Chosen => {
                let condition = self.argument(&Ty::Bool, 0);
                let [first, second] = [(); 2].map(|()| self.function_value(parameters, result, inner));
                Some(format!("(if {condition} then {first} else {second})"))
            }
            Form::Partial => {
                let first = self.ty(0);
                let (argument, all) = (self.argument(&first, 0), [&[&first], parameters].concat());
                Some(format!("({} {argument})", self.lambda(&all, result, inner)))
            }
            Form::Returned => Some(self.scoped(|g| {
                let ty = g.ty(0);
                let value = g.argument(&ty, 0);
                format!("(let {} = {value} in {})", g.binder(&ty, true), g.lambda(parameters, result, inner))
            })),
            Form::Rules => {
                let first =
                    self.scoped(|g| format!("{} -> {}", g.test_pattern(parameters[0]), g.leaf(result)));
                Some(format!("(function | {first} | _ -> {})", self.expression(result, inner)))
            }
        };
        special.unwrap_or_else(|| self.lambda(parameters, result, depth))
    }

    /// The same for one that is called so many times.
    pub(super) fn called_often(
        &mut self,
        times: usize,
        parameters: &[&Ty],
        result: &Ty,
        depth: usize,
    ) -> String {
        self.repeated(times, |g| g.function_value(parameters, result, depth))
    }

    fn lambda(&mut self, parameters: &[&Ty], result: &Ty, depth: usize) -> String {
        self.scoped(|g| {
            let patterns: Vec<_> = parameters.iter().map(|ty| g.binder(ty, true)).collect();
            let assignment = g.dice.chance(50).then(|| g.assignment(0)).flatten();
            let body = match result {
                Ty::Bool | Ty::Int if depth == 0 && g.dice.chance(70) => g.operation(result, 0),
                _ => g.expression(result, depth),
            };
            format!(
                "(fun {} -> ({}{body}))",
                patterns.join(" "),
                assignment.map_or(String::new(), |it| it + "; ")
            )
        })
    }

    /// The functions in scope whose last parameters are these, each with its earlier ones and its outcomes.
    fn functions_ending_in(&self, last: &[&Ty], wanted: &Ty) -> Vec<(String, Vec<Ty>, u64)> {
        let fitting = |(name, meaning)| {
            let Meaning::Function { mut parameters, result, outcomes } = meaning else { return None };
            let rest = parameters.split_off(parameters.len().checked_sub(last.len())?);
            (result == *wanted && rest.iter().eq(last.iter().copied()))
                .then_some((name, parameters, outcomes))
        };
        self.visible().into_iter().filter_map(fitting).collect()
    }

    /// A built-in function or an operator, perhaps with its first argument.
    fn section(&mut self, parameters: &[&Ty], result: &Ty) -> Option<String> {
        let operators: &[_] = match (parameters[0], result) {
            (Ty::Bool, Ty::Bool) => &["(&&)", "(||)", "(<>)"],
            (Ty::Int, Ty::Int) | (Ty::Real, Ty::Real) => &["(+)", "(-)", "(*)", "max", "min"],
            (compared, Ty::Bool) if !self.has_array(compared) => &["(=)", "(<>)", "(<)", "(>=)"],
            _ => &[],
        };
        Some(match parameters {
            [Ty::Pair(first, _)] if **first == *result => "fst".to_owned(),
            [Ty::Pair(_, second)] if **second == *result => "snd".to_owned(),
            [Ty::Int] if *result == Ty::Real => "float".to_owned(),
            [only] if option_of(only) == *result => "Some".to_owned(),
            [only] if *only == result && (operators.is_empty() || self.dice.chance(15)) => "id".to_owned(),
            _ if operators.is_empty() => return None,
            [only] => format!("({} {})", self.dice.pick(operators), self.argument(only, 0)),
            [first, second] if first == second => self.dice.pick(operators).to_owned(),
            _ => return None,
        })
    }

    /// A call, perhaps with its last argument piped in.
    pub(super) fn applied(&mut self, function: &str, arguments: &[String]) -> String {
        let Some((last, earlier)) = arguments.split_last() else { return format!("({function} ())") };
        let earlier = earlier.join(" ");
        match if self.has_sugar { self.dice.below(12) } else { 11 } {
            0..5 => format!("({last} |> {function} {earlier})"),
            5 => format!("({function} {earlier} <| {last})"),
            _ => format!("({function} {earlier} {last})"),
        }
    }

    pub(super) fn application(&mut self, ty: &Ty, depth: usize) -> String {
        let other = self.ty(0);
        match self.dice.below(10) {
            0 => {
                let (function, start) = (self.called_often(2, &[ty], ty, depth), self.argument(ty, 0));
                format!("(let twice step = step >> step in twice {function} {start})")
            }
            1 => {
                let second = self.ty(0);
                let pair = self.expression(&pair_of(&other, &second), depth);
                format!("({pair} ||> {})", self.function_value(&[&other, &second], ty, depth))
            }
            2 => {
                let [first, second] = [(); 2].map(|()| self.function_value(&[&other], ty, depth));
                let (index, argument) = (self.argument(&Ty::Int, 0), self.leaf(&other));
                format!("([| {first}; {second} |].[abs {index} % 2] {argument})")
            }
            // Each closure keeps the index of the round that made it.
            3 => {
                let steps = self.repeated(2, |g| {
                    format!(
                        "[| for {} in 1 .. 2 -> {} |]",
                        g.binder(&Ty::Int, true),
                        g.lambda(&[ty], ty, depth)
                    )
                });
                format!("(Array.fold (|>) {} {steps})", self.leaf(ty))
            }
            _ => {
                let (function, argument) =
                    (self.function_value(&[&other], ty, depth + 1), self.argument(&other, 0));
                self.applied(&function, &[argument])
            }
        }
    }

    /// Passes on a function that gives a variable, after a new variable of that name has hidden it.
    fn hidden_capture(&mut self) -> Option<Vec<String>> {
        let (captured, ty) = self.visible().into_iter().find_map(|(name, meaning)| match meaning {
            Meaning::Variable(ty @ (Ty::Bool | Ty::Int), _) => Some((name, ty)),
            _ => None,
        })?;
        let (name, parameter, other) = (self.fresh_name(), self.fresh_name(), self.ty(0));
        let (changed, argument) = (if ty == Ty::Bool { "not" } else { "1 +" }, self.leaf(&other));
        let call = match self.dice.below(2) {
            0 => format!("{argument} |> {name}"),
            _ => format!("({name} >> id) {argument}"),
        };
        Some(vec![
            format!("let {name} {parameter} = ({captured}, {parameter})"),
            format!("let {captured} = {changed} {captured}"),
            format!("let {} = {call}", self.binder(&pair_of(&ty, &other), true)),
        ])
    }

    /// Names a function that some expression gives, and calls it after what it has captured has changed.
    pub(super) fn closure(&mut self, depth: usize) -> Vec<String> {
        if let Some(statements) = self.dice.chance(20).then(|| self.hidden_capture()).flatten() {
            return statements;
        }
        // A function that gives the type of a variable is likely to capture it.
        let (parameter, result) = (self.ty(0), self.any_variable().map_or(Ty::Int, |(_, ty)| ty));
        let (value, outcomes) = self.charged_to_calls(|g| {
            if g.dice.chance(25) {
                return g.lambda(&[&parameter], &result, 0);
            }
            if g.dice.chance(70) {
                return g.function_value(&[&parameter], &result, depth);
            }
            // Only here has a function a mutable variable of its own, since a sample cannot choose such a one.
            let start = g.leaf(&result);
            format!(
                "(let {} = {start} in {})",
                g.mutable_binder(&result),
                g.lambda(&[&parameter], &result, depth)
            )
        });
        // What it draws as it is made is among its outcomes.
        if !self.afford(outcomes) {
            return vec![self.observation(0)];
        }
        let name = self.name();
        let meaning = Meaning::Function { parameters: vec![parameter], result: result.clone(), outcomes };
        self.scope.push((name.clone(), meaning));
        let mut statements = vec![format!("let {name} = {value}")];
        statements.extend(self.assignment(0).or_else(|| self.rebinding(&value)));
        let times = 1 + self.dice.below(2);
        let (calls, ty) = match times {
            1 => (self.call(&result, 0), result),
            _ => {
                let calls = self
                    .repeated(times, |g| format!("[| for _ in 1 .. {times} -> {} |]", g.call(&result, 0)));
                (calls, Ty::Array(result.into(), times))
            }
        };
        statements.push(format!("let {} = {calls}", self.binder(&ty, true)));
        statements
    }
}
