//! A lifetime whose hazard is a power of its age, by its shape and its scale.

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::factor::Factor::{self, Over, Plain, Power, PowerDecay};
use super::field::{Analytic, Field};
use crate::numeric::incomplete::Tails;
use crate::symbolic::expr::Expr;

use super::family::{Condition, Cut, Family, Signature};
use crate::base::BaseType::Real;
use crate::base::Distribution;
use crate::numeric::special::ln_ratio;

pub(super) struct Weibull;

impl Family for Weibull {
    const SIGNATURE: Signature = Signature {
        names: &["Weibull"],
        parameters: &[("shape", Real), ("scale", Real)],
        result: Real,
        has_finite_support: false,
        requirement: "positive parameters",
    };

    #[inline]
    fn conditions<N: Field>(parameters: &[N]) -> impl IntoIterator<Item = Condition<N>> {
        [Condition::positive(&parameters[0]), Condition::positive(&parameters[1])]
    }

    #[inline]
    fn support<N: Field>(_: &[N]) -> [Option<N>; 2] {
        [Some(N::whole(0)), None]
    }

    #[inline]
    fn density<N: Field>(parameters: &[N], x: &N) -> impl IntoIterator<Item = Factor<N>> {
        let (shape, scale, ratio) = (&parameters[0], &parameters[1], x.over(&parameters[1]));
        [
            Plain(shape.clone()),
            Over(scale.clone()),
            Power(ratio.clone(), shape.shifted(-1)),
            PowerDecay(ratio, shape.clone()),
        ]
    }

    fn moment_formula(parameters: &[Expr], n: u32) -> Option<Expr> {
        let argument = (Expr::from(i64::from(n)) / &parameters[0]).shifted(1);
        let gamma = match argument.constant().filter(|it| it.is_whole()).map(|it| it.to_f64()) {
            Some(whole @ ..100.0) => Expr::from(1).stepped(1, whole as u32 - 1),
            _ => argument.ln_gamma().exp(),
        };
        Some(gamma * parameters[1].power(n as i32))
    }

    fn tails(parameters: &[f64], x: f64) -> Tails {
        match parameters[0] * ln_ratio(x, parameters[1]) {
            ln_hazard @ ..-40.0 => Tails::from_ln_below(ln_hazard),
            ln_hazard => Tails::from_ln_below(-ln_hazard.exp()).flipped(),
        }
    }

    fn cut<N: Analytic>(parameters: &[N], x: &N) -> Option<Cut<N>> {
        Some(Cut::standard(
            Distribution::GammaFromShapeAndRate,
            &[N::whole(1)],
            x.over(&parameters[1]).to(&parameters[0]),
        ))
    }

    fn draw(parameters: &[f64], rng: &mut impl Rng) -> f64 {
        (parameters[1].ln() + rng.sample::<f64, _>(Exp1).ln() / parameters[0]).exp()
    }

    #[inline]
    fn careful_ln_density(parameters: &[f64], x: f64) -> Option<f64> {
        let ln_hazard = parameters[0] * ln_ratio(x, parameters[1]);
        (x > 0.0).then(|| parameters[0].ln() - x.ln() + ln_hazard - ln_hazard.exp())
    }
}
