//! The form in which an integral reaches the integrator. A worse form gives the same value, but later or with fewer digits.

use indexmap::IndexSet;

use super::super::component::{Component, Variable};
use super::super::constraint::{Bound, Bounds, Constraint};
use super::super::mass::Mass;
use super::outline::Outline;
use super::piece::Piece;
use super::plan::Level;
use super::{Nesting, cut};
use crate::base::Rational;
use crate::base::budget::Budget;
use crate::symbolic::expr::{Expr, Function, Kind, Latent, Relation};

const X: Latent = Latent { number: 0, is_integer: false };
const Y: Latent = Latent { number: 1, is_integer: false };

/// Each latent runs between two ends, under the weight 1.
fn group(latents: &[Latent], low: Rational, high: Option<i64>) -> Component {
    let ends = [Some(low), high.map(Rational::from)];
    let bounds = Bounds(ends.map(|end| end.map(|value| Bound { value, is_strict: false })));
    let variables = latents.iter().map(|latent| (*latent, Variable { law: None, bounds: bounds.clone() }));
    Component { variables: variables.collect(), ..Mass::one().into() }
}

fn compiled(group: &Component, query: Expr) -> (Vec<Piece>, Level) {
    let (queries, budget) = (IndexSet::from([query]), Budget::new(1_000, 1_000_000));
    let (outline, ..) =
        Outline::of(group, &Nesting::of(group, &queries).unwrap(), &queries, &budget).unwrap();
    let pieces = cut::pieces(&outline, group, &budget).unwrap();
    let level = Level::new(&outline, &pieces, &[], &budget).unwrap();
    (pieces, level)
}

/// The arguments of the first call of a function in the logarithm of the weight.
fn arguments(group: &Component, wanted: Function) -> Vec<Expr> {
    let mut found = None;
    compiled(group, X.into()).1.programs[0].exprs[0].walk(&mut |part| {
        if let Kind::Call(function, arguments) = part.kind()
            && *function == wanted
        {
            found = Some(arguments.to_vec());
        }
        found.is_none()
    });
    found.unwrap()
}

fn is_near(closed: &Expr, truth: f64) -> bool {
    closed.enclosure().ends().iter().all(|end| (end - truth).abs() < 1e-9)
}

#[test]
fn an_edge_between_ints_is_cut_along_and_needs_no_test() {
    let ints = [X, Y].map(|latent| Latent { is_integer: true, ..latent });
    let has_edge = |multiple: i64| {
        let mut group = group(&ints, Rational::ZERO, None);
        let expr = Expr::from(ints[1]).scaled(&multiple.into()) - Expr::from(ints[0]);
        group.constraints.insert(Constraint { expr, relation: Relation::NotNegative });
        compiled(&group, 1.into()).1.legs.iter().any(|leg| leg.has_edge)
    };
    // The root of 2k - j is not whole for each j.
    assert!(!has_edge(1) && has_edge(2));
}

#[test]
fn only_a_near_pole_bends_the_chart() {
    let is_straight = |low: Rational| {
        let mut group = group(&[X], low, Some(2));
        group.weight.multiply_power(&X.into(), &Rational::new(-1, 2).into()).unwrap();
        compiled(&group, X.into()).0.iter().all(|piece| piece.outputs[1].is_linear())
    };
    assert!(is_straight(Rational::ONE) && !is_straight(Rational::new(1, 1_000_000)));
}

#[test]
fn an_exponential_is_capped_at_its_greatest_value() {
    // 3x - exp x / 100 is greatest at x = ln 300.
    let (mut group, x) = (group(&[X], Rational::ZERO, Some(1)), Expr::from(X));
    group.weight.multiply_exp(&(x.scaled(&3.into()) - x.exp().scaled(&Rational::new(1, 100)))).unwrap();
    assert!(is_near(&arguments(&group, Function::AtMost)[1], 3.0 * 300_f64.ln() - 3.0));
}
