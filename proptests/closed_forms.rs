//! Quadrature's stated errors hold, on programs whose answers are written out here as formulas.

use std::f64::consts::{SQRT_2, TAU};

use fundenote::fun::Data;
use fundenote::{Engine, Model, Options, Source, evaluate};
use libm::{erfc, lgamma};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const PROGRAMS: usize = 500;

/// A program that returns one number, with the logarithm of its evidence and that number's mean and variance.
type Known = (String, [f64; 3]);

struct Maker(Xoshiro256PlusPlus);

fn ln_gaussian(x: f64, mean: f64, variance: f64) -> f64 {
    -((x - mean).powi(2) / variance + (TAU * variance).ln()) / 2.0
}

fn ln_beta(a: f64, b: f64) -> f64 {
    lgamma(a) + lgamma(b) - lgamma(a + b)
}

impl Maker {
    /// A multiple of 1/16, so that the program and the formula start from the same number.
    fn number(&mut self, low: f64, high: f64) -> f64 {
        (self.0.random_range(low..high) * 16.0).ceil() / 16.0
    }

    fn scale(&mut self) -> f64 {
        2_f64.powi(self.0.random_range(-8..6))
    }

    fn count(&mut self, most: u32) -> f64 {
        self.0.random_range(0..=most).into()
    }

    /// A chain of up to three Gaussians, each measured once, perhaps far from the prior.
    fn filter(&mut self) -> Known {
        let (mut text, [mut ln_evidence, mut mean, mut variance]) = ("let x = 0.0\n".to_owned(), [0.0; 3]);
        for _ in 0..1 + self.count(2) as usize {
            let (drift, step, noise, reading) =
                (self.number(-3.0, 3.0), self.scale(), self.scale(), self.number(-20.0, 20.0));
            text += &format!(
                "let x = sample (Gaussian(x + ({drift:?}), {step:?}))\nobserve ({reading:?}) (Gaussian(x, {noise:?}))\n"
            );
            (mean, variance) = (mean + drift, variance + step);
            ln_evidence += ln_gaussian(reading, mean, variance + noise);
            (mean, variance) = (
                (mean * noise + reading * variance) / (variance + noise),
                variance * noise / (variance + noise),
            );
        }
        (text + "x", [ln_evidence, mean, variance])
    }

    fn beta_binomial(&mut self) -> Known {
        let (a, b, trials) =
            (self.number(0.2, 6.0), self.number(0.2, 6.0), [3.0, 20.0, 400.0][self.count(2) as usize]);
        let wins = self.count(trials as u32);
        let (p, q) = (a + wins, b + trials - wins);
        let ways = lgamma(trials + 1.0) - lgamma(wins + 1.0) - lgamma(trials - wins + 1.0);
        let text = format!(
            "let p = sample (Beta({a:?}, {b:?}))\nobserve (sample (Binomial({trials}, p)) = {wins})\np"
        );
        (text, [ways + ln_beta(p, q) - ln_beta(a, b), p / (p + q), p * q / (p + q).powi(2) / (p + q + 1.0)])
    }

    fn gamma_poisson(&mut self) -> Known {
        let (shape, scale, count) = (self.number(0.1, 8.0), self.scale(), self.count(6).powi(3));
        let (after, narrower) = (shape + count, scale / (1.0 + scale));
        let ln_evidence =
            lgamma(after) - lgamma(shape) - lgamma(count + 1.0) + after * narrower.ln() - shape * scale.ln();
        let text = format!(
            "let r = sample (Gamma({shape:?}, {scale:?}))\nobserve (sample (Poisson(r)) = {count})\nr"
        );
        (text, [ln_evidence, after * narrower, after * narrower * narrower])
    }

    /// One Gaussian above another, by up to 12 deviations of their difference.
    fn comparison(&mut self) -> Known {
        let (own, other, gap) = (self.number(0.2, 4.0), self.number(0.2, 4.0), self.number(-3.0, 7.0));
        let deviation = (own + other).sqrt();
        let (z, tail) = (gap / deviation, erfc(gap / deviation / SQRT_2) / 2.0);
        let hazard = ln_gaussian(z, 0.0, 1.0).exp() / tail;
        let text = format!(
            "let x = sample (Gaussian(0.0, {own:?}))\nobserve (x > sample (Gaussian({gap:?}, {other:?})))\nx"
        );
        (text, [tail.ln(), own / deviation * hazard, own - (own / deviation).powi(2) * hazard * (hazard - z)])
    }

    /// Given their sum, the first of two Gammas of one scale is a Beta's share of it.
    fn split_sum(&mut self) -> Known {
        let (a, b, total) = (self.number(0.4, 4.0), self.number(0.4, 4.0), self.number(0.1, 30.0));
        let text = format!(
            "let x = sample (Gamma({a:?}, 1.0))\nobserve (x + sample (Gamma({b:?}, 1.0)) = {total:?})\nx"
        );
        let ln_evidence = (a + b - 1.0) * total.ln() - total - lgamma(a + b);
        (text, [ln_evidence, total * a / (a + b), total * total * a * b / (a + b).powi(2) / (a + b + 1.0)])
    }

    /// Of a Poisson count, those that are missed are Poisson too.
    fn thinning(&mut self) -> Known {
        let (rate, chance, seen) = (self.number(0.1, 60.0), self.number(0.05, 0.9), self.count(12));
        let text = format!(
            "let n = sample (Poisson({rate:?}))\nobserve (sample (Binomial(n, {chance:?})) = {seen})\nn"
        );
        let missed = rate * (1.0 - chance);
        (text, [seen * (rate * chance).ln() - rate * chance - lgamma(seen + 1.0), seen + missed, missed])
    }

    /// Uniforms whose sum is below a bound. Each is that bound times a Beta(1, n).
    fn simplex(&mut self) -> Known {
        let (n, bound) = (2.0 + self.count(1), self.number(0.05, 1.0));
        let text = format!(
            "let xs = [| for i in 1 .. {n} -> sample (Uniform(0.0, 1.0)) |]\nobserve (Array.sum xs < {bound:?})\nxs.[0]"
        );
        (
            text,
            [
                n * bound.ln() - lgamma(n + 1.0),
                bound / (n + 1.0),
                bound * bound * n / (n + 1.0).powi(2) / (n + 2.0),
            ],
        )
    }
}

/// The logarithm of the evidence, the mean and the variance, each with its stated error.
fn figures(text: &str, quadrature: bool) -> [(f64, f64); 3] {
    let mut options = Options::default();
    (options.engine, options.quadrature) = (Engine::Oracle, quadrature);
    let model = Model::compile(&Source::new("known", text), &Data::new()).unwrap();
    let answer = evaluate(&model, &options).unwrap_or_else(|error| panic!("{error}, in\n{text}"));
    let [mean, variance] =
        [&answer.marginals[0].mean, &answer.marginals[0].variance].map(|figure| figure.clone().unwrap());
    assert!(!quadrature || mean.exact.is_none(), "a closed form was used in\n{text}");
    let evidence = (answer.log_evidence.unwrap(), answer.log_evidence_error.unwrap_or(0.0));
    [evidence, (mean.float, mean.error.unwrap()), (variance.float, variance.error.unwrap())]
}

fn misses(quadrature: bool) -> Vec<String> {
    const FAMILIES: [fn(&mut Maker) -> Known; 7] = [
        Maker::filter,
        Maker::beta_binomial,
        Maker::gamma_poisson,
        Maker::comparison,
        Maker::split_sum,
        Maker::thinning,
        Maker::simplex,
    ];
    let mut maker = Maker(Xoshiro256PlusPlus::seed_from_u64(5));
    let miss = |number: usize| {
        let (text, truth) = FAMILIES[number % FAMILIES.len()](&mut maker);
        let found = figures(&text, quadrature);
        // The formulas round too: in a logarithm of Γ near 2,000, and in the variance of a far tail.
        let slack = [2e-12 + 4e-16 * truth[0].abs(), 2e-14 * truth[1].abs(), 1e-11 * truth[2]];
        let is_honest = (0..3).all(|at| (found[at].0 - truth[at]).abs() <= found[at].1 + slack[at]);
        assert!(
            (0..3).all(|at| found[at].1 <= 1e-4 * (1.0 + truth[at].abs())),
            "{found:?} says little, in\n{text}"
        );
        (!is_honest).then(|| format!("{found:?} for {truth:?}, in\n{text}"))
    };
    (0..PROGRAMS).filter_map(miss).collect()
}

#[test]
fn quadrature_alone_is_within_its_stated_error() {
    let misses = misses(true);
    println!(
        "{} of {PROGRAMS} programs have a figure outside its error\n{}",
        misses.len(),
        misses.join("\n")
    );
    assert!(misses.len() * 100 <= PROGRAMS);
}

#[test]
fn the_closed_forms_agree_with_the_formulas() {
    assert_eq!(misses(false), [""; 0]);
}
