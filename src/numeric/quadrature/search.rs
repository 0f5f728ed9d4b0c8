//! Refines the panels that may matter, until what is left open is too little to matter.

use smallvec::{SmallVec, smallvec};

use super::integrand::{Care, Integrand, Leg, Sizes, Tail, Values};
use super::panel::{NEAR, Panel, divided};
use super::rule::Rule;
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::rectangle::Rectangle;
use crate::numeric::wide::Wide;

/// How far a tail with a bound of its own may be pushed.
const FURTHEST: f64 = f64::from_bits((1023 + 900) << 52);
/// A tail without one is given up if it has not fallen by here.
const FAR: f64 = (1 << 28) as f64;
/// The share of the error allowed that one rule may use.
const RULE_SHARE: f64 = 0.125;
/// A sum of this many terms is added up one by one. The rule for sums needs at least as many.
const MOST_DIRECT_TERMS: f64 = 128.0;
const MOST_DIRECT_NESTED_TERMS: f64 = 16.0;
/// Where a panel is sampled to learn the scale of its values. Zeros and poles tend to lie elsewhere.
const PROBE: f64 = 0.381_966_011_250_105;
/// The share of a first value that the integral is taken to reach at least.
const FIRST_SLACK: f64 = 1e-6;
/// The nodes of a rule that estimates its own error, and how far above all their values the bound may lie.
const ESTIMATING_NODES: usize = 16;
const MOST_UNSEEN: f64 = 30.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Aim {
    /// The error wanted, against the integral of an output's size.
    pub tolerance: f64,
    pub most_splits: usize,
    /// After this many splits, a nested leg may make do with a rule's own estimate of its error.
    pub patience: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// An output that could not be bounded is [`Interval::ALL`].
    pub values: Values,
    /// Which outputs are proved to have no integral.
    pub diverges: SmallVec<[bool; 4]>,
    /// The greatest relative error that comes from the integrand's own values.
    pub noise: f64,
    pub stopped_at_horizon: bool,
    pub has_estimated: bool,
}

/// A panel that no rule has closed.
struct Open {
    panel: Panel,
    values: Values,
    is_bounded_by_growth: bool,
}

/// What a rule makes of a panel, without the rule's own error.
struct Sums {
    values: Values,
    sizes: Sizes,
}

struct Search<'a, I> {
    integrand: &'a mut I,
    aim: Aim,
    slack: Sizes,
    open: Vec<Open>,
    /// Of the closed panels: the integral of each output's size, and the width that the values gave it.
    seen: Sizes,
    noise: Sizes,
    outcome: Outcome,
    splits: usize,
}

/// The integral of each output over all legs. Errors within the slack do not matter.
pub(crate) fn integrate(integrand: &mut impl Integrand, slack: &[Wide], aim: Aim) -> Outcome {
    let (outputs, panels) = (slack.len(), Panel::first(integrand.legs()));
    let outcome = Outcome {
        values: smallvec![Interval::ZERO; outputs],
        diverges: smallvec![false; outputs],
        noise: 0.0,
        stopped_at_horizon: false,
        has_estimated: false,
    };
    let zeros: Sizes = smallvec![Wide::ZERO; outputs];
    let (slack, open) = (Sizes::from_slice(slack), Vec::with_capacity(2 * panels.len()));
    let mut search =
        Search { integrand, aim, slack, open, seen: zeros.clone(), noise: zeros, outcome, splits: 0 };
    search.probe_nested(&panels);
    panels.into_iter().for_each(|panel| search.add(panel));
    while search.may_go_on() && search.refine_some() {}
    search.finished()
}

fn signed(sizes: &[Wide]) -> Values {
    let mut values: Values = sizes.iter().map(|size| Interval::within(*size)).collect();
    values[0].low = Wide::ZERO;
    values
}

impl<I: Integrand> Search<'_, I> {
    fn leg(&self, panel: Panel) -> Leg {
        self.integrand.legs()[panel.leg]
    }

    fn may_go_on(&self) -> bool {
        self.splits < self.aim.most_splits
            && self.outcome.values[0].is_bounded()
            && !self.integrand.is_exhausted()
    }

    /// The error that each output may have, if the integral of its size is at least this.
    fn allowed(&self, sizes: &[Wide]) -> Sizes {
        sizes.iter().zip(&self.slack).map(|(size, slack)| *size * self.aim.tolerance + *slack).collect()
    }

    fn give_up(&mut self, output: usize) {
        (self.outcome.values[output], self.slack[output]) = (Interval::ALL, Wide::INFINITY);
    }

    fn close(&mut self, values: &[Interval]) {
        for (output, value) in values.iter().enumerate() {
            self.outcome.values[output] = self.outcome.values[output] + *value;
            if !value.is_bounded() {
                self.give_up(output);
            }
        }
    }

    /// Bounds on nested legs are far cheaper with some idea of what is too small to matter, however low it is.
    fn probe_nested(&mut self, panels: &[Panel]) {
        for &panel in panels.iter().filter(|panel| panel.from == 0.0) {
            if self.leg(panel).is_nested && self.slack[0].is_zero() {
                let offset = if self.leg(panel).is_sum { 0.0 } else { PROBE * panel.to.min(1.0) };
                let values = self.integrand.at(panel.leg, 0.0, Interval::point(offset), &self.slack);
                for (slack, value) in
                    self.slack.iter_mut().zip(values).filter(|(_, value)| value.is_bounded())
                {
                    *slack = *slack + value.abs().low * (self.aim.tolerance * FIRST_SLACK);
                }
            }
        }
    }

    fn add(&mut self, panel: Panel) {
        let tails = panel.is_tail().then(|| self.tails(panel.leg, panel.from)).flatten();
        self.outcome.stopped_at_horizon |= panel.is_tail() && tails.is_none();
        let is_bounded_by_growth = tails.is_some();
        let values = tails.unwrap_or_else(|| {
            let slack = divided(&self.allowed(&self.seen), 16.0.into());
            signed(&panel.bound(self.integrand, &slack, Care::Loose))
        });
        if !values.iter().all(|value| value.is_zero()) {
            self.open.push(Open { panel, values, is_bounded_by_growth });
        }
    }

    fn tails(&mut self, leg: usize, start: f64) -> Option<Values> {
        let tails = self.integrand.tails(leg, start)?;
        let value = |(output, tail): (usize, Tail)| match tail {
            Tail::Within(value) => value,
            Tail::Divergent => {
                self.outcome.diverges[output] = true;
                self.give_up(output);
                Interval::ALL
            }
        };
        Some(tails.into_iter().enumerate().map(value).collect())
    }

    /// Gives up the outputs whose tail will never be small, before much is spent on following it.
    fn look_far(&mut self, leg: usize) {
        let is_hopeless: SmallVec<[bool; 4]> = match self.tails(leg, FURTHEST) {
            Some(tails) => tails.iter().map(|tail| !tail.is_bounded()).collect(),
            None => {
                let allowed = self.allowed(&self.seen);
                let mut at = |point: f64| {
                    let slack = divided(&allowed, point.into());
                    self.integrand.bound(leg, Rectangle::of_double(point), &slack, Care::Loose)
                };
                let far = at(FAR);
                let matters = |(far, allowed): (&Wide, &Wide)| far.is_finite() && *far * FAR > *allowed;
                let mut is_hopeless: SmallVec<_> = far.iter().zip(&allowed).map(matters).collect();
                // The second point tells a tail that rises from one that has a peak on the way.
                for point in [NEAR, FAR / NEAR] {
                    if is_hopeless.contains(&true) {
                        for ((is_hopeless, far), near) in is_hopeless.iter_mut().zip(&far).zip(at(point)) {
                            *is_hopeless &= *far * (FAR / point) >= near;
                        }
                    }
                }
                is_hopeless
            }
        };
        (0..is_hopeless.len()).filter(|output| is_hopeless[*output]).for_each(|output| self.give_up(output));
    }

    /// The logarithm of how many times over each open panel is wider than all may be. `None` when all are narrow enough.
    fn urgencies(&self) -> Option<Vec<f64>> {
        let (mut urgencies, mut is_done) = (vec![f64::NEG_INFINITY; self.open.len()], true);
        for (output, allowed) in self.allowed(&self.seen).into_iter().enumerate() {
            let widths = || self.open.iter().map(|open| open.values[output].width());
            if widths().sum::<Wide>() <= allowed {
                continue;
            }
            is_done = false;
            let widest = || widths().filter(|width| width.is_finite()).fold(Wide::ZERO, Wide::max);
            let unit = if allowed.is_zero() { widest() * self.aim.tolerance } else { allowed }.rough_ln();
            for (urgency, width) in urgencies.iter_mut().zip(widths()) {
                *urgency = urgency.max(width.rough_ln() - unit);
            }
        }
        (!is_done).then_some(urgencies)
    }

    /// One round. While bounds stand far above the mass seen, only the highest are followed.
    fn refine_some(&mut self) -> bool {
        self.integrand.note_ranking(self.open.len() * (self.seen.len() + 1));
        let Some(urgencies) = self.urgencies() else { return false };
        let top = urgencies.iter().copied().filter(|urgency| urgency.is_finite()).fold(f64::MIN, f64::max);
        let (as_much_as_seen, crowd) = (-self.aim.tolerance.ln(), 2.0 * self.open.len() as f64);
        let least = match () {
            () if self.seen[0].is_zero() => top - 1.5,
            () if top > as_much_as_seen + 3.0 => top.midpoint(as_much_as_seen),
            () => top.min(-crowd.ln()),
        };
        let mut ranked: Vec<_> = urgencies.into_iter().zip(std::mem::take(&mut self.open)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (rank, (urgency, open)) in ranked.into_iter().enumerate() {
            let matters = || {
                let mut each = open.values.iter().zip(self.allowed(&self.seen));
                each.any(|(value, allowed)| value.width() * crowd > allowed)
            };
            if (rank == 0 || (urgency >= least && matters())) && self.may_go_on() {
                self.refine(open);
            } else {
                self.open.push(open);
            }
        }
        true
    }

    fn refine(&mut self, open: Open) {
        let (panel, leg) = (open.panel, self.leg(open.panel));
        if panel.is_tail() && panel.from == NEAR {
            self.look_far(panel.leg);
        } else if !panel.is_tail() && self.close_by_rule(&open) {
            return;
        }
        self.splits += 1;
        match panel.halves(leg, if open.is_bounded_by_growth { FURTHEST } else { self.integrand.horizon() }) {
            Some(halves) => halves.into_iter().for_each(|half| self.add(half)),
            None => {
                self.distrust_tail(&open);
                self.close(&open.values);
            }
        }
    }

    /// A tail that is followed only to the horizon may be infinite, unless it is too small to matter before that.
    fn distrust_tail(&mut self, open: &Open) {
        if open.panel.is_tail() && !open.is_bounded_by_growth {
            let allowed = self.allowed(&self.seen);
            let still_matters = |output: &usize| open.values[*output].width() > allowed[*output];
            (0..allowed.len()).filter(still_matters).for_each(|output| self.give_up(output));
        }
    }

    fn close_by_rule(&mut self, open: &Open) -> bool {
        let (panel, leg) = (open.panel, self.leg(open.panel));
        let (width, no_errors) = (panel.width(), Sizes::from_elem(Wide::ZERO, self.seen.len()));
        let most_direct = if leg.is_nested { MOST_DIRECT_NESTED_TERMS } else { MOST_DIRECT_TERMS };
        if leg.is_sum && width.high <= most_direct {
            let terms =
                (0..width.high.to_f64() as u32).map(|term| [Interval::point(f64::from(term)), Interval::ONE]);
            let sums = self.summed(panel, terms, &self.allowed(&self.seen), |_| ());
            return self.accept(sums, &no_errors);
        }
        if leg.is_sum && width.low < MOST_DIRECT_TERMS {
            return false;
        }
        let may_estimate = leg.is_nested && !leg.is_sum && self.splits >= self.aim.patience;
        let half = width.high * 0.5;
        let enough = divided(&self.allowed(&self.seen), half * Rule::with_nodes(8).error());
        let mut sizes = self.integrand.bound(panel.leg, panel.surroundings(leg), &enough, Care::Loose);
        sizes.iter_mut().for_each(|size| *size = *size * half);
        if !sizes[0].is_finite() && !may_estimate {
            return false;
        }
        let allowed = self.allowed_after_probe(open, &sizes);
        let suffices =
            |error: Wide| sizes.iter().zip(&allowed).all(|(size, allowed)| *size * error <= *allowed);
        let (nodes, error) = match Rule::all().find(|rule| suffices(rule.error())) {
            _ if !self.outcome.values[0].is_bounded() => return false,
            None => return may_estimate && self.close_by_estimate(panel, &allowed),
            Some(rule) if !leg.is_sum => (rule.nodes().collect(), rule.error()),
            Some(_) => Rule::for_sum(width),
        };
        if !suffices(error) {
            return false;
        }
        let start = Interval::point(if leg.is_sum { -0.5 } else { 0.0 });
        let placed =
            |[node, weight]: [Interval; 2]| [(node + 1.0) * (width * 0.5) + start, weight * (width * 0.5)];
        let sums = self.summed(panel, nodes.into_iter().map(placed), &allowed, |_| ());
        self.accept(sums, &sizes.iter().map(|size| *size * error).collect::<Sizes>())
    }

    /// The errors that a rule may make. One value tells the scale, if the panel may hold more than is seen so far.
    fn allowed_after_probe(&mut self, open: &Open, off_axis: &[Wide]) -> Sizes {
        let (panel, mut scale) = (open.panel, self.seen.clone());
        let is_large = |output: usize| {
            let size = open.values[output].magnitude();
            self.slack[output].is_finite() && (size > scale[output] * 8.0 || !off_axis[output].is_finite())
        };
        if (0..scale.len()).any(is_large) {
            let (width, slack) = (panel.width().high, self.allowed(&scale));
            let offset = (width * PROBE).to_f64();
            let offset = Interval::point(if self.leg(panel).is_sum { offset.floor() } else { offset });
            let values = self.integrand.at(panel.leg, panel.from, offset, &divided(&slack, width));
            for (output, value) in values.into_iter().enumerate() {
                match value.is_bounded() {
                    true => scale[output] = scale[output].max(value.magnitude() * width),
                    false => self.give_up(output),
                }
            }
        }
        self.allowed(&scale).into_iter().map(|allowed| allowed * RULE_SHARE).collect()
    }

    /// Each node is an offset into the panel, with its weight.
    fn summed(
        &mut self,
        panel: Panel,
        nodes: impl Iterator<Item = [Interval; 2]>,
        allowed: &[Wide],
        mut watch: impl FnMut(&Values),
    ) -> Sums {
        let mut slack = divided(allowed, panel.width().high);
        let mut sums = Sums {
            values: smallvec![Interval::ZERO; slack.len()],
            sizes: smallvec![Wide::ZERO; slack.len()],
        };
        for [offset, weight] in nodes {
            let values = self.integrand.at(panel.leg, panel.from, offset, &slack);
            self.integrand.note_node(weight);
            for (output, value) in values.iter().enumerate() {
                let term = *value * weight;
                sums.values[output] = sums.values[output] + term;
                sums.sizes[output] = sums.sizes[output] + term.magnitude();
                if !term.is_bounded() {
                    slack[output] = Wide::INFINITY;
                }
            }
            watch(&values);
        }
        sums
    }

    fn accept(&mut self, mut sums: Sums, errors: &[Wide]) -> bool {
        for (output, value) in sums.values.iter_mut().enumerate() {
            if value.is_bounded() {
                self.seen[output] = self.seen[output] + sums.sizes[output];
            }
            self.noise[output] = self.noise[output] + value.width();
            *value = *value + Interval::within(errors[output]);
        }
        self.close(&sums.values);
        true
    }

    /// Takes a rule whose values lie on a smooth curve out to both ends, if bounds leave no room for a high peak.
    fn close_by_estimate(&mut self, panel: Panel, allowed: &[Wide]) -> bool {
        let (rule, width) = (Rule::with_nodes(ESTIMATING_NODES), panel.width());
        let placed = |[node, weight]: [Interval; 2]| [(node + 1.0) * (width * 0.5), weight * (width * 0.5)];
        let ends = [1.0 - 1e-9, 1e-9].map(|share| [width * share, Interval::ZERO]);
        let mut rows: Vec<Values> = Vec::new();
        let nodes = rule.nodes().map(placed).chain(ends);
        let sums = self.summed(panel, nodes, allowed, |values| rows.push(values.clone()));
        let (mut errors, mut ceilings) = (Sizes::new(), Sizes::new());
        for (output, allowed) in allowed.iter().enumerate() {
            let column: Vec<_> = rows.iter().map(|row| row[output]).collect();
            let highest = column.iter().map(|value| value.magnitude()).fold(Wide::ZERO, Wide::max);
            let (error, noise) = rule.estimated_error(&column);
            let allowed = *allowed + sums.sizes[output] * self.aim.tolerance * RULE_SHARE;
            if !sums.values[output].is_bounded() {
                self.give_up(output);
            } else if error * width.high > allowed + noise * width.high * 16.0 {
                return false;
            }
            errors.push(error * width.high);
            ceilings.push(highest * width.high * MOST_UNSEEN + allowed);
        }
        let bounds = panel.bound(self.integrand, &ceilings, Care::Tight);
        if bounds.iter().zip(&ceilings).any(|(bound, ceiling)| bound > ceiling) {
            return false;
        }
        // Where the nodes saw next to nothing, the bound is all that is known.
        for (error, (bound, allowed)) in errors.iter_mut().zip(bounds.iter().zip(allowed)) {
            *error = *error + bound.min(*allowed);
        }
        self.outcome.has_estimated = true;
        self.accept(sums, &errors)
    }

    fn finished(mut self) -> Outcome {
        for open in std::mem::take(&mut self.open) {
            self.distrust_tail(&open);
            self.close(&open.values);
        }
        let relative = self.noise.iter().zip(&self.seen).map(|(noise, seen)| noise.over(*seen).to_f64());
        self.outcome.noise = relative.fold(0.0, f64::max);
        self.outcome.values[0] = self.outcome.values[0].meet(Interval::NOT_NEGATIVE);
        self.outcome
    }
}
