//! Every semantics and engine shares the families, so they are held against figures from outside: `table.txt`,
//! which `make_table.py` computes in long floats.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::family::Family;
use super::table::{ALL, with_family};
use super::{Law, Logarithm};
use crate::base::{BaseType, Constant, Distribution, Rational};
use crate::numeric::incomplete::Tails;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::Expr;

#[derive(Debug)]
struct Line<const FIGURES: usize> {
    family: Distribution,
    parameters: Vec<f64>,
    figures: [f64; FIGURES],
}

fn lines<const FIGURES: usize>(kind: &str) -> impl Iterator<Item = Line<FIGURES>> {
    let numbers = |text: &str| text.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
    include_str!("table.txt").lines().filter_map(move |line| {
        let (member, figures) = line.strip_prefix(kind)?.trim().split_once(" | ").unwrap();
        let (name, parameters) = member.split_once(' ').unwrap();
        let (family, figures) = (Distribution::named(name).unwrap(), numbers(figures).try_into().unwrap());
        Some(Line { family, parameters: numbers(parameters), figures })
    })
}

/// A point, and the logarithms of the density there, of the mass at or below it and of the mass above it.
fn points() -> impl Iterator<Item = Line<4>> {
    lines("point")
}

/// The mean, the variance and the third raw moment, which are NaN where the family has no formula for them.
fn moments() -> impl Iterator<Item = Line<3>> {
    lines("moments")
}

fn fraction(x: f64) -> Rational {
    Rational::from_f64(x).unwrap()
}

fn constant(x: f64, base: BaseType) -> Constant {
    match base {
        BaseType::Bool => (x == 1.0).into(),
        BaseType::Int => super::factor::integer(&fraction(x)).into(),
        BaseType::Real => fraction(x).into(),
    }
}

impl<const FIGURES: usize> Line<FIGURES> {
    fn constants(&self) -> Vec<Constant> {
        let types = self.family.parameters().iter().cycle();
        self.parameters.iter().zip(types).map(|(x, (_, base))| constant(*x, *base)).collect()
    }

    fn exprs(&self) -> Vec<Expr> {
        self.parameters.iter().map(|x| fraction(*x).into()).collect()
    }

    fn law(&self) -> Law {
        Law::new(self.family, &self.exprs())
    }

    /// The error allowed in a tail's logarithm. A tiny shape makes one tail a difference from 1.
    fn slack(&self, logarithm: f64) -> f64 {
        let has_shapes = matches!(
            self.family,
            Distribution::Beta | Distribution::Gamma | Distribution::GammaFromShapeAndRate
        );
        let has_tiny_shape = has_shapes && self.parameters.iter().any(|shape| *shape < 1e-3);
        (1.0 + logarithm.abs()) * if has_tiny_shape { 1e-8 } else { 1e-9 }
    }
}

/// Fails with every line on which a test gives a complaint.
fn check<const FIGURES: usize, Complaint: std::fmt::Debug>(
    lines: impl Iterator<Item = Line<FIGURES>>,
    complaint: impl Fn(&Line<FIGURES>) -> Option<Complaint>,
) {
    let faults: Vec<_> =
        lines.filter_map(|line| Some(format!("{:?} for {line:?}", complaint(&line)?))).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn is_within(found: f64, wanted: f64, error: f64) -> bool {
    (found - wanted).abs() <= error
}

/// Apart from the rounding of the table.
fn holds(found: Interval, wanted: f64) -> bool {
    !found.is_empty()
        && !found.meet(Interval::within(2.0 * f64::EPSILON * wanted.abs() + 1e-40) + wanted).is_empty()
}

#[test]
fn the_table_has_every_family() {
    for family in ALL {
        assert!(points().any(|line| line.family == *family), "{family:?}");
        assert!(moments().any(|line| line.family == *family), "{family:?}");
    }
}

#[test]
fn densities_in_doubles() {
    check(points(), |line| {
        let ([x, wanted, ..], is_valid) = (line.figures, line.family.takes_doubles(&line.parameters));
        let found = line.family.ln_density(&line.parameters, x);
        (!is_valid || !is_within(found, wanted, 1e-9 * (1.0 + wanted.abs()))).then_some(found)
    });
}

#[test]
fn densities_of_fractions_are_within_their_stated_error() {
    check(points(), |line| {
        let ([x, wanted, ..], parameters) = (line.figures, line.constants());
        let density = line.family.ln_pdf(&parameters, &constant(x, line.family.result_type()));
        let Logarithm::Finite { logarithm, error } = density else { return Some(None) };
        let is_right = is_within(logarithm, wanted, error + f64::EPSILON * wanted.abs());
        (!is_right || !line.family.is_valid(&parameters)).then_some(Some((logarithm, error)))
    });
}

#[test]
fn exact_masses() {
    let is_short = |line: &Line<4>| line.family.has_finite_support() && line.parameters[0] <= 20.0;
    check(points().filter(is_short), |line| {
        let ([x, wanted, ..], parameters) = (line.figures, line.constants());
        let point = constant(x, line.family.result_type());
        let (mass, all) = (line.family.exact_pdf(&parameters, &point), line.family.masses(&parameters, 100));
        let (mass, all) = (mass.unwrap().unwrap(), all.unwrap());
        let adds_up = all.iter().map(|(_, mass)| mass).sum::<Rational>() == Rational::ONE;
        let is_right = is_within(mass.ln(), wanted, 1e-14 * wanted.abs());
        (!is_right || !adds_up || !all.contains(&(point, mass.clone()))).then_some(mass)
    });
}

#[test]
fn both_tails() {
    check(points(), |line| {
        let [x, _, below, above] = line.figures;
        let found = line.family.tails(&line.parameters, x);
        let is_right = is_within(found.ln_below, below, line.slack(below))
            && is_within(found.ln_above, above, line.slack(above));
        (!is_right).then_some(found)
    });
}

/// The level is set a little short of the point's, so that rounding cannot carry a count to the next.
#[test]
fn quantiles() {
    check(points().filter(|line| line.figures[2].min(line.figures[3]) > -690.0), |line| {
        let [x, ln_density, below, above] = line.figures;
        let (smaller, short) = (below.min(above), line.slack(below.min(above)));
        let level = match below <= above {
            true => Tails::from_ln_below(below - short),
            false => Tails::from_ln_below(above + short).flipped(),
        };
        let (found, rounding) = (line.family.quantile(&line.parameters, level), 4.0 * f64::EPSILON * x.abs());
        let reach = 2.5 * short * (smaller - ln_density).exp();
        (!(x - reach - rounding..=x + rounding).contains(&found)).then_some(found)
    });
}

#[test]
fn moments_of_fractions_and_of_expressions() {
    check(moments(), |line| {
        let (law, [mean, variance, third]) = (line.law(), line.figures);
        if mean.is_nan() || !law.has_moments() {
            return (mean.is_nan() == law.has_moments()).then(Vec::new);
        }
        let raw = [1, 2, 3].map(|n| law.moment(n));
        let found = [raw[0].clone(), &raw[1] - raw[0].pow(2), raw[2].clone()];
        let is_right =
            found.iter().zip([mean, variance, third]).all(|(found, wanted)| match found.constant() {
                Some(exact) => is_within(exact.to_f64(), wanted, 1e-15 * wanted.abs()),
                None => holds(found.enclosure(), wanted) && found.enclosure().relative_width() < 1e-11,
            });
        let parameters: Vec<_> = line.parameters.iter().map(|x| fraction(*x)).collect();
        let of_fractions = |n| with_family!(line.family, F => F::moment(&parameters, n));
        let is_same =
            raw.iter().zip(1..).all(|(raw, n)| of_fractions(n).is_none_or(|it| raw.constant() == Some(&it)));
        (!is_right || !is_same).then(|| found.iter().map(Expr::enclosure).collect())
    });
}

#[test]
fn densities_of_expressions() {
    check(points().filter(|line| line.parameters.iter().all(|x| x.abs() < 1e3)), |line| {
        let found = line.law().pdf(&fraction(line.figures[0]).into()).enclosure().ln();
        (!holds(found, line.figures[1])).then_some(found)
    });
}

/// A formula may cancel in a far tail, but not in the bulk.
#[test]
fn formulas_for_both_tails() {
    let formulas =
        |line: &Line<4>| line.family.tail_formulas(&line.exprs(), &fraction(line.figures[0]).into());
    let lacking: Vec<_> = ALL
        .iter()
        .filter(|it| !points().any(|line| line.family == **it && formulas(&line).is_some()))
        .collect();
    assert_eq!(lacking, [&Distribution::Hypergeometric]);
    // An exact power with a great exponent takes long.
    let is_quick = |line: &Line<4>| line.family.result_type() == BaseType::Real || line.figures[0] < 100.0;
    check(points().filter(is_quick), |line| {
        let found = formulas(line)?.map(|formula| formula.enclosure().ln());
        let is_right = |(found, wanted): (&Interval, &f64)| {
            holds(*found, *wanted) && (*wanted < -10.0 || found.width() < 1e-9)
        };
        (!found.iter().zip(&line.figures[2..]).all(is_right)).then_some(found)
    });
}

/// By Kolmogorov's distance from the distribution function, which the table has vouched for.
#[test]
fn draws() {
    const COUNT: usize = 20_000;
    check(moments(), |Line { family, parameters, .. }| {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut draws: Vec<_> = (0..COUNT).map(|_| family.draw(parameters, &mut rng)).collect();
        draws.sort_by(f64::total_cmp);
        let (below, slack) =
            (|x: f64| family.tails(parameters, x).ln_below.exp(), 2.2 / (COUNT as f64).sqrt());
        // A draw stands for all the reals that round to it.
        let is_misplaced = |rank: &usize| {
            let (x, share) = (draws[*rank], *rank as f64 / COUNT as f64);
            !(below(x.next_down()) - slack..=below(x.next_up()) + slack).contains(&share)
        };
        (0..COUNT).step_by(200).chain([COUNT - 1]).find(is_misplaced).map(|rank| (rank, draws[rank]))
    });
}
