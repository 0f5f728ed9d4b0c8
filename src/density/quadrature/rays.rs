//! Finds the outputs of a nested integral that do not fall far out, where the integrator's boxes have ended.
//!
//! On a ray each latent stays put, or grows as a variable `s` or as its square. Between them, those rates balance
//! the tails of Gaussians and of exponentials against each other. The order of growth in `s` then decides, however small
//! the term is that wins in the end.

use std::rc::Rc;

use super::nesting::MOST_DIMENSIONS;
use super::plan::{Level, Program};
use crate::base::{Rational, effort};
use crate::numeric::interval::Interval;
use crate::numeric::quadrature::Leg;
use crate::numeric::wide::{Toward, Wide};
use crate::symbolic::expr::{Expr, Latent};
use crate::symbolic::growth::Growth;

/// The multiple that the latent at each depth takes, in thousandths. Zeros and poles tend to lie elsewhere.
const MULTIPLES: [i64; MOST_DIMENSIONS] = [419, 577, 701, 827];
/// The value of an int that stays put, if it can reach it.
const SMALL_INT: f64 = 2.0;
/// Most rays are cleared at one `s` with this many bits, where terms that differ by a power of it differ by far more
/// than this many bits, and constants by far less.
const FAR_BITS: i64 = 1 << 24;
const MARGIN_BITS: i64 = 1 << 18;
/// The `s` from which orders of growth are worked out.
const START: f64 = 1e270;

/// Where a latent lies: `multiple · s^power`.
#[derive(Clone)]
struct Place {
    latent: Latent,
    multiple: Rational,
    power: i32,
}

/// The terms of a logarithm at the far `s`: at most how much they add, and at least how much they take away.
#[derive(Clone, Copy)]
struct Balance {
    rise: Wide,
    fall: Wide,
}

/// A ray through a level and all that lies inside it.
struct Ray<'a> {
    level: &'a Level,
    program: &'a Program,
    /// From the outermost latent to its own.
    places: Vec<Place>,
    inner: Vec<Rc<Self>>,
    /// For each output.
    balances: Vec<Balance>,
}

impl Place {
    fn all(latent: Latent, leg: &Leg, depth: usize) -> Vec<Self> {
        let share = Rational::new(MULTIPLES[depth], 1000);
        let still = if leg.is_sum { (SMALL_INT.min(leg.length - 1.0) as i64).into() } else { share.clone() };
        let moving = [1, 2].into_iter().filter(|_| leg.length.is_infinite());
        let moving = moving.map(|power| Self { latent, multiple: share.clone(), power });
        [Self { latent, multiple: still, power: 0 }].into_iter().chain(moving).collect()
    }

    fn far(&self) -> Interval {
        Interval::of(&self.multiple)
            * Interval::point(Wide::shifted(1.0, FAR_BITS * i64::from(self.power), Toward::Up))
    }
}

fn far_range(expr: &Expr, places: &[Place]) -> Interval {
    expr.range(&|latent| places.iter().find(|place| place.latent == latent).map_or(Interval::ALL, Place::far))
}

impl Balance {
    /// Of one output's own factor, which is `rest · exp exponent`.
    fn of(exponent: &Expr, rest: &Expr, places: &[Place]) -> Self {
        let terms = exponent.terms().1.into_iter();
        let terms = terms.map(|(term, factor)| far_range(&term, places) * Interval::of(&factor));
        let of_term = |term: Interval| {
            let high = if term.is_empty() { Wide::INFINITY } else { term.high };
            Self { rise: high.max(Wide::ZERO), fall: (-high).max(Wide::ZERO) }
        };
        let size = Interval::point(far_range(rest, places).magnitude().max(Wide::ONE)).ln();
        terms.map(of_term).fold(of_term(size), Self::plus)
    }

    fn plus(self, other: Self) -> Self {
        Self { rise: self.rise + other.rise, fall: self.fall + other.fall }
    }

    fn clearly_falls(self) -> bool {
        self.fall > (self.rise + Wide::ONE) * Wide::shifted(1.0, MARGIN_BITS, Toward::Up)
    }
}

impl<'a> Ray<'a> {
    /// Of inner levels that lie side by side, one at a time leaves its first ray.
    fn all(level: &'a Level, outside: &[Place]) -> Vec<Rc<Self>> {
        let mut rays = Vec::new();
        for (leg, program) in level.legs.iter().zip(&level.programs) {
            for place in Place::all(level.latent, leg, outside.len()) {
                let (places, guard) = ([outside, &[place]].concat(), &program.exprs[1]);
                // A guard on latents that stay put may well hold at their other values.
                let moves = places.iter().any(|place| place.power > 0 && guard.mentions(place.latent));
                if moves && far_range(guard, &places).is_zero() {
                    continue;
                }
                let options: Vec<_> = program.inner.iter().map(|inner| Self::all(inner, &places)).collect();
                let firsts = options.iter().map(|rays| rays.first().cloned()).collect::<Option<Vec<_>>>();
                let Some(firsts) = firsts else { continue };
                let factors: Vec<_> =
                    program.exprs.chunks(2).map(|pair| Balance::of(&pair[0], &pair[1], &places)).collect();
                let mut add = |inner| rays.push(Rc::new(Self::new(level, program, &places, &factors, inner)));
                add(firsts.clone());
                for (position, others) in options.iter().enumerate() {
                    for other in &others[1..] {
                        let mut inner = firsts.clone();
                        inner[position] = other.clone();
                        add(inner);
                    }
                }
            }
        }
        rays
    }

    fn new(
        level: &'a Level,
        program: &'a Program,
        places: &[Place],
        factors: &[Balance],
        inner: Vec<Rc<Self>>,
    ) -> Self {
        effort::add((1 + factors.len() * inner.len() / 8) as u64);
        let balance = |(output, wires): (usize, &Vec<usize>)| {
            let outer = if output == 0 { factors[0] } else { factors[0].plus(factors[output]) };
            inner.iter().zip(wires).map(|(ray, wire)| ray.balances[*wire]).fold(outer, Balance::plus)
        };
        let balances = level.wiring.iter().enumerate().map(balance).collect();
        Self { level, program, places: places.to_vec(), inner, balances }
    }

    /// Any other ray is a point, or is one of these at another pace.
    fn has_first_power(&self) -> bool {
        self.places.iter().any(|place| place.power == 1) || self.inner.iter().any(|ray| ray.has_first_power())
    }

    /// The factors, in `s`, of what an output holds within a fixed ratio of the ray's point.
    fn factors(&self, output: usize, s: &Expr) -> Vec<Expr> {
        let values: Vec<_> =
            self.places.iter().map(|place| s.pow(place.power).scaled(&place.multiple)).collect();
        let position = |latent| self.places.iter().position(|place| place.latent == latent);
        let along = |expr: &Expr| expr.substituted(|latent| Some(&values[position(latent)?]));
        let exprs = &self.program.exprs;
        let mut factors = vec![along(&exprs[0]).exp(), s.pow(self.places[self.places.len() - 1].power)];
        if output > 0 {
            factors.extend([along(&exprs[2 * output]).exp(), along(&exprs[2 * output + 1])]);
        }
        let inner = self.inner.iter().zip(&self.level.wiring[output]);
        factors.extend(inner.flat_map(|(ray, wire)| ray.factors(*wire, s)));
        factors
    }
}

/// For each output with a bounded value, whether it is shown not to fall along some ray, so that it may have no
/// integral. In one dimension the integrator has bounded the tails itself.
pub(super) fn persisting(level: &Level, values: &[Interval]) -> Vec<bool> {
    let is_nested = level.legs.iter().any(|leg| leg.is_nested);
    let mut rays = if is_nested { Ray::all(level, &[]) } else { Vec::new() };
    rays.retain(|ray| ray.has_first_power());
    let (mut growth, s) = (Growth::beyond(START), Expr::from(Latent { is_integer: false, ..level.latent }));
    let persists = |(output, value): (usize, &Interval)| {
        let doubtful = rays.iter().filter(|ray| value.is_bounded() && !ray.balances[output].clearly_falls());
        let mut products = doubtful.map(|ray| ray.factors(output, &s));
        products
            .any(|factors| factors.iter().all(|factor| factor.fault().is_none()) && growth.persists(&factors))
    };
    values.iter().enumerate().map(persists).collect()
}
