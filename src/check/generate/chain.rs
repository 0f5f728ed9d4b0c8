//! One sample under a few transformations, which is where systems that derive densities go wrong.
//!
//! Every constant is a short binary fraction, and no step loses mass or many digits. So a system that works in
//! doubles has no excuse for a different answer.

use crate::base::{BaseType, Distribution};
use crate::check::dice::Dice;
use crate::numeric::incomplete::Tails;

const LOCATIONS: [f64; 8] = [0.0, 0.0, 0.0, 1.0, -2.0, 0.5, 3.0, 100.0];
const WIDTHS: [f64; 6] = [1.0, 1.0, 2.0, 0.5, 3.0, 0.25];
const SHAPES: [f64; 5] = [2.0, 3.0, 1.0, 0.5, 1.5];
const CHANCES: [f64; 4] = [0.5, 0.25, 0.75, 0.125];
const FACTORS: [f64; 10] = [-1.0, -2.0, -0.5, -3.0, 2.0, 0.5, 3.0, 4.0, 1024.0, -65536.0];
const OFFSETS: [f64; 8] = [1.0, -1.0, 0.5, 2.0, -3.0, 0.25, 1000.0, -1048576.0];
/// The levels at which the generator follows a variable's values.
const LEVELS: [f64; 7] = [0.02, 0.15, 0.3, 0.5, 0.7, 0.85, 0.98];
/// The most that values may exceed their spread, and the most that they may exceed 1.
const MOST_CANCELLATION: f64 = 1e7;
const LARGEST: f64 = 1e9;

/// Its text, and what it computes.
type Function = (&'static str, fn(f64) -> f64);

/// The variable `x` so far.
#[derive(Clone)]
struct Link {
    /// Typical values, in order.
    typical: Vec<f64>,
    /// A bound below all its values.
    least: f64,
    greatest: f64,
    is_int: bool,
    has_atoms: bool,
    has_density: bool,
}

fn real(value: f64) -> String {
    if value < 0.0 { format!("({value:?})") } else { format!("{value:?}") }
}

fn int(value: f64) -> String {
    if value < 0.0 { format!("({value})") } else { format!("{value}") }
}

/// A distribution with constant parameters, and what its samples are like.
fn law(dice: &mut Dice, is_int: bool) -> (String, Link) {
    use Distribution::*;
    let family = match is_int {
        true => dice.weighted(&[
            (4, Binomial),
            (4, Poisson),
            (4, DiscreteUniform),
            (3, Geometric),
            (1, NegativeBinomial),
            (1, Hypergeometric),
        ]),
        false => dice.weighted(&[
            (7, Normal),
            (7, Uniform),
            (5, Exponential),
            (2, Gamma),
            (2, Beta),
            (2, Laplace),
            (1, Logistic),
            (1, Cauchy),
            (1, StudentT),
            (1, HalfNormal),
            (1, HalfCauchy),
            (1, LogNormal),
            (1, Weibull),
            (1, Pareto),
        ]),
    };
    let (location, width, shape) = (dice.pick(&LOCATIONS), dice.pick(&WIDTHS), dice.pick(&SHAPES));
    let (chance, count, unbounded) = (dice.pick(&CHANCES), (2 + dice.below(5)) as f64, f64::INFINITY);
    let (parameters, least, greatest) = match family {
        Binomial => (vec![count, chance], 0.0, count),
        Poisson => (vec![shape], 0.0, unbounded),
        DiscreteUniform => (vec![count], 0.0, count - 1.0),
        Geometric => (vec![chance], 0.0, unbounded),
        NegativeBinomial => (vec![count, chance.max(0.25)], 0.0, unbounded),
        Hypergeometric => (vec![count + 4.0, count, (2 + dice.below(4)) as f64], 0.0, count),
        Uniform => (vec![location - 1.0, location + width], location - 1.0, location + width),
        Exponential | HalfNormal | HalfCauchy => (vec![width], 0.0, unbounded),
        Gamma | Weibull => (vec![shape, width], 0.0, unbounded),
        Pareto => (vec![shape + 2.0, width], width, unbounded),
        Beta => (vec![shape, dice.pick(&SHAPES)], 0.0, 1.0),
        LogNormal => (vec![location.min(1.0), width.min(1.0)], 0.0, unbounded),
        StudentT => (vec![count, location, width], -unbounded, unbounded),
        _ => (vec![location, width], -unbounded, unbounded),
    };
    let written = |(value, (_, base)): (&f64, &(&str, BaseType))| match base {
        BaseType::Int => format!("{value}"),
        _ => format!("{value:?}"),
    };
    let texts: Vec<_> = parameters.iter().zip(family.parameters()).map(written).collect();
    let typical =
        LEVELS.map(|level| family.quantile(&parameters, Tails::in_ratio(level, 1.0 - level))).into();
    let link = Link { typical, least, greatest, is_int, has_atoms: is_int, has_density: !is_int };
    (format!("sample ({}({}))", family.name(), texts.join(", ")), link)
}

impl Link {
    fn spread(&self) -> f64 {
        self.typical[self.typical.len() - 1] - self.typical[0]
    }

    fn size(&self) -> f64 {
        self.typical.iter().fold(0.0, |size, value| value.abs().max(size))
    }

    fn is_sound(&self) -> bool {
        self.size() <= LARGEST && self.spread() > 1e-4 && self.size() <= MOST_CANCELLATION * self.spread()
    }

    /// Under a function that is monotone on each side of 0.
    fn mapped(&self, function: impl Fn(f64) -> f64) -> Self {
        let mut typical: Vec<_> = self.typical.iter().map(|value| function(*value)).collect();
        typical.sort_by(f64::total_cmp);
        let ends = [self.least, self.greatest, 0_f64.clamp(self.least, self.greatest)].map(function);
        let [least, greatest] = [f64::min, f64::max].map(|extreme| ends.into_iter().fold(ends[0], extreme));
        Self { typical, least, greatest, ..*self }
    }

    fn as_real(&self) -> &'static str {
        if self.is_int { "float x" } else { "x" }
    }

    /// A short number among the typical values. For atoms it is one of them, or else it is off their lattice.
    fn threshold(&self, dice: &mut Dice, may_be_fractional: bool) -> f64 {
        let value = self.typical[dice.below(self.typical.len())];
        let unit = (self.spread() / 8.0).log2().round().exp2();
        match self.has_density {
            true => (value / unit).round() * unit + 0.0,
            false if may_be_fractional && dice.chance(50) => value + unit.min(0.5) * dice.pick(&[1.0, -1.0]),
            false => value,
        }
    }

    /// `x` compared with a threshold, and that threshold.
    fn comparison(&self, dice: &mut Dice, signs: &[&str]) -> (String, f64) {
        let (threshold, sign) = (self.threshold(dice, true), dice.pick(signs));
        match self.is_int && threshold.fract() == 0.0 {
            true => (format!("x {sign} {}", int(threshold)), threshold),
            false => (format!("{} {sign} {}", self.as_real(), real(threshold)), threshold),
        }
    }

    fn affine(&self, dice: &mut Dice) -> (String, Self) {
        let (factor, offset) = (dice.pick(&FACTORS), dice.pick(&OFFSETS));
        let is_int = self.is_int && factor.fract() == 0.0 && offset.fract() == 0.0 && dice.chance(70);
        let (x, number): (_, fn(f64) -> String) = if is_int { ("x", int) } else { (self.as_real(), real) };
        let (text, factor, offset) = match dice.below(9) {
            0 => (format!("-({x})"), -1.0, 0.0),
            1 => (format!("{} - {x}", number(offset)), -1.0, offset),
            2 | 3 => (format!("{x} + {}", number(offset)), 1.0, offset),
            4 if !is_int && factor.abs() != 3.0 => (format!("{x} / {}", real(factor)), 1.0 / factor, 0.0),
            5 => (format!("{} * {x} + {}", number(factor), number(offset)), factor, offset),
            _ => (format!("{} * {x}", number(factor)), factor, 0.0),
        };
        (text, Self { is_int, ..self.mapped(|x| factor * x + offset) })
    }

    /// Atoms go only where they stay exact.
    fn bent(&self, dice: &mut Dice) -> (String, Self) {
        let (is_smooth, is_small) = (!self.has_atoms, self.size() < 12.0);
        let is_positive = is_smooth && self.least >= 0.0;
        let options: [(usize, Function); 11] = [
            (5 * usize::from(self.least < 0.0), ("abs x", f64::abs)),
            (1, ("abs x", f64::abs)),
            (4 * usize::from(is_small), ("pown x 2", |x| x * x)),
            (2 * usize::from(is_smooth && is_small), ("pown x 3", |x| x * x * x)),
            (5 * usize::from(is_smooth && is_small), ("exp x", f64::exp)),
            (5 * usize::from(is_positive), ("log x", f64::ln)),
            (3 * usize::from(is_positive), ("sqrt x", f64::sqrt)),
            (usize::from(is_positive && is_small), ("x ** 1.5", |x| x.powf(1.5))),
            (4 * usize::from(is_smooth), ("1.0 / x", f64::recip)),
            (usize::from(is_smooth && is_small), ("pown x (-2)", |x| x.powi(-2))),
            (usize::from(is_smooth && self.size() < 5.0), ("tanh x", f64::tanh)),
        ];
        let (text, function) = dice.weighted(&options);
        let mut link = self.mapped(function);
        if text == "1.0 / x" && self.least < 0.0 {
            (link.least, link.greatest) = (f64::NEG_INFINITY, f64::INFINITY);
        }
        (text.to_owned(), link)
    }

    fn rounded(&self, dice: &mut Dice) -> Option<(String, Self)> {
        let options: [Function; 3] =
            [("floor x", f64::floor), ("ceil x", f64::ceil), ("round x", f64::round_ties_even)];
        let (text, function) = dice.pick(&options);
        let link = Self { has_atoms: true, has_density: false, ..self.mapped(function) };
        (!self.is_int && self.spread() < 20.0).then(|| (text.to_owned(), link))
    }

    fn censored(&self, dice: &mut Dice) -> (String, Self) {
        let (a, b) = (self.threshold(dice, true), self.threshold(dice, true));
        let is_int = self.is_int && a.fract() == 0.0 && b.fract() == 0.0;
        let (x, number): (_, fn(f64) -> String) =
            if is_int { ("x".to_owned(), int) } else { (format!("({})", self.as_real()), real) };
        let (text, low, high) = match dice.below(3) {
            0 if a < b => (format!("min (max {x} {}) {}", number(a), number(b)), a, b),
            0 | 1 => (format!("max {x} {}", number(a)), a, f64::INFINITY),
            _ => (format!("min {x} {}", number(a)), f64::NEG_INFINITY, a),
        };
        (text, Self { is_int, has_atoms: true, ..self.mapped(|x| x.clamp(low, high)) })
    }

    fn truncated(&self, dice: &mut Dice) -> Option<(String, Self)> {
        let keeps_above = dice.chance(50);
        let (test, threshold) = self.comparison(dice, if keeps_above { &[">", ">="] } else { &["<", "<="] });
        let mut link = self.clone();
        link.typical.retain(|value| if keeps_above { *value > threshold } else { *value < threshold });
        *(if keeps_above { &mut link.least } else { &mut link.greatest }) = threshold;
        (link.typical.len() >= 2).then(|| (format!("observe ({test})"), link))
    }

    /// With another sample, or with a constant.
    fn mixed(&self, dice: &mut Dice) -> (String, Self) {
        let atom = self.threshold(dice, false);
        let (text, other) = match dice.chance(55) {
            true => law(dice, self.is_int),
            false => {
                let text = if self.is_int { int(atom) } else { real(atom) };
                (text, Self { typical: vec![atom], least: atom, greatest: atom, has_atoms: true, ..*self })
            }
        };
        let mut typical = [&self.typical[..], &other.typical].concat();
        typical.sort_by(f64::total_cmp);
        let link = Self {
            typical,
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            is_int: self.is_int,
            has_atoms: self.has_atoms || other.has_atoms,
            has_density: self.has_density || other.has_density,
        };
        (format!("if sample (Bernoulli({:?})) then x else {text}", dice.pick(&CHANCES)), link)
    }

    /// With one slope on each side of 0.
    fn kinked(&self, dice: &mut Dice) -> Option<(String, Self)> {
        let slope = dice.pick(&[0.5, 2.0, 0.25, -0.5]);
        let text = format!("if x > 0.0 then x else {} * x", real(slope));
        let link = self.mapped(|x| if x > 0.0 { x } else { slope * x });
        (!self.is_int && self.typical[0] < 0.0).then_some((text, link))
    }

    /// The next line, unless the step that was drawn does not suit this variable.
    fn step(&self, dice: &mut Dice) -> Option<(String, Self)> {
        let (text, link) = match dice.below(20) {
            0..=6 => self.affine(dice),
            7..=11 => self.bent(dice),
            12..=13 => self.censored(dice),
            14..=15 => return self.truncated(dice),
            16..=17 => self.mixed(dice),
            18 => self.rounded(dice)?,
            _ => self.kinked(dice)?,
        };
        Some((format!("let x = {text}"), link))
    }
}

/// A sample, or the least, the greatest, the median or the sum of a few like it.
fn start(dice: &mut Dice) -> (String, Link) {
    let is_int = dice.chance(35);
    let (draw, link) = law(dice, is_int);
    let (extreme, count) = (dice.pick(&["min", "max"]), 2 + dice.below(2));
    match dice.below(20) {
        0 | 1 => (format!("Array.{extreme} [| for _ in 1 .. {count} -> {draw} |]"), link),
        2 if !is_int => (format!("(Array.sort [| for _ in 1 .. 3 -> {draw} |]).[1]"), link),
        3 => (format!("{draw} + {draw}"), link.mapped(|x| 2.0 * x)),
        _ => (draw, link),
    }
}

/// With up to one transformation for every two or three of `size`.
pub(super) fn program(size: usize, seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let (first, mut link) = std::iter::repeat_with(|| start(&mut dice))
        .find(|(_, link)| link.is_sound())
        .expect("most laws are sound");
    let mut lines = vec![format!("let x = {first}")];
    let steps = if dice.chance(8) { 0 } else { 1 + dice.below(size.div_ceil(3)).min(dice.below(size)) };
    for _ in 0..steps {
        let is_sound = |(_, next): &(String, Link)| next.is_sound();
        if let Some((line, next)) = (0..20).find_map(|_| link.step(&mut dice).filter(is_sound)) {
            lines.push(line);
            link = next;
        }
    }
    lines.push(match dice.chance(15) {
        true if !link.has_density => link.comparison(&mut dice, &["<", "<=", ">", ">=", "=", "<>"]).0,
        true => link.comparison(&mut dice, &["<", "<=", ">", ">="]).0,
        false => "x".to_owned(),
    });
    lines.join("\n") + "\n"
}
