//! Where an integrand jumps, bends or has a pole, and where it has a narrow bump, along each latent.
//!
//! An inner integral bends where two of its own edges cross, so edges are passed outward level by level.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::super::cases::Fork;
use super::super::component::Component;
use super::super::sign::Signs;
use crate::symbolic::expr::{Expr, Function, Kind, Latent};
use crate::symbolic::solve::solve;

/// Pairs of edges in one latent beyond which their crossings are left for refinement to find.
const MOST_CROSSINGS: usize = 1500;
const MOST_FORKS: usize = 6;
/// `Φ(z)` and the likes of `1 / (1 + exp z)` are steps at 0, and are met like bumps there: of variance 1, and of this.
const EXP_STEP_VARIANCE: i64 = 9;

/// What is known along one latent, in terms of those outside it.
#[derive(Default)]
pub(super) struct Landmarks {
    pub edges: BTreeSet<Expr>,
    /// Expressions that are 0 at an edge for which there is no formula.
    pub unsolved: Vec<Expr>,
    /// The middle and the variance of each bump.
    pub bumps: BTreeSet<(Expr, Expr)>,
}

pub(super) struct Survey<'a> {
    group: &'a Component,
    signs: Signs<'a>,
    /// Expressions that are 0 at an edge, and calls that may be bumps, not yet given to a latent.
    zeros: IndexSet<Expr>,
    peaks: IndexSet<Expr>,
    seen: BTreeSet<Expr>,
    pub knows_every_edge: bool,
}

impl<'a> Survey<'a> {
    pub fn new(group: &'a Component) -> Self {
        let (zeros, peaks, seen) = Default::default();
        Self { group, signs: Signs::new(group), zeros, peaks, seen, knows_every_edge: true }
    }

    /// Notes that there is an edge where the expression is 0, and wherever it is not smooth itself.
    pub fn add_zero(&mut self, expr: &Expr) {
        self.add_zero_within(expr, MOST_FORKS);
        self.add_parts(expr);
    }

    fn add_zero_within(&mut self, expr: &Expr, forks: usize) {
        for (base, _) in expr.monic().1.powers() {
            let sign = self.signs.of(&base);
            if base.is_closed()
                || !(sign.changes() || (sign.zero && !base.is_continuous()))
                || base.is_stepwise()
            {
                continue;
            }
            match Fork::within(&base).filter(|_| forks > 0) {
                Some(fork) => fork
                    .values
                    .iter()
                    .for_each(|value| self.add_zero_within(&fork.replaced_in(&base, value), forks - 1)),
                None => _ = self.zeros.insert(base.monic().1),
            }
        }
    }

    /// Notes where the expression is not smooth, and the bumps within it.
    pub fn add_parts(&mut self, expr: &Expr) {
        let mut zeros = Vec::new();
        expr.walk(&mut |part| {
            match part.kind() {
                _ if part.is_closed() || !self.seen.insert(part.clone()) => return false,
                Kind::Product(bases) => {
                    zeros.extend(bases.iter().filter(|(_, n)| *n < 0).map(|(base, _)| base.clone()))
                }
                Kind::Call(Function::Log | Function::Sqrt | Function::Power | Function::Test(_), parts) => {
                    zeros.push(parts[0].clone());
                }
                Kind::Call(Function::Max, parts) => zeros.push(&parts[0] - &parts[1]),
                Kind::Call(Function::Bell | Function::Exp, parts) => {
                    zeros.extend(parts.get(1).cloned());
                    self.peaks.insert(part.clone());
                    if parts.len() == 1 {
                        self.peaks.insert(parts[0].binary(Function::Bell, &EXP_STEP_VARIANCE.into()));
                    }
                }
                Kind::Call(Function::LnPhi, parts) => {
                    _ = self.peaks.insert(parts[0].binary(Function::Bell, &1.into()))
                }
                _ => {}
            }
            true
        });
        zeros.iter().for_each(|zero| self.add_zero_within(zero, MOST_FORKS));
    }

    /// Takes what concerns a latent, whose mass may be known to have some mean and variance.
    /// Those inside it must have been taken.
    pub fn take(&mut self, latent: Latent, bulk: Option<&(Expr, Expr)>) -> Landmarks {
        let mut landmarks = Landmarks::default();
        for zero in take_mentioning(&mut self.zeros, latent) {
            let Some(solution) = solve(&zero, latent).filter(|_| !zero.is_piecewise()) else {
                self.knows_every_edge &= zero.latents().len() == 1;
                landmarks.unsolved.push(zero);
                continue;
            };
            solution.leads.iter().for_each(|lead| self.add_zero(lead));
            for (root, condition) in solution.roots.into_iter().filter(|(root, _)| root.fault().is_none()) {
                self.add_parts(&root);
                self.add_parts(&condition);
                landmarks.edges.insert(root);
            }
        }
        self.add_crossings(latent, &landmarks.edges);
        for peak in take_mentioning(&mut self.peaks, latent) {
            landmarks.bumps.extend(self.bumps(&peak, latent).unwrap_or_default());
        }
        // An edge that sweeps across the mass makes a step in the outer integrand, as narrow as the sweep is fast.
        for (middle, variance) in
            landmarks.bumps.iter().chain(bulk).filter(|(_, variance)| *variance != 0.into())
        {
            let distances = landmarks.edges.iter().map(|edge| edge - middle).filter(|own| !own.is_closed());
            self.peaks.extend(distances.map(|distance| distance.binary(Function::Bell, variance)));
        }
        landmarks
    }

    fn add_crossings(&mut self, latent: Latent, edges: &BTreeSet<Expr>) {
        let ends =
            self.group.bounds(latent).values().into_iter().flatten().map(|end| Expr::from(end.clone()));
        let (fixed, moving): (Vec<_>, Vec<_>) = edges.iter().cloned().chain(ends).partition(Expr::is_closed);
        if moving.len() * (moving.len() / 2 + fixed.len()) > MOST_CROSSINGS {
            self.knows_every_edge = false;
            return;
        }
        for (position, edge) in moving.iter().enumerate() {
            moving[..position]
                .iter()
                .chain(&fixed)
                .for_each(|other| self.add_zero_within(&(edge - other), 0));
        }
    }

    fn bumps(&mut self, peak: &Expr, latent: Latent) -> Option<Vec<(Expr, Expr)>> {
        let Kind::Call(_, parts) = peak.kind() else { return None };
        let (zero, variance) = match &parts[..] {
            [distance, variance] if variance.mentions(latent) => return self.pass_on_bump(distance, latent),
            [distance, variance] => (distance.clone(), variance / distance.derivative(latent).pow(2)),
            [logarithm, ..] if logarithm.is_piecewise() => return self.kinked_bumps(logarithm, latent),
            [logarithm, ..] => {
                let slope = logarithm.derivative(latent);
                (slope.clone(), -&slope.derivative(latent).pow(-1))
            }
            [] => return None,
        };
        let middles =
            solve(&zero, latent).filter(|_| zero.fault().is_none())?.roots.into_iter().map(|(root, _)| root);
        let bumps: Vec<_> =
            middles.map(|middle| (variance.with(latent, &middle), middle)).map(|(v, m)| (m, v)).collect();
        // The ridge of a bump in two latents is a bump in the outer one.
        self.peaks.extend(
            bumps.iter().map(|(middle, _)| peak.with(latent, middle)).filter(|ridge| !ridge.is_closed()),
        );
        Some(bumps)
    }

    /// A density whose variance is integrated over has no one width, so its middle is taken for an edge.
    fn pass_on_bump(&mut self, distance: &Expr, latent: Latent) -> Option<Vec<(Expr, Expr)>> {
        if distance.mentions(latent) {
            let middles = solve(distance, latent)?.roots.into_iter();
            return Some(middles.map(|(middle, _)| (middle, 0.into())).collect());
        }
        None
    }

    /// `exp (-k · abs (x - m))` is a bump at `m` of width `1 / k`.
    fn kinked_bumps(&mut self, logarithm: &Expr, latent: Latent) -> Option<Vec<(Expr, Expr)>> {
        let fork = Fork::within(logarithm)?;
        let variance =
            (fork.replaced_in(logarithm, &fork.values[0]).derivative(latent) / Expr::from(4)).pow(-2);
        let middles = solve(&fork.subject, latent)?.roots.into_iter();
        Some(middles.map(|(middle, _)| (middle.clone(), variance.with(latent, &middle))).collect())
    }
}

fn take_mentioning(exprs: &mut IndexSet<Expr>, latent: Latent) -> Vec<Expr> {
    let mut taken = Vec::new();
    crate::base::effort::add(exprs.len() as u64 / 8);
    exprs.retain(|expr| expr.mentions(latent).then(|| taken.push(expr.clone())).is_none());
    taken
}
