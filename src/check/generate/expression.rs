//! Generates an expression of a given type. Each is atomic, so it can stand anywhere.

use super::generator::{Generator, Meaning, STRINGS, Ty, array_of, list_of, option_of};

#[derive(Clone, Copy)]
enum Form {
    Leaf,
    Draw,
    Operation,
    If,
    Match,
    Block,
    Call,
    Project,
    Index,
    Fold,
    Sugar,
}

/// A way to reach a value from a variable, such as `p.1` or `xs.[0]`.
struct Path {
    text: String,
    ty: Ty,
    is_random: bool,
}

/// How a variable is read as a whole. Nothing is assigned through that text, or seen to change.
pub(super) fn reading(name: String, meaning: Meaning) -> Option<(String, Ty, bool)> {
    match meaning {
        Meaning::Variable(ty, is_random) => Some((name, ty, is_random)),
        Meaning::Mutable(ty) => Some((name, ty, true)),
        Meaning::Buffer(ty) => {
            let is_nested = matches!(&ty, Ty::Array(row, _) if matches!(**row, Ty::Array(..)));
            Some((format!("({}Array.copy {name})", if is_nested { "Array.map " } else { "" }), ty, true))
        }
        Meaning::Function { .. } | Meaning::Numeric => None,
    }
}

impl Generator {
    pub(super) fn expression(&mut self, ty: &Ty, depth: usize) -> String {
        if depth == 0 {
            return self.leaf(ty);
        }
        let is_scalar = matches!(ty, Ty::Bool | Ty::Int);
        let forms = [
            (8, Form::Leaf),
            (if is_scalar { 14 } else { 0 }, Form::Draw),
            (32, Form::Operation),
            (18, Form::If),
            (8, Form::Match),
            (7, Form::Block),
            (2, Form::Project),
            (self.rich(7), Form::Index),
            (self.rich(3), Form::Fold),
            (if self.callable(ty).is_empty() { 0 } else { 70 }, Form::Call),
            (self.sweet(if is_scalar { 40 } else { 55 }), Form::Sugar),
        ];
        let inner = depth - 1;
        match self.dice.weighted(&forms) {
            Form::Leaf => self.leaf(ty),
            Form::Draw => self.draw(ty, inner),
            Form::Operation => self.operation(ty, inner),
            Form::If => self.conditional(ty, inner),
            Form::Match => self.matching(ty, inner),
            Form::Block => self.block(ty, inner),
            Form::Call => self.call(ty, inner),
            Form::Sugar => self.sugar(ty, inner),
            Form::Project => {
                let (own, other) = (Box::new(ty.clone()), Box::new(self.ty(0)));
                match self.dice.below(3) {
                    0 => format!("{}.1", self.expression(&Ty::Pair(own, other), inner)),
                    1 => format!("(fst {})", self.expression(&Ty::Pair(own, other), inner)),
                    _ => format!("{}.2", self.expression(&Ty::Pair(other, own), inner)),
                }
            }
            Form::Index => self.index(ty, inner),
            Form::Fold => {
                let length = 1 + self.dice.below(3);
                format!("(Array.fold {})", self.fold_arguments(ty, length, inner))
            }
        }
    }

    fn paths(&self) -> Vec<Path> {
        let variable = |(name, meaning)| {
            reading(name, meaning).map(|(text, ty, is_random)| Path { text, ty, is_random })
        };
        let mut paths: Vec<_> = self.visible().into_iter().filter_map(variable).collect();
        let mut next = 0;
        while let Some(Path { text, ty, is_random }) = paths.get(next) {
            let part = |suffix: String, ty: &Ty| Path {
                text: format!("{text}{suffix}"),
                ty: ty.clone(),
                is_random: *is_random,
            };
            let parts = match ty {
                Ty::Pair(first, second) => vec![part(".1".to_owned(), first), part(".2".to_owned(), second)],
                Ty::Array(element, length) if *length > 0 => {
                    let mut path = part(format!(".[{}]", (next + paths.len()) % length), element);
                    // A scalar is read from the array itself.
                    if !self.has_array(element) {
                        path.text = path.text.replace("Array.map Array.copy ", "").replace("Array.copy ", "");
                    }
                    vec![path]
                }
                Ty::Record => self.fields.iter().map(|(name, ty)| part(format!(".{name}"), ty)).collect(),
                _ => Vec::new(),
            };
            paths.extend(parts);
            next += 1;
        }
        paths
    }

    /// Prefers what is random and recent.
    fn choose_path(&mut self, paths: Vec<Path>) -> Option<(String, Ty)> {
        let weight = |(position, path): (usize, &Path)| {
            ((if path.is_random { 12 } else { 3 }) / (1 + position.min(2)), position)
        };
        let weights: Vec<_> = paths.iter().enumerate().map(weight).collect();
        let chosen = paths.into_iter().nth((!weights.is_empty()).then(|| self.dice.weighted(&weights))?)?;
        self.randomness += usize::from(chosen.is_random);
        Some((chosen.text, chosen.ty))
    }

    pub(super) fn any_variable(&mut self) -> Option<(String, Ty)> {
        self.choose_path(self.paths())
    }

    pub(super) fn variable(&mut self, ty: &Ty) -> Option<String> {
        self.choose_path(self.paths().into_iter().filter(|path| path.ty == *ty).collect())
            .map(|(text, _)| text)
    }

    pub(super) fn leaf(&mut self, ty: &Ty) -> String {
        if self.dice.chance(if matches!(ty, Ty::Bool) { 92 } else { 70 })
            && let Some(text) = self.variable(ty)
        {
            return text;
        }
        match ty {
            Ty::Bool if self.dice.chance(50) && self.afford(2) => self.coin(),
            Ty::Bool => self.dice.pick(&["true", "false"]).to_owned(),
            Ty::Int => self.dice.pick(&["0", "1", "1", "2", "2", "3", "(-1)", "(-3)"]).to_owned(),
            Ty::Real => {
                self.dice.pick(&["0.5", "1.0", "0.25", "2.0", "0.1", "1.5", "0.0", "(-0.5)"]).to_owned()
            }
            Ty::Unit => "()".to_owned(),
            Ty::String if self.dice.chance(40) => {
                format!("(if {} then {} else {})", self.leaf(&Ty::Bool), self.dice.pick(&STRINGS), STRINGS[0])
            }
            Ty::String => self.dice.pick(&STRINGS).to_owned(),
            _ => self.built(ty, 0),
        }
    }

    fn fixed_probability(&mut self) -> &'static str {
        if self.sweet_chance(12) {
            return self.dice.pick(&["(1 / 6)", "(1 - 1 / 3)"]);
        }
        self.dice.pick(&["0.5", "0.5", "0.25", "0.75", "0.1", "0.3", "0.9", "(1.0 / 3.0)"])
    }

    pub(super) fn coin(&mut self) -> String {
        format!("(sample (Bernoulli({})))", self.fixed_probability())
    }

    /// Mostly between 0 and 1, and now and then invalid in some runs.
    pub(super) fn probability(&mut self, depth: usize) -> String {
        match self.dice.weighted(&[
            (55, 0),
            (self.rich(28), 1),
            (self.rich(8), 2),
            (self.rich(6), 3),
            (self.rich(3), 4),
        ]) {
            0 => self.fixed_probability().to_owned(),
            1 => format!(
                "(if {} then {} else {})",
                self.expression(&Ty::Bool, depth),
                self.fixed_probability(),
                self.fixed_probability()
            ),
            2 => format!(
                "(if {} then {} else 0.5)",
                self.leaf(&Ty::Bool),
                self.dice.pick(&["1.5", "-0.25", "0", "1"])
            ),
            3 => format!("(float {} / 2.0)", self.leaf(&Ty::Int)),
            _ => self.expression(&Ty::Real, depth),
        }
    }

    pub(super) fn weights(&mut self, depth: usize) -> String {
        let last = if self.dice.chance(30) {
            self.probability(depth)
        } else {
            self.dice.pick(&["1", "0.0", "2.5"]).to_owned()
        };
        format!(
            "[| {}; {}; {last} |]",
            self.dice.pick(&["1.0", "0.5", "2"]),
            self.dice.pick(&["1.0", "3.0", "0.2"])
        )
    }

    /// A fresh sample of a bool or an int, or a leaf if the program has enough runs already.
    pub(super) fn draw(&mut self, ty: &Ty, depth: usize) -> String {
        if *ty == Ty::Int && self.sweet_chance(15) {
            return self.sugared_draw();
        }
        let form = if *ty == Ty::Bool {
            0
        } else {
            self.dice.weighted(&[
                (3, 1),
                (self.rich(8), 2),
                (self.rich(2), 3),
                (self.rich(4), 4),
                (self.rich(4), 5),
            ])
        };
        if !self.afford(if form < 2 { 2 } else { 3 }) {
            return self.leaf(ty);
        }
        let keyword = if self.dice.chance(5) { "random" } else { "sample" };
        match form {
            0 => format!("({keyword} (Bernoulli({})))", self.probability(depth)),
            1 => format!("(if {} then {} else 0)", self.coin(), 1 + self.dice.below(2)),
            2 => format!("({keyword} (DiscreteUniform({})))", 2 + self.dice.below(2)),
            3 => format!("({keyword} (DiscreteUniform(min 3 ({} + 1))))", self.leaf(&Ty::Int)),
            4 if self.dice.chance(25) => format!("({keyword} Binomial (min 2 {}, 0.5))", self.leaf(&Ty::Int)),
            4 => format!("({keyword} (Binomial(2, {})))", self.probability(depth)),
            _ => format!("({keyword} (Categorical({})))", self.weights(depth)),
        }
    }

    /// A tuple, a record, an array or a constructor, from its parts.
    pub(super) fn built(&mut self, ty: &Ty, depth: usize) -> String {
        match ty {
            Ty::Pair(first, second) => {
                format!("({}, {})", self.expression(first, depth), self.expression(second, depth))
            }
            Ty::Array(_, 0) => format!("([||] : {})", self.type_text(ty)),
            Ty::Array(element, length) => {
                format!(
                    "[| {} |]",
                    (0..*length).map(|_| self.expression(element, depth)).collect::<Vec<_>>().join("; ")
                )
            }
            Ty::Sum(sum) => match self.dice.pick(&self.sums[*sum].cases) {
                (case, Some(payload)) => format!("({case} {})", self.expression(&payload, depth)),
                (case, None) => case.to_owned(),
            },
            Ty::List(element) => self.uneven(element, depth),
            Ty::Option(_) if self.dice.chance(15) => format!("(None : {})", self.type_text(ty)),
            Ty::Option(payload) if self.dice.chance(50) => {
                format!("(Some {})", self.expression(payload, depth))
            }
            Ty::Option(payload) => {
                format!(
                    "(if {} then None else Some {})",
                    self.leaf(&Ty::Bool),
                    self.expression(payload, depth)
                )
            }
            Ty::Record => self.record(depth),
            _ => self.leaf(ty),
        }
    }

    fn index(&mut self, ty: &Ty, depth: usize) -> String {
        if let Some(cases) = self.sums.first().filter(|sum| sum.name == "Colour").map(|sum| sum.cases.len())
            && self.dice.chance(40)
        {
            let table = self.repeated(cases, |g| {
                format!(
                    "[| for {} in Colour -> {} |]",
                    g.binder(&Ty::Sum(0), false),
                    g.expression(ty, depth.max(1))
                )
            });
            return format!("{table}.[{}]", self.operation(&Ty::Sum(0), 0));
        }
        let length = self.dice.weighted(&[(1, 1), (5, 2), (8, 3)]);
        let array = self.expression(&array_of(ty, length), depth);
        let index = if self.dice.chance(40) { self.draw(&Ty::Int, 0) } else { self.leaf(&Ty::Int) };
        if self.dice.chance(60) {
            format!("{array}.[abs {index} % {length}]")
        } else {
            format!("{array}.[{index}]")
        }
    }

    fn block(&mut self, ty: &Ty, depth: usize) -> String {
        self.scoped(|g| {
            let ended = |statement: &String| {
                if statement.starts_with("let ") {
                    format!("{statement} in ")
                } else {
                    format!("({statement}); ")
                }
            };
            let statements: String = g.statements(depth).iter().map(ended).collect();
            format!("({statements}{})", g.expression(ty, depth))
        })
    }

    /// Only one branch runs, so each starts from the same count of runs.
    fn branch(&mut self, ty: &Ty, depth: usize, runs_before: u64) -> String {
        let most = std::mem::replace(&mut self.runs, runs_before);
        let text = match self.dice.below(6) {
            0 => self.block(ty, depth),
            1 if matches!(ty, Ty::Bool | Ty::Int) => self.draw(ty, 0),
            _ => self.expression(ty, depth),
        };
        self.runs = self.runs.max(most);
        text
    }

    fn conditional(&mut self, ty: &Ty, depth: usize) -> String {
        let conditions: Vec<_> =
            (0..1 + usize::from(self.dice.chance(15))).map(|_| self.expression(&Ty::Bool, depth)).collect();
        let runs = self.runs;
        let branches: Vec<_> = conditions
            .iter()
            .map(|condition| format!("{condition} then {}", self.branch(ty, depth, runs)))
            .collect();
        format!("(if {} else {})", branches.join(" elif "), self.branch(ty, depth, runs))
    }

    fn matching(&mut self, ty: &Ty, depth: usize) -> String {
        let subject_type = if !self.sums.is_empty() && self.dice.chance(60) {
            Ty::Sum(self.dice.below(self.sums.len()))
        } else {
            self.ty(1)
        };
        self.rules(&subject_type, ty, depth)
    }

    pub(super) fn rules(&mut self, subject_type: &Ty, ty: &Ty, depth: usize) -> String {
        let subject = self.variable(subject_type).unwrap_or_else(|| self.operation(subject_type, depth));
        let (runs, mut rules) = (self.runs, String::new());
        let mut rule = |g: &mut Self, head: &dyn Fn(&mut Self) -> String| {
            rules += &g.scoped(|g| format!(" | {} -> {}", head(g), g.branch(ty, depth, runs)))
        };
        for _ in 0..self.dice.below(3) + usize::from(!matches!(subject_type, Ty::Sum(_))) {
            rule(self, &|g| {
                let pattern = g.test_pattern(subject_type);
                match g.dice.chance(15).then(|| g.variable(&Ty::Bool)).flatten() {
                    Some(guard) => format!("{pattern} when {guard}"),
                    None => pattern,
                }
            });
        }
        match *subject_type {
            Ty::Sum(sum) if self.dice.chance(70) => {
                for (case, payload) in self.sums[sum].cases.clone() {
                    rule(self, &|g| {
                        payload
                            .as_ref()
                            .map_or(case.to_owned(), |payload| format!("{case} {}", g.binder(payload, true)))
                    });
                }
            }
            _ => rule(self, &|g| {
                if g.dice.chance(60) { "_".to_owned() } else { g.binder(subject_type, true) }
            }),
        }
        format!("(match {subject} with{rules})")
    }

    /// A type that has patterns of its own.
    pub(super) fn taken_apart(&mut self) -> Ty {
        let part = self.ty(0);
        let record = if self.fields.is_empty() { Ty::String } else { Ty::Record };
        self.dice.pick(&[list_of(&part), list_of(&part), option_of(&part), Ty::String, record])
    }

    fn callable(&self, ty: &Ty) -> Vec<(String, Meaning)> {
        let returns = |(_, meaning): &(String, Meaning)| match meaning {
            Meaning::Function { result, .. } => result == ty,
            Meaning::Numeric => matches!(ty, Ty::Int | Ty::Real),
            Meaning::Variable(..) | Meaning::Mutable(_) | Meaning::Buffer(_) => false,
        };
        self.visible().into_iter().filter(returns).collect()
    }

    pub(super) fn call(&mut self, ty: &Ty, depth: usize) -> String {
        let callable = self.callable(ty);
        if callable.is_empty() {
            return self.leaf(ty);
        }
        let (name, meaning) = self.dice.pick(&callable);
        let parameters = match meaning {
            Meaning::Function { outcomes, .. } if !self.afford(outcomes) => return self.leaf(ty),
            Meaning::Function { parameters, .. } => parameters,
            _ => vec![ty.clone()],
        };
        let arguments: Vec<_> = parameters.iter().map(|ty| self.argument(ty, depth)).collect();
        self.applied(&name, &arguments)
    }

    /// Often a fresh sample, which shows how many times it is evaluated.
    pub(super) fn argument(&mut self, ty: &Ty, depth: usize) -> String {
        if matches!(ty, Ty::Bool | Ty::Int) && self.dice.chance(40) {
            self.draw(ty, 0)
        } else {
            self.expression(ty, depth)
        }
    }
}
