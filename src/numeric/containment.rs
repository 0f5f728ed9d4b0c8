//! Tests that each kind of enclosure holds the truth, on random formulas and against long floats.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::enclosure::Enclosure;
use super::interval::Interval;
use super::long::Long;
use super::rectangle::Rectangle;
use super::tangent::Tangent;
use super::wide::Wide;
use crate::base::Rational;

#[derive(Debug)]
enum Formula {
    Variable(usize),
    Constant(f64),
    Plus(Box<[Formula; 2]>),
    Times(Box<[Formula; 2]>),
    Power(Box<Formula>, i32),
    Exp(Box<Formula>),
    Ln(Box<Formula>),
    Sqrt(Box<Formula>),
    LnGamma(Box<Formula>),
    Sin(Box<Formula>),
    Cos(Box<Formula>),
    Atan(Box<Formula>),
}

use Formula::*;

type Complex = [f64; 2];

fn product([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

fn exponential([x, y]: Complex) -> Complex {
    [x.exp() * y.cos(), x.exp() * y.sin()]
}

fn logarithm([x, y]: Complex) -> Complex {
    [x.hypot(y).ln(), y.atan2(x)]
}

impl Formula {
    fn random(dice: &mut StdRng, depth: u32, has_gamma: bool) -> Self {
        let choice = if depth == 0 { dice.random_range(0..3) } else { dice.random_range(2..14) };
        let (constant, exponent) = (f64::from(dice.random_range(-30..30)) / 7.0, dice.random_range(-3..5));
        let mut part = || Self::random(dice, depth - 1, has_gamma);
        match choice {
            0 | 1 => Variable(choice),
            2 => Constant(constant),
            3..=5 => Plus(Box::new([part(), part()])),
            6 | 7 => Times(Box::new([part(), part()])),
            8 => Power(part().into(), exponent),
            9 => Exp(part().into()),
            10 if exponent % 2 == 0 => Sqrt(part().into()),
            11 if has_gamma => LnGamma(part().into()),
            12 if exponent % 2 == 0 => Sin(part().into()),
            12 => Cos(part().into()),
            13 => Atan(part().into()),
            _ => Ln(part().into()),
        }
    }

    fn over<N: Enclosure>(&self, variables: &[N; 2]) -> N {
        match self {
            Variable(position) => variables[*position].clone(),
            Constant(constant) => N::of_double(*constant),
            Plus(parts) => parts[0].over(variables).plus(&parts[1].over(variables)),
            Times(parts) => parts[0].over(variables).times(&parts[1].over(variables)),
            Power(base, exponent) => base.over(variables).power(*exponent),
            Exp(part) => part.over(variables).exp(),
            Ln(part) => part.over(variables).ln(),
            Sqrt(part) => part.over(variables).sqrt(),
            LnGamma(part) => part.over(variables).ln_gamma(),
            Sin(part) => part.over(variables).sin(),
            Cos(part) => part.over(variables).cos(),
            Atan(part) => part.over(variables).atan(),
        }
    }

    /// In plain doubles. It is NaN where a logarithm or a root leaves the right half-plane, and so has branches.
    fn at(&self, variables: &[Complex; 2]) -> Complex {
        let on_the_right =
            |part: &Self| Some(part.at(variables)).filter(|z| z[0] > 0.0).unwrap_or([f64::NAN; 2]);
        match self {
            Variable(position) => variables[*position],
            Constant(constant) => [*constant, 0.0],
            Plus(parts) => {
                let [a, b] = parts.each_ref().map(|part| part.at(variables));
                [a[0] + b[0], a[1] + b[1]]
            }
            Times(parts) => product(parts[0].at(variables), parts[1].at(variables)),
            // A base that has no value leaves its power 0 with none.
            Power(base, exponent) => {
                let [x, y] = base.at(variables);
                let factor = if *exponent < 0 { [x, -y].map(|part| part / (x * x + y * y)) } else { [x, y] };
                (0..exponent.abs()).fold([1.0 + 0.0 * x, 0.0], |power, _| product(power, factor))
            }
            Exp(part) => exponential(part.at(variables)),
            Ln(part) => logarithm(on_the_right(part)),
            Sqrt(part) => exponential(logarithm(on_the_right(part)).map(|part| part / 2.0)),
            Sin(part) => {
                let [x, y] = part.at(variables);
                [x.sin() * y.cosh(), x.cos() * y.sinh()]
            }
            Cos(part) => {
                let [x, y] = part.at(variables);
                [x.cos() * y.cosh(), -x.sin() * y.sinh()]
            }
            Atan(part) => {
                let [x, y] = part.at(variables);
                let ([p, q], [r, s]) = (logarithm([1.0 + y, -x]), logarithm([1.0 - y, x]));
                [(s - q) / 2.0, (p - r) / 2.0]
            }
            LnGamma(_) => unreachable!("it is tested on the reals and against a table"),
        }
    }
}

fn random_side(dice: &mut StdRng) -> Interval {
    let low = dice.random_range(-2.0..5.0);
    Interval::new(low, low + 10_f64.powf(dice.random_range(-4.0..1.3)))
}

fn point_in(side: Interval, dice: &mut StdRng) -> f64 {
    let [low, high] = side.ends();
    [low, high, dice.random_range(low..high)][dice.random_range(0..3)]
}

fn holds(outer: Interval, inner: Interval) -> bool {
    outer.low <= inner.low && inner.high <= outer.high
}

fn overlap(a: Interval, b: Interval) -> bool {
    !a.is_empty() && !b.is_empty() && !a.meet(b).is_empty()
}

#[test]
fn arithmetic_holds_the_exact_result_at_every_scale() {
    let dice = &mut StdRng::seed_from_u64(1);
    for _ in 0..3000 {
        let exponents = [dice.random_range(-1500..1500), dice.random_range(-600..600)];
        let [a, b] =
            [exponents[0], exponents[0] + exponents[1] / dice.random_range(1..300)].map(|exponent| {
                let mantissa =
                    f64::from(dice.random_range(1..2000)) / [-7.0, 3.0, 4.0][dice.random_range(0..3)];
                Wide::shifted(mantissa, exponent, super::wide::Toward::Up)
            });
        let ([p, q], [x, y]) = ([a, b].map(|wide| wide.to_rational().unwrap()), [a, b].map(Interval::point));
        let root = x.abs().sqrt();
        let pairs =
            [(x + y, &p + &q), (x - y, &p - &q), (x * y, &p * &q), (x / y, &p / &q), (x.power(3), p.pow(3))];
        for (enclosure, exact) in pairs.into_iter().chain([(Interval::of(&(&p / &q)), &p / &q)]) {
            let [low, high] = [enclosure.low, enclosure.high].map(|end| end.to_rational().unwrap());
            assert!(low <= exact && exact <= high, "{a:?} and {b:?} give {enclosure:?}");
            assert!(exact.is_zero() || enclosure.relative_width() < 2e-15);
        }
        let [low, high] = [root.low, root.high].map(|end| end.to_rational().unwrap().pow(2));
        assert!(low <= p.abs() && p.abs() <= high && root.relative_width() < 1e-15);
    }
}

#[test]
fn elementary_functions_hold_their_values_in_long_floats() {
    let dice = &mut StdRng::seed_from_u64(2);
    for _ in 0..300 {
        let x = 10_f64.powf(dice.random_range(-18.0..9.0));
        let (quick, long) = (Interval::point(x), Long::of_double(x));
        let pairs = [
            (quick.exp(), long.exp()),
            ((-quick).exp(), long.negated().exp()),
            (quick.ln(), long.ln()),
            (quick.ln_gamma(), long.ln_gamma()),
            (quick.sin(), long.sin()),
            (quick.cos(), long.cos()),
            (quick.atan(), long.atan()),
        ];
        for (position, (quick, long)) in pairs.into_iter().enumerate() {
            let [above, below] =
                [quick.high, quick.low].map(|end| Long::of_interval(Interval::point(end)).minus(&long));
            assert!(
                above.real_part().high >= 0.0 && below.real_part().low <= 0.0,
                "function {position} at {x}"
            );
            assert!(quick.width() < (quick.magnitude() + Wide::ONE) * (1e-14 * (1.0 + x)));
        }
    }
}

/// The values are from mpmath.
#[test]
fn special_functions_hold_tabulated_values() {
    let ln_phi = [
        (-1e6, -500_000_000_014.734_4),
        (-40.0, -804.608_442_013_753_8),
        (-30.5, -469.462_737_322_912_1),
        (-29.0, -424.787_419_909_730_2),
        (-3.0, -6.607_726_221_510_349),
        (0.5, -0.368_946_415_288_656_4),
        (8.0, -6.220_960_574_271_786e-16),
        (30.0, -4.906_713_927_148_187e-198),
    ];
    for (z, value) in ln_phi {
        let enclosure = Interval::point(z).ln_phi();
        assert!(holds(enclosure, value.into()) && enclosure.relative_width() < 1e-11, "at {z}");
    }
    let gammas = [
        (0.000_976_562_5, "6.9309089024194618895406190646601", -1_024.575_610_429_340_6),
        (0.5, "0.57236494292470008707171367567653", -1.963_510_026_021_423_5),
        (1.5, "-0.12078223763524522234551844578165", 0.036_489_973_978_576_52),
        (2.000_976_562_5, "0.00041318279306425426425867498633204", 0.423_413_960_903_280_5),
        (1e6, "12815504.569147611659976971785017", 13.815_510_057_964_19),
        (1e15, "33538776394910668.909820207569596", 34.538_776_394_910_684),
    ];
    for (x, ln_gamma, digamma) in gammas {
        let truth = Long::of_fraction(&ln_gamma.parse::<Rational>().unwrap());
        let miss = Long::of_double(x).ln_gamma().minus(&truth).real_part();
        assert!(miss.magnitude() < truth.real_part().magnitude() * 1e-30, "at {x}");
        assert!(holds(Interval::point(x).digamma(), digamma.into()), "at {x}");
    }
}

/// The values are from mpmath.
#[test]
fn special_functions_hold_tabulated_values_off_the_axis() {
    let around = |[x, y]: Complex| Rectangle::new(x.into(), y.into());
    let gammas = [
        ([0.5, 0.25], [[0.431_806, -0.452_395], [-1.538_161, 1.030_119], [2.812_511, -2.758_493]]),
        ([3.0, 2.0], [[-0.031_639, 2.022_193], [1.164_592, 0.670_807], [0.244_931, -0.192_826]]),
        ([40.0, 25.0], [[99.178_820, 93.407_639], [3.844_751, 0.564_251], [0.018_076, -0.011_440]]),
    ];
    for (z, values) in gammas {
        let images = [around(z).ln_gamma(), around(z).digamma(), around(z).trigamma()];
        for (image, [x, y]) in images.into_iter().zip(values) {
            assert!(
                overlap(image.real, Interval::within(1e-6) + x) && image.height >= f64::abs(y) - 1e-6,
                "at {z:?}"
            );
        }
    }
    for (z, ln_size) in [([-6.0, 3.0], -16.335_84), ([0.0, 2.0], 0.668_698), ([5.0, 3.0], 2.220_07e-5)] {
        let size = around(z).ln_phi().real;
        assert!(holds(size, ln_size.into()) && size.high < ln_size + 2.0, "at {z:?}");
    }
}

#[test]
fn boxes_on_the_reals_hold_the_values_at_their_points() {
    let (dice, mut gains) = (&mut StdRng::seed_from_u64(3), 0);
    for case in 0..20_000 {
        let (formula, sides) = (Formula::random(dice, 4, true), [random_side(dice), random_side(dice)]);
        let tangents =
            [0, 1].map(|position| Tangent::variable(Rectangle::of_interval(sides[position]), position));
        let ranges = [formula.over(&sides), formula.over(&tangents).real_part()];
        gains += usize::from(ranges[1].width() * 1.5 < ranges[0].width());
        for _ in 0..4 {
            let value = formula.over(&sides.map(|side| Interval::point(point_in(side, dice))));
            let is_held = |range: &Interval| !value.is_bounded() || overlap(*range, value);
            assert!(ranges.iter().all(is_held), "case {case}: {value:?} is outside {ranges:?}");
        }
    }
    assert!(gains > 300, "tangents narrowed only {gains} ranges");
}

#[test]
fn boxes_off_the_axis_hold_the_values_at_their_points() {
    let (dice, mut tested) = (&mut StdRng::seed_from_u64(4), 0);
    for case in 0..20_000 {
        let (formula, sides) = (Formula::random(dice, 4, false), [random_side(dice), random_side(dice)]);
        let height = sides[0].width() * 0.4;
        let places = [Rectangle::new(sides[0], height), Rectangle::of_interval(sides[1])];
        let (plain, tangent) =
            (formula.over(&places), formula.over(&[0, 1].map(|at| Tangent::variable(places[at], at))));
        for _ in 0..4 {
            let [x, y, other] =
                [sides[0], Interval::within(height), sides[1]].map(|side| point_in(side, dice));
            let [real, imaginary] = formula.at(&[[x, y], [other, 0.0]]);
            let size = real.hypot(imaginary);
            if size < 1e6 && plain.is_analytic() {
                let blur = 1e-7 * (1.0 + size);
                let near = Interval::within(blur) + real;
                assert!(
                    overlap(plain.real, near) && plain.height >= imaginary.abs() - blur,
                    "case {case}: {formula:?}"
                );
                assert!(
                    overlap(tangent.real_part(), near) && tangent.modulus() >= size - blur,
                    "case {case}: {formula:?}"
                );
                tested += 1;
            }
        }
    }
    assert!(tested > 20_000, "only {tested} points were tested");
}

#[test]
fn a_pole_or_a_branch_point_near_the_axis_is_seen() {
    let z = Rectangle::new(Interval::new(-1.0, 1.0), 0.8.into());
    let beside = |shift: f64| z.power(2).plus(&Rectangle::of_double(shift));
    let logistic =
        |rate: f64, z: Rectangle| z.times(&Rectangle::of_double(rate)).exp().plus(&Rectangle::of_double(1.0));
    for singular in
        [beside(0.25).power(-1), beside(0.25).ln(), beside(0.25).sqrt(), z.abs(), logistic(4.0, z).power(-1)]
    {
        assert!(!singular.modulus().is_finite());
    }
    let far = z.plus(&Rectangle::of_double(2.0));
    assert!(beside(1.0).power(-1).modulus() < 4.0 && logistic(100.0, far).power(-1).modulus() < 1e-40);
}

/// The values are from mpmath.
#[test]
fn circular_functions_hold_tabulated_values() {
    let table = [
        (
            1e-12,
            [
                "0.000000000000999999999999999979886647462588949",
                "0.9999999999999999999999995",
                "0.000000000000999999999999999979886647295922282",
            ],
        ),
        (
            0.75,
            [
                "0.681638760023334166733241952779894",
                "0.731688868873820886311838753000085",
                "0.643501108793284386802809228717323",
            ],
        ),
        (
            -355.0,
            [
                "0.0000301443533594884492143302800086501",
                "-0.999999999545658980165935841692754",
                "-1.56797943283705226922518117363616",
            ],
        ),
        (
            1e22,
            [
                "-0.852200849767188801772705893753029",
                "0.523214785395138945497594473384709",
                "1.57079632679489661923122169163975",
            ],
        ),
    ];
    for (x, values) in table {
        let (long, quick) = (Long::of_double(x), Interval::point(x));
        let found = [(long.sin(), quick.sin()), (long.cos(), quick.cos()), (long.atan(), quick.atan())];
        for ((long, quick), value) in found.into_iter().zip(values) {
            let truth = Long::of_fraction(&value.parse::<Rational>().unwrap());
            assert!(long.minus(&truth).real_part().magnitude() < quick.magnitude() * 1e-30, "at {x}");
            assert!(overlap(quick, truth.real_part()) && quick.relative_width() < 1e-14, "at {x}");
        }
    }
}

#[test]
fn floors_and_bits_hold_the_values_at_their_points() {
    let dice = &mut StdRng::seed_from_u64(5);
    for _ in 0..3000 {
        let points: [i32; 2] = std::array::from_fn(|_| dice.random_range(-40..40));
        let [a, b] = points.map(|at| {
            Interval::new(f64::from(at - dice.random_range(0..3)), f64::from(at + dice.random_range(0..3)))
        });
        assert!(holds(a.common_bits(b), f64::from(points[0] & points[1]).into()), "{a:?} and {b:?}");
        assert!(holds((a / 7.0).floor(), f64::from(points[0].div_euclid(7)).into()), "{a:?}");
    }
}

/// `Φ(z)` is `1 / 2 + φ(z) (z + z³ / 3 + z⁵ / 15 + …)`.
#[test]
fn the_logarithm_of_phi_is_held_near_the_axis() {
    for z @ [x, y] in [[-3.0, 0.1], [-1.0, 0.25], [0.0, 0.4], [-0.2, 0.01]] {
        let square = product(z, z);
        let terms = (1..80).scan(z, |term, k| {
            Some(std::mem::replace(term, product(*term, square).map(|it| it / f64::from(2 * k + 1))))
        });
        let series = terms.fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]]);
        let [real, imaginary] =
            product(series, exponential([-square[0] / 2.0 - super::special::LN_ROOT_TAU, -square[1] / 2.0]));
        let ([size, angle], found) =
            (logarithm([0.5 + real, imaginary]), Rectangle::new(x.into(), y.into()).ln_phi());
        assert!(
            holds(found.real, size.into()) && found.height >= angle.abs() && found.height < 1.0,
            "at {z:?}"
        );
    }
}
