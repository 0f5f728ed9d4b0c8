//! The approximate engines leave out a moment that does not exist, and keep one that does.

use Moment::{Divergent, Is, Unknown};

use crate::piped;

#[derive(Clone, Copy, Debug)]
enum Moment {
    Is(f64),
    Divergent,
    /// It is left out, and rightly, but the engine cannot prove that.
    Unknown,
}

/// Holds each program's mean and variance against what is stated, within this share.
fn assert_moments(engine: &str, share: f64, cases: &[(&str, [Moment; 2])]) {
    for (program, moments) in cases {
        let answer = piped(&format!("eval - --json --engine {engine}"), program).json();
        for (name, moment) in ["mean", "variance"].into_iter().zip(moments) {
            let marginal = &answer["marginals"][0];
            let (figure, reason) = (marginal[name]["float"].as_f64(), &marginal[format!("no_{name}")]);
            let is_right = match moment {
                Is(0.0) => figure.is_some_and(|figure| figure.abs() <= share),
                Is(truth) => figure.is_some_and(|figure| (figure / truth - 1.0).abs() <= share),
                Divergent => figure.is_none() && reason == "divergent",
                Unknown => figure.is_none() && reason == "unknown",
            };
            assert!(
                is_right,
                "{engine}: the {name} is {figure:?} or {reason}, not {moment:?}, in\n{program}"
            );
        }
    }
}

/// Student's t with twice this many degrees of freedom, as `x`, and then the rest.
fn student(shape: f64, rest: &str) -> String {
    format!(
        "let t = sample (GammaFromShapeAndRate({shape:?}, {shape:?}))\n\
         let x = sample (GaussianFromMeanAndPrecision(0.0, t))\n{rest}"
    )
}

/// Both engines take these.
fn assert_shared_cases(engine: &str, share: f64) {
    // The precision is Gamma(5.001, 2.501) afterwards, and 1 over it has the moments of an inverse Gamma.
    let vague = "let t = sample (GammaFromShapeAndRate(0.001, 0.001))\n\
                 for i in 1 .. 10 do observe (sqrt 0.5) (GaussianFromMeanAndPrecision(0.0, t))\n1.0 / t";
    assert_moments(
        engine,
        share,
        &[
            (&student(0.5, "x"), [Divergent, Divergent]),
            (&student(1.0, "x + 3.0"), [Is(3.0), Divergent]),
            (&student(4.0, "x"), [Is(0.0), Is(8.0 / 6.0)]),
            (&student(2.0, "x * x"), [Is(2.0), Divergent]),
            (&student(0.5, "observe (x > 0.0)\nx"), [Unknown, Unknown]),
            (&student(0.5, "if sample (Bernoulli(0.001)) then x else 0.0"), [Unknown, Unknown]),
            ("1.0 / sample (Gamma(2.0, 1.0))", [Is(1.0), Divergent]),
            ("sample (Geometric(sample (Beta(2.0, 1.0))))", [Is(1.0), Divergent]),
            ("sample (Geometric(1.0 - sample (Beta(2.0, 5.0))))", [Is(0.5), Is(1.25)]),
            ("sample (Poisson(sample (Gamma(2.0, 3.0))))", [Is(6.0), Is(24.0)]),
            (vague, [Is(2.501 / 4.001), Is(2.501 * 2.501 / (4.001 * 4.001 * 3.001))]),
        ],
    );
    // A Cauchy times the Gaussian density has the variance sqrt(2 / πe) / erfc(1 / sqrt 2) - 1.
    let held = student(0.5, "observe 0.0 (Gaussian(x, 1.0))\nx");
    assert_moments(engine, 0.05, &[(&held, [Is(0.0), Is(0.525_135)])]);
}

#[test]
fn by_expectation_propagation() {
    assert_shared_cases("ep", 1e-3);
    // The moments of an inverse Gamma, and of a Nakagami distribution whose shape is large.
    let narrow = [
        ("1.0 / sample (GammaFromShapeAndRate(1e12, 1e12))", [Is(1.0), Is(1e-12)]),
        ("1.0 / sample (GammaFromShapeAndRate(20001.0, 2e4))", [Is(1.0), Is(1.0 / 19_999.0)]),
        ("sqrt (sample (Gamma(1e12, 1.0)))", [Is(1e6), Is(0.25)]),
        ("sample (Poisson(1e20))", [Is(1e20), Is(1e20)]),
    ];
    assert_moments("ep", 1e-10, &narrow);
}

#[test]
fn by_the_sampler() {
    assert_shared_cases("mh", 0.15);
}

#[test]
fn the_sampler_knows_of_tails_that_no_draw_shows() {
    let cases = [
        ("1.0 / sample (Normal(10.0, 1.0))", [Divergent, Divergent]),
        ("sample (Normal(0.0, 1.0)) / sample (Normal(50.0, 1.0))", [Divergent, Divergent]),
        ("let b = sample (Normal(0.0, 10.0))\nobserve 3.0 (Normal(b, 0.1))\n1.0 / b", [Unknown, Unknown]),
        ("let x = sample (Normal(9.0, 1.0))\nx / (x + sample (Normal(9.0, 1.0)))", [Unknown, Unknown]),
        ("exp (exp (sample (Normal(0.0, 0.1))))", [Divergent, Divergent]),
        ("exp (sample (Exponential(0.5)))", [Divergent, Divergent]),
        ("exp (sample (Exponential(2.0)))", [Is(2.0), Divergent]),
        ("exp (sample (Exponential(4.0)) + sample (Exponential(2.0)))", [Is(8.0 / 3.0), Divergent]),
        ("let x = sample (Normal(0.0, 1.0))\nexp (0.25 * (x * x))", [Is(2_f64.sqrt()), Divergent]),
        ("exp (-0.5 * log (sample (Uniform(0.0, 1.0))))", [Is(2.0), Divergent]),
        ("1.0 / (1.0 - sample (Beta(5.0, 1.0)))", [Divergent, Divergent]),
        ("exp (float (sample (Geometric(0.5))))", [Divergent, Divergent]),
        // The score leaves an Exponential of rate 0.3.
        ("let x = sample (Exponential(1.0))\nscore (exp (0.7 * x))\nexp (0.4 * x)", [Unknown, Unknown]),
    ];
    assert_moments("mh", 0.1, &cases);
}

#[test]
fn the_sampler_keeps_the_moments_of_ordinary_models() {
    use std::f64::consts::{E, LN_2, PI};
    const EULER: f64 = 0.577_215_664_9;
    let cases = [
        ("exp (sample (Normal(0.0, 0.5)))", [Is(E.powf(0.125)), Is(E.sqrt() - E.powf(0.25))]),
        ("log (abs (sample (Normal(0.0, 1.0))))", [Is(-(EULER + LN_2) / 2.0), Is(PI * PI / 8.0)]),
        ("let p = sample (Beta(1.0, 1.0))\nlog (p / (1.0 - p))", [Is(0.0), Is(PI * PI / 3.0)]),
        ("let x = sample (Gamma(1.0, 1.0))\nx / (x + sample (Gamma(1.0, 1.0)))", [Is(0.5), Is(1.0 / 12.0)]),
        (
            "let x, y = sample (Normal(0.0, 1.0)), sample (Normal(0.0, 1.0))\nx / sqrt (x * x + y * y)",
            [Is(0.0), Is(0.5)],
        ),
        (
            "let x = sample (Uniform(-1.0, 2.0))\nobserve (x > 1.0)\n1.0 / x",
            [Is(LN_2), Is(0.5 - LN_2 * LN_2)],
        ),
        ("let x = sample (Uniform(-1.0, 1.0))\n1.0 / (1.0 + x * x)", [Is(PI / 4.0), Is(0.025_848_8)]),
        // A rare value far from the rest looks like a heavy tail, but there are only two.
        ("1.0 / (if sample (Bernoulli(0.02)) then 0.001 else -1.0)", [Is(19.02), Is(19_639.2)]),
    ];
    assert_moments("mh", 0.15, &cases);
}
