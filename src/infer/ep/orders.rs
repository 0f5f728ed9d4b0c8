//! Which moments a variable has. A belief cannot tell, since a Gaussian has them all.
//!
//! Heavy tails have one source here: a negative power of a Gamma that nears 0, or of a Beta.

use rustc_hash::{FxHashMap, FxHashSet};

use super::family::{Family, Var};
use super::model::{Curve, Factor, Outcome, Scope, Step, gaussian};
use crate::base::Absence;

/// A belief is fitted to the bulk, where the shape may seem greater than it is at the end. It must clear a bound by this.
const SHAPE_MARGIN: f64 = 0.25;

/// The order below which all moments exist.
#[derive(Clone, Copy)]
pub(super) struct Order {
    limit: f64,
    /// Whether none exists from there on.
    is_tight: bool,
}

impl Order {
    pub const ALL: Self = Self { limit: f64::INFINITY, is_tight: false };

    /// Of the number to a positive power.
    pub fn raised(self, exponent: f64) -> Self {
        Self { limit: self.limit / exponent, ..self }
    }

    /// Two tails that are as heavy may cancel.
    fn plus(self, other: Self) -> Self {
        match self.limit.total_cmp(&other.limit) {
            std::cmp::Ordering::Less => self,
            std::cmp::Ordering::Equal => Self { is_tight: false, ..self },
            std::cmp::Ordering::Greater => other,
        }
    }

    /// By Hölder's inequality.
    fn times(self, other: Self) -> Self {
        Self { limit: (self.limit.recip() + other.limit.recip()).recip(), is_tight: false }
    }

    /// Why there is no mean, and why no variance.
    pub fn absences(self) -> [Option<Absence>; 2] {
        let absence = if self.is_tight { Absence::Divergent } else { Absence::Unknown };
        [1.0, 2.0].map(|order| (self.limit <= order * (1.0 + 1e-12)).then_some(absence))
    }
}

#[derive(Default)]
pub(super) struct Orders {
    /// The Gaussian variables that lack some moment.
    heavy: FxHashMap<Var, Order>,
    /// For a Gamma or a Beta, the orders of 1 over its distance from 0, and from 1.
    shapes: FxHashMap<Var, [f64; 2]>,
    /// The variables that an observation keeps from straying far.
    held: FxHashSet<Var>,
    /// Whether all that is observed is conjugate, and no branch is taken.
    is_plain: bool,
}

fn holds_its_sum(outcome: Outcome) -> bool {
    match outcome {
        Outcome::Zero => true,
        Outcome::In(region) => !region.is_outside && (region.high - region.low).is_finite(),
        Outcome::Head(_) => false,
    }
}

impl Orders {
    /// `beliefs` are given if anything is observed, which may have raised a shape.
    pub fn of(scope: &Scope, beliefs: Option<&[f64]>) -> Self {
        let is_definition = |(factor, _): (&Factor, u32)| match factor {
            Factor::Curve(curve) => curve.outcome.head().is_some(),
            Factor::Table(_) => true,
            _ => false,
        };
        let is_plain = scope.factors().all(is_definition)
            && scope.lines.iter().all(|line| line.outcome.head().is_some());
        let mut orders = Self { is_plain, ..Self::default() };
        orders.define(scope, beliefs);
        if !orders.heavy.is_empty() {
            orders.find_held(scope);
        }
        if !orders.held.is_empty() {
            (orders.is_plain, orders.heavy) = (false, FxHashMap::default());
            orders.define(scope, beliefs);
        }
        orders
    }

    pub fn of_variable(&self, variable: Var) -> Order {
        self.heavy.get(&variable).copied().unwrap_or(Order::ALL)
    }

    /// Of 1 over the distance of a Gamma or a Beta from 0, for `end` 0, or of a Beta from 1.
    pub fn of_reciprocal(&self, variable: Var, end: usize) -> Order {
        self.shapes
            .get(&variable)
            .map_or(Order::ALL, |shapes| Order { limit: shapes[end], is_tight: self.is_plain })
    }

    /// Of a variable to any power.
    pub fn of_power(&self, variable: Var, exponent: f64) -> Order {
        let base = if exponent < 0.0 { self.of_reciprocal(variable, 0) } else { self.of_variable(variable) };
        if exponent == 0.0 { Order::ALL } else { base.raised(exponent.abs()) }
    }

    fn of_curve(&self, Curve { pivot, terms, constant, noise, .. }: &Curve) -> Order {
        let term = |(variable, [_, slope]): &(Var, [f64; 2])| match *slope {
            0.0 => self.of_variable(*variable),
            _ => self.of_variable(*variable).times(self.of_variable(*pivot)),
        };
        let degrees =
            [1, 2].into_iter().filter(|degree| constant[*degree] != 0.0).map(|degree| degree as f64);
        let exponents = degrees.chain(noise.iter().map(|(_, exponent)| exponent / 2.0));
        let powers = exponents.map(|exponent| self.of_power(*pivot, exponent));
        terms.iter().map(term).chain(powers).fold(Order::ALL, Order::plus)
    }

    /// The result of a gate gets here once for each arm.
    fn set(&mut self, head: Option<Var>, order: Order) {
        if let Some(head) = head.filter(|head| order.limit.is_finite() && !self.held.contains(head)) {
            self.heavy.insert(head, self.of_variable(head).plus(order));
        }
    }

    fn define(&mut self, scope: &Scope, beliefs: Option<&[f64]>) {
        let has_shapes = |variable: &&Var| matches!(variable.family, Family::Gamma | Family::Beta);
        let locals: FxHashSet<_> = scope.locals.iter().filter(has_shapes).collect();
        let mut shapes = FxHashMap::<Var, [f64; 2]>::default();
        for (variable, added) in scope.priors.iter().filter(|(variable, _)| locals.contains(variable)) {
            let shapes = shapes.entry(*variable).or_insert([1.0; 2]);
            *shapes = [0, 1].map(|end| shapes[end] + added[end]);
        }
        for (variable, conjugate) in shapes {
            let believed =
                |end: usize| beliefs.map_or(0.0, |all| all[variable.range()][end] + 1.0 - SHAPE_MARGIN);
            self.shapes.insert(variable, [0, 1].map(|end| conjugate[end].max(believed(end))));
        }
        for step in &scope.steps {
            match step {
                Step::Lines(_) if self.heavy.is_empty() => {}
                Step::Lines(lines) => {
                    for line in &scope.lines[lines.clone()] {
                        let terms =
                            scope.terms_of(line).iter().map(|term| self.of_variable(gaussian(term.0)));
                        self.set(line.outcome.head(), terms.fold(Order::ALL, Order::plus));
                    }
                }
                Step::Factor(factor, _) => match &**factor {
                    Factor::Curve(curve) => self.set(curve.outcome.head(), self.of_curve(curve)),
                    Factor::Gate(gate) => gate.arms.iter().for_each(|arm| self.define(arm, beliefs)),
                    &Factor::Same([source, head]) => {
                        let limit = |variable, end| self.of_reciprocal(variable, end).limit;
                        self.shapes.insert(head, [0, 1].map(|end| limit(source, end).min(limit(head, end))));
                    }
                    Factor::Table(_) | Factor::Trials(_) => {}
                },
            }
        }
    }

    /// A sum that is held holds its term, if only one of them is heavy.
    fn find_held(&mut self, scope: &Scope) {
        let observed = scope.priors.iter().map(|(variable, _)| *variable);
        self.held = observed.filter(|variable| self.heavy.contains_key(variable)).collect();
        for line in scope.lines.iter().rev() {
            if holds_its_sum(line.outcome)
                || line.outcome.head().is_some_and(|head| self.held.contains(&head))
            {
                let terms = scope.terms_of(line).iter().map(|term| gaussian(term.0));
                let mut loose =
                    terms.filter(|term| self.heavy.contains_key(term) && !self.held.contains(term));
                if let (Some(only), None) = (loose.next(), loose.next()) {
                    self.held.insert(only);
                }
            }
        }
    }
}
