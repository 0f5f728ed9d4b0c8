use super::*;
use crate::symbolic::expr::Latent;

const LATENT: Latent = Latent { number: 0, is_integer: false };

fn number(top: i64, bottom: i64) -> Expr {
    Rational::new(top, bottom).into()
}

fn tail(expr: &Expr, start: f64, is_sum: bool) -> Tail {
    Growth::beyond(start).tail([expr, &1.into()], is_sum)
}

#[test]
fn a_range_holds_the_values_from_the_start_on() {
    let (s, one) = (Expr::from(LATENT), Expr::from(1));
    let parts = [
        s.clone(),
        &s + number(7, 2),
        s.pow(2) - s.scaled(&20.into()),
        s.log(),
        s.sqrt(),
        (&s / number(-9, 1)).exp(),
        (&s / number(50, 1)).exp() + &s,
        (&s + &one).ln_gamma(),
        (-&s).ln_phi(),
        s.pow(-1).ln_gamma(),
        number(1, 2).binary(Function::Power, &s),
        s.binary(Function::Quotient, &3.into()),
        (&s - number(100, 1)).abs(),
        s.unary(Function::Sin),
        s.pow(-1).unary(Function::Atan),
        (&s / number(7, 1)).floor(),
        (s.pow(2) / number(900, 1)).exp() + &one,
        (-&s.log()).unary(Function::Phi),
    ];
    let mut bounded = 0;
    for (a, b) in parts.iter().flat_map(|a| parts.iter().map(move |b| (a, b))) {
        for expr in [a - b, a / b, (a + b) / a, (a / b).log(), (a * b + &one).sqrt() / b, (b / a - b).exp()] {
            for start in [32.0, 4096.0] {
                let range = Growth::beyond(start).range(&expr);
                bounded += usize::from(range.is_bounded());
                for point in [1.0, 1.5, 3.0, 40.0, 1e4].map(|factor| Interval::point(start * factor)) {
                    let value = expr.range(&|_| point);
                    assert!(value.is_empty() || !range.meet(value).is_empty(), "{expr:?} at {point:?}");
                }
            }
        }
    }
    assert!(bounded > 500, "only {bounded} ranges were bounded");
}

#[test]
fn a_tail_holds_its_integral_or_sum() {
    let (s, one) = (Expr::from(LATENT), Expr::from(1));
    let telescoping = (s.ln_gamma() - (&s + number(2, 1)).ln_gamma()).exp();
    let cases = [
        (s.binary(Function::Power, &number(-3, 2)), false, 0.25, 1e-12),
        ((&s * (&s + &one)).pow(-1), true, 1.0 / 64.0, 0.1),
        (telescoping, true, 1.0 / 64.0, 0.2),
        (-&(&s + &one).pow(-3), false, -0.5 / 65.0 / 65.0, 0.1),
        ((-&s).exp(), false, (-64_f64).exp(), 100.0),
        (&s * (s.pow(2) / number(-128, 1)).exp(), false, 64.0 * (-32_f64).exp(), 100.0),
    ];
    for (expr, is_sum, truth, most_width) in cases {
        let Tail::Within(tail) = tail(&expr, 64.0, is_sum) else { panic!("{truth} is said to diverge") };
        assert!(
            tail.low <= truth && tail.high >= truth && tail.width() < f64::abs(truth) * most_width,
            "{truth}: {tail:?}"
        );
    }
}

#[test]
fn only_a_tail_that_diverges_is_said_to() {
    let s = Expr::from(LATENT);
    let cubic = (s.pow(3) / number(1000, 1) - s.pow(2)).exp();
    let saint_petersburg = (&s * number(2, 1).log()).exp() * number(1, 2).binary(Function::Power, &s);
    for expr in [s.pow(-1), s.log() / &s, cubic, saint_petersburg] {
        assert_eq!(tail(&expr, 4096.0, false), Tail::Divergent);
    }
    for expr in [s.binary(Function::Power, &number(-1001, 1000)), (&s * s.log().pow(2)).pow(-1)] {
        assert_ne!(tail(&expr, 4096.0, false), Tail::Divergent);
    }
}
