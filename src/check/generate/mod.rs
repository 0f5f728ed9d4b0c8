//! Random programs that are well typed by construction.

mod expression;
mod hybrid;
mod imp;
mod operation;
mod statement;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::base::Source;
use crate::fun;
pub use imp::generate_imp;

/// Which constructs a generated program may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fragment {
    /// Bools, ints, tuples and functions, with `observe` and coins of a fixed bias strictly between 0 and 1.
    Bernoulli,
    /// Everything with finite support and rational weights.
    #[default]
    Discrete,
    /// Continuous samples and infinite supports among discrete ones, with observations of reals.
    Hybrid,
}

impl Fragment {
    pub(crate) const ALL: [Self; 3] = [Self::Bernoulli, Self::Discrete, Self::Hybrid];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bernoulli => "bernoulli",
            Self::Discrete => "discrete",
            Self::Hybrid => "hybrid",
        }
    }
}

/// A seeded source of choices, the same on every platform.
pub(super) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound as u64) as usize
    }

    /// True this many times in a hundred.
    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn weighted<T: Copy>(&mut self, options: &[(usize, T)]) -> T {
        let mut left = self.below(options.iter().map(|(weight, _)| weight).sum());
        let reached = |(weight, _): &&(usize, T)| left.checked_sub(*weight).map(|rest| left = rest).is_none();
        options.iter().find(reached).expect("the draw is below the total").1
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Ty {
    Unit,
    Bool,
    Int,
    Real,
    Pair(Box<Ty>, Box<Ty>),
    Array(Box<Ty>, usize),
    /// An index into [`Generator::sums`].
    Sum(usize),
}

struct SumDeclaration {
    name: &'static str,
    cases: Vec<(&'static str, Option<Ty>)>,
}

#[derive(Clone)]
enum Meaning {
    /// The type, and whether the value is likely to vary between runs.
    Variable(Ty, bool),
    /// `outcomes` is the factor by which a call multiplies the number of runs.
    Function { parameters: Vec<Ty>, result: Ty, outcomes: u64 },
    /// A function from a number to a number that works at `int` and at `real`.
    Numeric,
}

/// Writes fully bracketed text, which is then parsed and printed tidily.
struct Generator {
    dice: Dice,
    fragment: Fragment,
    sums: Vec<SumDeclaration>,
    scope: Vec<(String, Meaning)>,
    names_used: usize,
    /// A bound on the runs so far, and on how many there may be, which keeps every semantics quick.
    runs: u64,
    most_runs: u64,
    /// How many times the expression being written will be evaluated.
    repeats: u32,
    /// Counts the samples and random variables used, to tell whether an expression used any.
    randomness: usize,
}

/// A random program of about `size` statements. Some have free variables, declared as `data`.
pub fn generate(fragment: Fragment, size: usize, seed: u64) -> Source {
    let mut generator = Generator {
        dice: Dice::new(seed),
        fragment,
        sums: Vec::new(),
        scope: Vec::new(),
        names_used: 0,
        runs: 1,
        most_runs: (24 * size.max(1) as u64).min(2_000),
        repeats: 1,
        randomness: 0,
    };
    let text = if fragment == Fragment::Hybrid {
        hybrid::program(size, seed)
    } else {
        generator.program(size.max(1))
    };
    let rough = Source::new(format!("{}-{seed}.fun", fragment.name()), text);
    // Text that does not parse is a finding, so it is passed on as it is.
    fun::parse(&rough).map_or(rough.clone(), |syntax| Source::new(rough.name(), syntax.to_string()))
}

fn name_numbered(number: usize) -> String {
    const LETTERS: [&str; 16] =
        ["a", "b", "c", "d", "e", "k", "m", "n", "p", "q", "u", "v", "w", "x", "y", "z"];
    let (round, letter) = (number / LETTERS.len(), LETTERS[number % LETTERS.len()]);
    if round == 0 { letter.to_owned() } else { format!("{letter}{round}") }
}

impl Generator {
    fn is_discrete(&self) -> bool {
        self.fragment != Fragment::Bernoulli
    }

    /// A weight for a choice that the Bernoulli fragment lacks.
    fn rich(&self, weight: usize) -> usize {
        if self.is_discrete() { weight } else { 0 }
    }

    /// Takes room for a sample with this many outcomes, if there is any left.
    fn afford(&mut self, outcomes: u64) -> bool {
        let runs = self.runs.saturating_mul(outcomes.saturating_pow(self.repeats));
        if runs <= self.most_runs {
            self.runs = runs;
            self.randomness += usize::from(outcomes > 1);
        }
        runs <= self.most_runs
    }

    fn ty(&mut self, depth: usize) -> Ty {
        let (nested, sums) = (depth.min(1), self.sums.len().min(1));
        match self.dice.weighted(&[
            (36, 0),
            (24, 1),
            (self.rich(10), 2),
            (12 * nested, 3),
            (self.rich(9) * nested, 4),
            (16 * sums, 5),
            (1, 6),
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
            _ => Ty::Unit,
        }
    }

    /// A type that `data` can have and an annotation can state exactly.
    fn type_without_arrays(&mut self, depth: usize) -> Ty {
        loop {
            let ty = self.ty(depth);
            if !self.has_array(&ty) {
                return ty;
            }
        }
    }

    fn has_array(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Array(..) => true,
            Ty::Pair(first, second) => self.has_array(first) || self.has_array(second),
            Ty::Sum(sum) => self.sums[*sum]
                .cases
                .iter()
                .any(|(_, payload)| payload.as_ref().is_some_and(|ty| self.has_array(ty))),
            _ => false,
        }
    }

    fn type_text(&self, ty: &Ty) -> String {
        match ty {
            Ty::Pair(first, second) => format!("({} * {})", self.type_text(first), self.type_text(second)),
            Ty::Array(element, _) => format!("{}[]", self.type_text(element)),
            Ty::Sum(sum) => self.sums[*sum].name.to_owned(),
            base => format!("{base:?}").to_lowercase(),
        }
    }

    fn fresh_name(&mut self) -> String {
        self.names_used += 1;
        name_numbered(self.names_used - 1)
    }

    /// A new name, or sometimes one that shadows another.
    fn name(&mut self) -> String {
        match self.scope.len() {
            length if length > 0 && self.dice.chance(14) => self.scope[self.dice.below(length)].0.clone(),
            _ => self.fresh_name(),
        }
    }

    /// What is in scope and not shadowed, the latest first.
    fn visible(&self) -> Vec<(String, Meaning)> {
        let mut visible: Vec<(String, Meaning)> = Vec::new();
        for entry in self.scope.iter().rev() {
            if visible.iter().all(|(name, _)| *name != entry.0) {
                visible.push(entry.clone());
            }
        }
        visible
    }

    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let height = self.scope.len();
        let written = write(self);
        self.scope.truncate(height);
        written
    }

    fn repeated<T>(&mut self, times: usize, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.repeats;
        self.repeats *= times.max(1) as u32;
        let written = self.scoped(write);
        self.repeats = outer;
        written
    }
}
