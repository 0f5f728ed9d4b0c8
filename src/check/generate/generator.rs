//! The state of the generator of finite programs: types, names in scope, and room for more runs.

use super::fragment::Fragment;
use crate::check::dice::Dice;

/// How many programs in a hundred have sugar. The others keep the core's forms as dense as its mutants need.
const SUGAR_PERCENT: usize = 55;
/// The most elements in an array of random length.
pub(super) const LONGEST: usize = 3;
pub(super) const STRINGS: [&str; 3] = ["\"heads\"", "\"edge\"", "\"a b\""];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ty {
    Unit,
    Bool,
    Int,
    Real,
    Pair(Box<Ty>, Box<Ty>),
    Array(Box<Ty>, usize),
    /// An index into [`Generator::sums`].
    Sum(usize),
    /// An array whose length may be random.
    List(Box<Ty>),
    Option(Box<Ty>),
    String,
    /// The one with [`Generator::fields`].
    Record,
}

pub(super) fn array_of(element: &Ty, length: usize) -> Ty {
    Ty::Array(Box::new(element.clone()), length)
}

pub(super) fn list_of(element: &Ty) -> Ty {
    Ty::List(Box::new(element.clone()))
}

pub(super) fn option_of(payload: &Ty) -> Ty {
    Ty::Option(Box::new(payload.clone()))
}

pub(super) fn pair_of(first: &Ty, second: &Ty) -> Ty {
    Ty::Pair(Box::new(first.clone()), Box::new(second.clone()))
}

fn is_array(ty: &Ty) -> bool {
    matches!(ty, Ty::Array(..) | Ty::List(_))
}

pub(super) struct SumDeclaration {
    pub name: &'static str,
    pub cases: Vec<(&'static str, Option<Ty>)>,
}

#[derive(Clone)]
pub(super) enum Meaning {
    /// The type, and whether the value is likely to vary between runs.
    Variable(Ty, bool),
    Mutable(Ty),
    /// An array whose elements are assigned. It must get no second name, so it is read whole only through a copy.
    Buffer(Ty),
    /// `outcomes` is the factor by which a call multiplies the number of runs.
    Function {
        parameters: Vec<Ty>,
        result: Ty,
        outcomes: u64,
    },
    /// A function from a number to a number that works at `int` and at `real`.
    Numeric,
}

/// Writes fully bracketed text, which is then parsed and printed tidily.
pub(super) struct Generator {
    pub dice: Dice,
    pub fragment: Fragment,
    pub has_sugar: bool,
    pub sums: Vec<SumDeclaration>,
    /// Those of the program's record, if it declares one.
    pub fields: Vec<(&'static str, Ty)>,
    pub scope: Vec<(String, Meaning)>,
    pub names_used: usize,
    /// A bound on the runs so far, and on how many there may be, which keeps every semantics quick.
    pub runs: u64,
    pub most_runs: u64,
    /// How many times the expression being written will be evaluated.
    pub repeats: u32,
    /// Counts the samples and random variables used, to tell whether an expression used any.
    pub randomness: usize,
}

pub(super) fn name_numbered(number: usize) -> String {
    const LETTERS: [&str; 16] =
        ["a", "b", "c", "d", "e", "k", "m", "n", "p", "q", "u", "v", "w", "x", "y", "z"];
    let (round, letter) = (number / LETTERS.len(), LETTERS[number % LETTERS.len()]);
    if round == 0 { letter.to_owned() } else { format!("{letter}{round}") }
}

impl Generator {
    pub fn new(fragment: Fragment, size: usize, seed: u64) -> Self {
        Self {
            dice: Dice::new(seed),
            fragment,
            has_sugar: fragment == Fragment::Discrete && Dice::new(!seed).chance(SUGAR_PERCENT),
            sums: Vec::new(),
            fields: Vec::new(),
            scope: Vec::new(),
            names_used: 0,
            runs: 1,
            most_runs: (24 * size.max(1) as u64).min(2_000),
            repeats: 1,
            randomness: 0,
        }
    }

    pub fn is_discrete(&self) -> bool {
        self.fragment != Fragment::Bernoulli
    }

    /// A weight for a choice that the Bernoulli fragment lacks.
    pub fn rich(&self, weight: usize) -> usize {
        if self.is_discrete() { weight } else { 0 }
    }

    /// A weight for a choice that only programs with sugar have.
    pub fn sweet(&self, weight: usize) -> usize {
        if self.has_sugar { weight } else { 0 }
    }

    /// True this many times in a hundred if the program has sugar.
    pub fn sweet_chance(&mut self, percent: usize) -> bool {
        self.has_sugar && self.dice.chance(percent)
    }

    /// Takes room for a sample with this many outcomes, if there is any left.
    pub fn afford(&mut self, outcomes: u64) -> bool {
        let runs = self.runs.saturating_mul(outcomes.saturating_pow(self.repeats));
        if runs <= self.most_runs {
            self.runs = runs;
            self.randomness += usize::from(outcomes > 1);
        }
        runs <= self.most_runs
    }

    pub fn ty(&mut self, depth: usize) -> Ty {
        let (nested, sums) = (depth.min(1), self.sums.len().min(1));
        match self.dice.weighted(&[
            (36, 0),
            (24, 1),
            (self.rich(10), 2),
            (12 * nested, 3),
            (self.rich(9) * nested, 4),
            (16 * sums, 5),
            (1, 6),
            (self.sweet(5) * nested, 7),
            (self.sweet(8) * nested, 8),
            (self.sweet(6), 9),
            (16 * self.fields.len().min(1), 10),
        ]) {
            0 => Ty::Bool,
            1 => Ty::Int,
            2 => Ty::Real,
            3 => Ty::Pair(Box::new(self.ty(depth - 1)), Box::new(self.ty(depth - 1))),
            4 => Ty::Array(
                Box::new(self.ty(depth - 1)),
                self.dice.weighted(&[(1, 0), (3, 1), (10, 2), (8, 3)]),
            ),
            5 => Ty::Sum(self.dice.below(self.sums.len())),
            6 => Ty::Unit,
            7 => list_of(&self.ty(depth - 1)),
            8 => option_of(&self.ty(depth - 1)),
            9 => Ty::String,
            _ => Ty::Record,
        }
    }

    /// A type that can be ordered.
    pub fn type_without_arrays(&mut self, depth: usize) -> Ty {
        self.type_without(depth, is_array)
    }

    /// A type whose declaration tells all the values of a free variable.
    pub fn type_of_data(&mut self) -> Ty {
        self.type_without(1, |ty| is_array(ty) || *ty == Ty::String)
    }

    /// A result cannot have an array of random length under a declared constructor.
    pub fn type_of_payload(&mut self) -> Ty {
        self.type_without(1, |ty| matches!(ty, Ty::List(_)))
    }

    fn type_without(&mut self, depth: usize, is_unwanted: fn(&Ty) -> bool) -> Ty {
        loop {
            let ty = self.ty(depth);
            if !self.has_part(&ty, is_unwanted) {
                return ty;
            }
        }
    }

    pub fn has_array(&self, ty: &Ty) -> bool {
        self.has_part(ty, is_array)
    }

    fn has_part(&self, ty: &Ty, is_wanted: fn(&Ty) -> bool) -> bool {
        let within = |part: &Ty| self.has_part(part, is_wanted);
        match ty {
            _ if is_wanted(ty) => true,
            Ty::Array(part, _) | Ty::List(part) | Ty::Option(part) => within(part),
            Ty::Pair(first, second) => within(first) || within(second),
            Ty::Sum(sum) => self.sums[*sum].cases.iter().flat_map(|(_, payload)| payload).any(within),
            Ty::Record => self.fields.iter().any(|(_, field)| within(field)),
            _ => false,
        }
    }

    pub fn type_text(&self, ty: &Ty) -> String {
        match ty {
            Ty::Pair(first, second) => format!("({} * {})", self.type_text(first), self.type_text(second)),
            Ty::Array(element, _) => format!("{}[]", self.type_text(element)),
            Ty::Sum(sum) => self.sums[*sum].name.to_owned(),
            Ty::List(element) => format!("{} list", self.type_text(element)),
            Ty::Option(payload) => format!("{} option", self.type_text(payload)),
            Ty::Record => "Card".to_owned(),
            base => format!("{base:?}").to_lowercase(),
        }
    }

    pub fn fresh_name(&mut self) -> String {
        self.names_used += 1;
        name_numbered(self.names_used - 1)
    }

    /// A new name, or sometimes one that shadows another.
    pub fn name(&mut self) -> String {
        match self.scope.len() {
            length if length > 0 && self.dice.chance(14) => self.scope[self.dice.below(length)].0.clone(),
            _ => self.fresh_name(),
        }
    }

    /// What is in scope and not shadowed, the latest first.
    pub fn visible(&self) -> Vec<(String, Meaning)> {
        let mut visible: Vec<(String, Meaning)> = Vec::new();
        for entry in self.scope.iter().rev() {
            if visible.iter().all(|(name, _)| *name != entry.0) {
                visible.push(entry.clone());
            }
        }
        visible
    }

    pub fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let height = self.scope.len();
        let written = write(self);
        self.scope.truncate(height);
        written
    }

    /// Writes a function, and gives the factor by which each call of it multiplies the runs.
    pub fn charged_to_calls<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (T, u64) {
        let outer = (self.runs, self.most_runs, self.repeats);
        (self.runs, self.most_runs, self.repeats) = (1, 4, 1);
        let written = (self.scoped(write), self.runs);
        (self.runs, self.most_runs, self.repeats) = outer;
        written
    }

    pub fn repeated<T>(&mut self, times: usize, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.repeats;
        self.repeats *= times.max(1) as u32;
        let written = self.scoped(write);
        self.repeats = outer;
        written
    }
}
