//! Random programs that mix discrete and continuous samples, with few enough of the latter to integrate.

use super::hard;
use crate::check::dice::Dice;

/// How many programs in a hundred may have hard scales.
const HARD_PERCENT: usize = 25;

/// How many may use the less common laws and functions.
const WIDE_PERCENT: usize = 30;

/// What is known of a variable.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Bool,
    Count,
    Real,
    Positive,
    Probability,
}

use Sort::*;

#[derive(Clone)]
struct Variable {
    name: String,
    sort: Sort,
    /// Whether it is a continuous sample that no observation has fixed.
    has_density: bool,
}

struct Hybrid {
    dice: Dice,
    /// Whether its laws and observations may be [`hard`].
    is_hard: bool,
    /// Whether it may use the less common laws and functions.
    is_wide: bool,
    scope: Vec<Variable>,
    names_used: usize,
    /// How many more samples of infinite support a run may leave to be integrated over.
    dimensions_left: usize,
    /// How many more times the runs may split in two.
    splits_left: usize,
}

/// Fully bracketed text.
pub(super) fn program(size: usize, seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let dimensions_left = dice.weighted(&[(2, 1), (6, 2), (3, 3)]);
    let is_hard = Dice::new(!seed).chance(HARD_PERCENT);
    let is_wide = Dice::new(seed.rotate_left(32) ^ 1).chance(WIDE_PERCENT);
    let mut generator =
        Hybrid { dice, is_hard, is_wide, scope: Vec::new(), names_used: 0, dimensions_left, splits_left: 4 };
    let mut lines =
        vec!["type Reading = Missing | Level of real".to_owned(); usize::from(generator.dice.chance(20))];
    let has_sum = !lines.is_empty();
    if generator.dice.chance(15) {
        let (sort, ty) = generator.dice.pick(&[(Bool, "bool"), (Real, "real")]);
        lines.push(format!("data {} : {ty}", generator.bind(sort, false)));
        generator.splits_left -= 2;
    }
    lines.push(generator.continuous_sample());
    for _ in 0..size / 3 + generator.dice.below(size / 2 + 1) {
        lines.push(generator.statement(has_sum));
    }
    let mut results: Vec<_> = generator.scope.iter().map(|variable| variable.name.clone()).collect();
    generator.dice.shuffle(&mut results);
    results.truncate(1 + generator.dice.below(2));
    if has_sum && generator.dice.chance(40) {
        results.push(generator.reading());
    }
    lines.join("\n") + "\n" + &results.join(", ")
}

impl Hybrid {
    fn bind(&mut self, sort: Sort, has_density: bool) -> String {
        let name = super::generator::name_numbered(self.names_used);
        self.names_used += 1;
        self.scope.push(Variable { name: name.clone(), sort, has_density });
        name
    }

    fn variable(&mut self, sorts: &[Sort]) -> Option<String> {
        let names: Vec<_> = self
            .scope
            .iter()
            .filter(|known| sorts.contains(&known.sort))
            .map(|known| known.name.clone())
            .collect();
        (!names.is_empty()).then(|| self.dice.pick(&names))
    }

    fn text(&mut self, options: &[&str]) -> String {
        self.dice.pick(options).to_owned()
    }

    /// A variable of one of the sorts this many times in a hundred, and otherwise one of the constants.
    fn leaf(&mut self, sorts: &[Sort], percent: usize, constants: &[&str]) -> String {
        self.dice
            .chance(percent)
            .then(|| self.variable(sorts))
            .flatten()
            .unwrap_or_else(|| self.text(constants))
    }

    fn positive(&mut self, percent: usize) -> String {
        self.leaf(&[Positive, Probability], percent, &["0.5", "1.0", "1.5", "2.0", "3.0"])
    }

    fn probability(&mut self) -> String {
        match self.dice.below(12) {
            0 => format!("(1.0 / (1.0 + exp {}))", self.real(0)),
            1 => self.real(0),
            _ => self.leaf(&[Probability], 80, &["0.25", "0.5", "0.6"]),
        }
    }

    /// Values that no bound or threshold has, so that a density is seldom observed where it jumps.
    fn datum(&mut self) -> String {
        self.text(&["0.37", "0.71", "0.83", "1.13", "1.79"])
    }

    fn may_split(&mut self) -> bool {
        self.splits_left.checked_sub(1).map(|left| self.splits_left = left).is_some()
    }

    fn real(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.leaf(&[Real, Positive, Probability], 85, &["0.0", "0.5", "1.0", "(-1.0)", "2.0"]);
        }
        let (a, b) = (self.real(depth - 1), self.real(0));
        if self.is_wide && self.dice.chance(40) {
            return self.wide_real(&a);
        }
        match self.dice.below(22) {
            0..3 => format!("({a} + {b})"),
            3..5 => format!("({a} - {b})"),
            5..8 => format!("({} * {a})", self.text(&["2.0", "0.5", "(-1.5)"])),
            8 => format!("({a} * {b})"),
            9 => format!("({a} / (1.0 + {}))", self.positive(80)),
            10 => format!("(exp (0.0 - {}))", self.positive(90)),
            11 => format!(
                "({} {})",
                self.text(&["log", "sqrt"]),
                if self.dice.chance(70) { self.positive(90) } else { a }
            ),
            12 => self.variable(&[Count]).map_or(a, |count| format!("(float {count})")),
            13 if self.may_split() => format!("(abs {a})"),
            14 if self.may_split() => format!("({} {a} {b})", self.text(&["min", "max"])),
            15..17 if self.may_split() => format!("(if {} then {a} else {b})", self.condition()),
            17 if self.may_split() => {
                format!("[|{a}; {b}|].[{}]", self.leaf(&[Count], 70, &["(sample (DiscreteUniform(2)))"]))
            }
            _ => a,
        }
    }

    fn wide_real(&mut self, x: &str) -> String {
        match self.dice.below(10) {
            0..2 if self.may_split() => format!("({} {x})", self.text(&["floor", "ceil", "round"])),
            2 if self.may_split() => format!("(float ({} {x}))", self.text(&["int", "sign"])),
            3 => format!("({x} ** {})", self.text(&["2.0", "3.0", "0.5", "1.3"])),
            4 => format!("({} ** {})", self.positive(60), self.leaf(&[Probability], 80, &["0.5", "1.7"])),
            5..7 => {
                let law = self.text(&[
                    "Normal(0.0, 1.0)",
                    "Logistic(1.0, 0.5)",
                    "Cauchy(0.0, 1.0)",
                    "Weibull(2.0, 1.0)",
                ]);
                format!("({}cdf ({law}) {x})", self.text(&["", "1.0 - "]))
            }
            _ => format!("({} {x})", self.text(&["sin", "cos", "atan", "tanh"])),
        }
    }

    fn condition(&mut self) -> String {
        match self.dice.below(10) {
            0..2 => format!("(sample (Bernoulli({})))", self.probability()),
            2..4 => self.variable(&[Bool]).unwrap_or_else(|| self.comparison()),
            4 => match self.variable(&[Count]) {
                Some(count) => {
                    format!("({count} {})", self.text(&["> 0", "< 2", "= 1", "<> 1", "% 2 = 0", ">= 2"]))
                }
                None => self.comparison(),
            },
            5 if self.may_split() => {
                format!("({} {} {})", self.comparison(), self.text(&["&&", "||"]), self.comparison())
            }
            _ => self.comparison(),
        }
    }

    fn comparison(&mut self) -> String {
        let depth = usize::from(self.dice.chance(35));
        let (left, other) =
            (self.real(depth), self.leaf(&[Real, Positive, Probability], 35, &["0.25", "0.5", "0.6"]));
        format!(
            "({left} {} {})",
            self.text(&["<", ">", "<=", ">="]),
            if other == left { "0.5" } else { &other }
        )
    }

    fn hard_continuous(&mut self) -> (String, Sort) {
        match self.dice.below(4) {
            2 if self.is_wide => (hard::heavy_law(&mut self.dice), Real),
            0 => (hard::positive_law(&mut self.dice), Positive),
            1 => (hard::probability_law(&mut self.dice), Probability),
            _ => {
                let centre = self.dice.chance(40).then(|| self.variable(&[Real, Positive])).flatten();
                (hard::real_law(&mut self.dice, centre), Real)
            }
        }
    }

    fn wide_continuous(&mut self) -> (String, Sort) {
        let scale = self.positive(15);
        match self.dice.below(9) {
            0..2 => {
                (format!("StudentT({}, {}, {scale})", self.text(&["1.5", "3.0", "7.0"]), self.real(0)), Real)
            }
            2..5 => {
                let family = self.text(&["Cauchy", "Laplace", "Logistic"]);
                (format!("{family}({}, {scale})", self.real(0)), Real)
            }
            5 => (format!("{}({scale})", self.text(&["HalfCauchy", "HalfNormal"])), Positive),
            6 => (format!("LogNormal({}, {})", self.real(0), self.text(&["0.25", "0.5"])), Positive),
            7 => (format!("Weibull({}, {scale})", self.text(&["0.7", "1.5", "2.0"])), Positive),
            _ => {
                (format!("Pareto({}, {})", self.text(&["1.5", "6.0"]), self.text(&["0.25", "1.0"])), Positive)
            }
        }
    }

    fn continuous(&mut self) -> (String, Sort) {
        if self.is_wide && self.dice.chance(50) {
            return self.wide_continuous();
        }
        if self.is_hard && self.dice.chance(50) {
            return self.hard_continuous();
        }
        match self.dice.below(14) {
            0..5 => {
                let family = self.dice.weighted(&[
                    (6, "Gaussian"),
                    (2, "Normal"),
                    (1, "GaussianFromMeanAndPrecision"),
                ]);
                let depth = usize::from(self.dice.chance(25));
                (format!("{family}({}, {})", self.real(depth), self.positive(15)), Real)
            }
            5 => ("Uniform(0.0, 1.0)".to_owned(), Probability),
            6 => (format!("Uniform(-1.0, {})", self.positive(50)), Real),
            7 => (format!("Uniform(0.0, {})", self.positive(50)), Positive),
            8..10 => (
                format!("Beta({}, {})", self.text(&["1.0", "2.0", "0.5", "2.5"]), self.positive(0)),
                Probability,
            ),
            10..13 => {
                let family = self.dice.weighted(&[(3, "Gamma"), (1, "GammaFromShapeAndRate")]);
                (
                    format!("{family}({}, {})", self.text(&["1.0", "2.0", "3.0", "1.5"]), self.positive(10)),
                    Positive,
                )
            }
            _ => (format!("Exponential({})", self.positive(25)), Positive),
        }
    }

    fn count(&mut self) -> String {
        if self.is_wide && self.dice.chance(50) {
            return match self.dice.below(2) {
                0 => format!("NegativeBinomial({}, {})", self.positive(30), self.text(&["0.5", "0.75"])),
                _ => format!("Hypergeometric(6, {}, 3)", self.leaf(&[Count], 40, &["2", "4"])),
            };
        }
        match self.dice.below(4) {
            0 => format!("Geometric({})", self.text(&["0.5", "0.75"])),
            1 => format!("Binomial({}, {})", self.leaf(&[Count], 40, &["2", "3"]), self.probability()),
            _ => format!("Poisson({})", self.positive(70)),
        }
    }

    fn continuous_sample(&mut self) -> String {
        self.dimensions_left -= 1;
        let (law, sort) = self.continuous();
        format!("let {} = sample ({law})", self.bind(sort, true))
    }

    fn reading(&mut self) -> String {
        format!("(if {} then Level {} else Missing)", self.condition(), self.real(0))
    }

    fn statement(&mut self, has_sum: bool) -> String {
        let (value, sort) = match self.dice.below(20) {
            0..4 if self.dimensions_left > 0 => return self.continuous_sample(),
            4 if self.dimensions_left > 0 => {
                self.dimensions_left -= 1;
                (format!("sample ({})", self.count()), Count)
            }
            5 if self.dimensions_left > 0 && self.may_split() => {
                self.dimensions_left -= 1;
                let other = if self.dice.chance(50) {
                    format!("sample ({})", self.continuous().0)
                } else {
                    self.real(0)
                };
                (format!("if {} then sample ({}) else {other}", self.condition(), self.continuous().0), Real)
            }
            6..8 => {
                let depth = 1 + usize::from(self.dice.chance(25));
                (self.real(depth), Real)
            }
            8 if self.may_split() => (self.condition(), Bool),
            9 if has_sum && self.may_split() => (
                format!(
                    "(match {} with | Level level -> level + {} | Missing -> {})",
                    self.reading(),
                    self.real(0),
                    self.real(0)
                ),
                Real,
            ),
            10 if self.may_split() => {
                let value = format!(
                    "if {} then ({}, {}) else ({}, 1.0)",
                    self.condition(),
                    self.real(0),
                    self.real(0),
                    self.real(0)
                );
                return format!("let {}, {} = {value}", self.bind(Real, false), self.bind(Real, false));
            }
            11..13 if self.may_split() => {
                let (condition, first) = (self.condition(), self.observation());
                return format!(
                    "if {condition} then {first} else {}",
                    if self.dice.chance(60) { self.observation() } else { "()".to_owned() }
                );
            }
            13 => {
                let data = [self.datum(), self.datum()].join("; ");
                return format!(
                    "for datum in [|{data}|] do observe (sample (Gaussian({}, {})) = datum)",
                    self.real(0),
                    self.positive(10)
                );
            }
            _ => return self.observation(),
        };
        format!("let {} = {value}", self.bind(sort, false))
    }

    fn observation(&mut self) -> String {
        if self.is_hard && self.dice.chance(35) {
            let real = self.real(0);
            return hard::observation(&mut self.dice, &real);
        }
        match self.dice.below(16) {
            0..3 => format!("observe {}", self.condition()),
            3..5 => format!(
                "observe (sample ({}) = {})",
                self.continuous().0,
                self.text(&["0.37", "0.71", "0.83"])
            ),
            5 => format!("observe {} ({})", self.real(1), self.continuous().0),
            6..8 => format!("observe (sample ({}) = {})", self.count(), self.dice.below(3)),
            8 => format!("score {}", self.positive(90)),
            9 => format!("score {}", self.real(1)),
            10 => format!(
                "observe ({} * sample (Gaussian({}, 1.0)) - {})",
                self.text(&["2.0", "0.5"]),
                self.real(1),
                self.datum()
            ),
            _ => self.solving_observation(),
        }
    }

    /// One that fixes an earlier sample.
    fn solving_observation(&mut self) -> String {
        let free: Vec<_> =
            (0..self.scope.len()).filter(|&position| self.scope[position].has_density).collect();
        if free.len() < 2 && self.dice.chance(40) || free.is_empty() {
            return format!(
                "observe (sample (Gaussian({}, {})) = {})",
                self.real(1),
                self.positive(20),
                self.datum()
            );
        }
        let chosen = self.dice.pick(&free);
        self.scope[chosen].has_density = false;
        let x = self.scope[chosen].name.clone();
        let other = free
            .iter()
            .find(|position| **position != chosen)
            .map_or("0.5".to_owned(), |position| self.scope[*position].name.clone());
        let subject = match self.dice.below(10) {
            0..2 => format!("2.0 * {x}"),
            2..4 => format!("{x} + {other}"),
            4..6 => format!("{x} * {x}"),
            6 => format!("{x} / {other}"),
            7 => format!("{x} * {other}"),
            8 => format!("exp {x} - 1.0"),
            _ => format!("abs ({x} - {other})"),
        };
        format!("observe ({subject} - {})", self.datum())
    }
}
