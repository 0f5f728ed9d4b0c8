//! Turns an observation that fixes a sample into a score: the sample takes the one value that fits, and its density
//! there is the weight. For a real that is the only way, and for a count it spares the chain a hard constraint.

use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::{Builder, Draft};
use super::op::{Id, Op};
use crate::base::{BaseType, Constant, Error, ErrorKind, Operator, Rational, Result};

/// How many nodes are searched for a sample to solve for, or for a sign that two nodes are independent.
const MOST_SEARCHED: usize = 4_000;
/// How many nodes one observation may add, and how many atoms may each hand it on to another sample.
const MOST_ADDED: usize = 1_000_000;
const MOST_HANDED_ON: u32 = 64;

/// A slope and an intercept, either of which is absent where it is 0.
type Affine = (Option<Id>, Option<Id>);

/// Where new nodes go: the observation that they serve, and an arm.
#[derive(Clone, Copy)]
struct Place {
    observation: Id,
    arm: Option<Id>,
    /// How many nodes there were before this observation, and how often it has been handed on.
    first_added: usize,
    handed_on: u32,
}

fn not_affine() -> Error {
    Error::new(ErrorKind::Unsupported, "this observed real is not affine in any continuous sample").help(
        "use `--engine oracle`, or observe it with some noise, as in `observe value (Gaussian(0.0, 0.01))`",
    )
}

impl Builder {
    fn add(&mut self, op: Op, inputs: &[Id], base: BaseType, Place { observation, arm, .. }: Place) -> Id {
        let &Draft { span, rank, .. } = self.draft(observation);
        self.push(Draft { op, inputs: inputs.into(), arm, base, span, rank })
    }

    fn real(&mut self, operator: Operator, inputs: &[Id], place: Place) -> Id {
        self.add(Op::Apply(operator), inputs, BaseType::Real, place)
    }

    fn constant(&mut self, constant: Constant, place: Place) -> Id {
        self.add(Op::Constant(constant.clone()), &[], constant.base_type(), Place { arm: None, ..place })
    }

    /// The two arms of a new conditional.
    fn conditional(&mut self, condition: Id, place: Place) -> [Id; 2] {
        let arms = [true, false].map(|holds| self.add(Op::Arm(holds), &[condition], BaseType::Bool, place));
        self.arms.extend(arms.map(|arm| (arm, arms)));
        arms
    }

    /// A new arm that is taken where an index has this value.
    fn where_chosen(&mut self, index: Id, position: usize, place: Place) -> Place {
        let position = self.constant(Constant::index(position), place);
        let is_chosen = self.add(Op::Apply(Operator::Equal), &[index, position], BaseType::Bool, place);
        Place { arm: Some(self.conditional(is_chosen, place)[0]), ..place }
    }

    /// A new arm within `inner`, an arm of a conditional that lies in `home`, that is taken where the place is too.
    fn mirrored(&mut self, place: Place, home: Option<Id>, inner: Id) -> Place {
        let below: Vec<_> = self.path(place.arm).take_while(|arm| Some(*arm) != home).collect();
        below.into_iter().rev().fold(Place { arm: Some(inner), ..place }, |within, arm| {
            let (condition, side) = (self.draft(arm).inputs[0], usize::from(arm == self.arms[&arm][1]));
            Place { arm: Some(self.conditional(condition, within)[side]), ..place }
        })
    }

    /// An arm and those around it, from the inside out.
    fn path(&self, arm: Option<Id>) -> impl Iterator<Item = Id> {
        std::iter::successors(arm, |own| self.draft(*own).arm)
    }

    /// Looks through copies, and through the joins of the conditionals that the place is within.
    fn source(&self, mut id: Id, place: Place) -> Id {
        loop {
            let draft = self.draft(id);
            let side = || self.arms[&id].iter().position(|arm| self.path(place.arm).any(|own| own == *arm));
            id = match draft.op {
                Op::Copy => draft.inputs[0],
                Op::Join => side().map_or(id, |side| draft.inputs[1 + side]),
                _ => id,
            };
            if std::ptr::eq(draft, self.draft(id)) {
                return id;
            }
        }
    }

    pub fn solve_observations(&mut self) -> Result<()> {
        for observation in 0..self.drafts.len() as Id {
            let Draft { op: Op::Observe, inputs, arm, span, .. } = self.draft(observation) else { continue };
            let (place, span) =
                (Place { observation, arm: *arm, first_added: self.drafts.len(), handed_on: 0 }, *span);
            let subject = self.source(inputs[0], place);
            let is_solved = match self.draft(subject).base {
                BaseType::Real if !self.has_density(subject, place) => false,
                BaseType::Real => {
                    self.solve_real(subject, None, place).map_err(|error| error.at(span)).map(|()| true)?
                }
                _ => self.solve_discrete(subject, place),
            };
            if is_solved {
                let draft = &mut self.drafts[observation as usize];
                (draft.op, draft.inputs) = (Op::Constant(true.into()), Default::default());
            }
        }
        Ok(())
    }

    /// Whether a real is computed from a continuous sample that is still free. The latest nodes are tried first.
    fn has_density(&self, real: Id, place: Place) -> bool {
        let (mut waiting, mut seen) = (BinaryHeap::from([real]), FxHashSet::default());
        while let Some(id) = waiting.pop() {
            match self.draft(self.source(id, place)) {
                Draft { base: BaseType::Real, op: Op::Sample(_), .. } => return true,
                Draft { op: Op::Apply(operator), .. } if operator.is_stepped() => {}
                Draft { base: BaseType::Real, inputs, .. } => {
                    waiting.extend(inputs.iter().filter(|input| seen.insert(**input)))
                }
                _ => {}
            }
        }
        false
    }

    /// False only if it is seen not to.
    fn may_depend(&self, node: Id, on: Id) -> bool {
        let (mut waiting, mut seen) = (vec![node], FxHashSet::default());
        while let Some(id) = waiting.pop() {
            if id == on || seen.len() > MOST_SEARCHED {
                return true;
            }
            waiting.extend(
                self.draft(id)
                    .inputs
                    .iter()
                    .chain(&self.draft(id).arm)
                    .filter(|source| seen.insert(**source)),
            );
        }
        false
    }

    /// A join may be if one of its arms gives what may be. Any other is better left as one observation.
    fn may_be_fixed(&self, id: Id, place: Place) -> bool {
        let Draft { op, inputs, .. } = self.draft(id);
        let gives_one = |(side, arm): (&Id, Id)| {
            let source = self.source(*side, Place { arm: Some(arm), ..place });
            self.draft(source).arm == Some(arm) && self.may_be_fixed(source, place)
        };
        match op {
            Op::Join => inputs[1..].iter().zip(self.arms[&id]).any(gives_one),
            other => matches!(other, Op::Sample(_) | Op::Select),
        }
    }

    /// `observe x`, `observe (not x)` and `observe (x = value)`.
    fn solve_discrete(&mut self, subject: Id, place: Place) -> bool {
        let Draft { op, inputs, base, .. } = self.draft(subject);
        let is_drawn = |id: &Id| {
            self.draft(*id).arm == place.arm
                && self.draft(*id).base != BaseType::Real
                && self.may_be_fixed(*id, place)
        };
        let operands: Vec<_> = inputs.iter().map(|input| self.source(*input, place)).collect();
        let (drawn, value) = match (op, &operands[..]) {
            (Op::Apply(Operator::Equal), &[a, b]) => {
                let is_known = |id: Id| matches!(self.draft(id).op, Op::Constant(_));
                let fits = |(drawn, value): &(Id, Id)| {
                    is_drawn(drawn) && (is_known(*value) || !self.may_depend(*value, *drawn))
                };
                let Some(found) = [(a.max(b), a.min(b)), (a.min(b), a.max(b))].into_iter().find(fits) else {
                    return false;
                };
                found
            }
            (Op::Apply(Operator::Not), &[only]) if is_drawn(&only) => {
                (only, self.constant(false.into(), place))
            }
            _ if is_drawn(&subject) => (subject, self.constant(Constant::zero(*base), place)),
            _ => return false,
        };
        self.fix_discrete(drawn, value, place);
        true
    }

    fn fix_discrete(&mut self, node: Id, value: Id, place: Place) {
        let node = self.source(node, place);
        let Draft { op, inputs, arm, .. } = self.draft(node);
        match op {
            Op::Sample(_) if *arm == place.arm => self.fix_sample(node, value),
            Op::Join if *arm == place.arm => {
                for (source, arm) in [inputs[1], inputs[2]].into_iter().zip(self.arms[&node]) {
                    self.fix_discrete(source, value, Place { arm: Some(arm), ..place });
                }
            }
            Op::Select if inputs[1..].iter().any(|option| self.is_free(*option, inputs[0], value, place)) => {
                let inputs = inputs.clone();
                for (position, &option) in inputs[1..].iter().enumerate() {
                    let (is_free, chosen) = (
                        self.is_free(option, inputs[0], value, place),
                        self.where_chosen(inputs[0], position, place),
                    );
                    if is_free {
                        let sample = self.sunk(self.source(option, place), chosen);
                        self.fix_sample(sample, value);
                    } else {
                        self.require_equal(option, value, chosen);
                    }
                }
            }
            _ => self.require_equal(node, value, place),
        }
    }

    /// Whether an option is a sample that can be given the value where the index chooses it.
    fn is_free(&self, option: Id, index: Id, value: Id, place: Place) -> bool {
        let option = self.source(option, place);
        matches!(self.draft(option), Draft { op: Op::Sample(_), arm, .. } if *arm == place.arm)
            && !self.may_depend(index, option)
            && !self.may_depend(value, option)
    }

    fn require_equal(&mut self, node: Id, value: Id, place: Place) {
        let holds = self.add(Op::Apply(Operator::Equal), &[node, value], BaseType::Bool, place);
        self.add(Op::Observe, &[holds], BaseType::Bool, place);
    }

    fn fix_sample(&mut self, sample: Id, value: Id) {
        let draft = &mut self.drafts[sample as usize];
        let Op::Sample(family) = std::mem::replace(&mut draft.op, Op::Copy) else {
            unreachable!("only a sample is fixed")
        };
        let mut inputs = std::mem::replace(&mut draft.inputs, smallvec::smallvec![value]);
        inputs.push(value);
        let density = Draft { op: Op::Density(family), inputs, base: BaseType::Bool, ..*draft };
        self.push(density);
    }

    /// Solves `real = target`, where no target is 0.
    fn solve_real(&mut self, real: Id, target: Option<Id>, place: Place) -> Result<()> {
        if place.handed_on > MOST_HANDED_ON || self.drafts.len() > place.first_added + MOST_ADDED {
            return Err(not_affine());
        }
        let (pivot, slope, intercept) = self
            .pivot(real, place, false)
            .or_else(|| self.pivot(real, place, true))
            .ok_or_else(not_affine)?;
        let zero = self.constant(Rational::ZERO.into(), place);
        let gap = self.real(Operator::Subtract, &[target.unwrap_or(zero), intercept.unwrap_or(zero)], place);
        self.add(Op::Jacobian, &[slope, gap], BaseType::Bool, place);
        let root = self.real(Operator::Divide, &[gap, slope], place);
        self.fix_real(pivot, root, place)
    }

    /// The latest node that can be fixed and in which a real is affine, with the slope and the intercept.
    /// `may_branch` allows one that needs new conditionals: an element at an index, or a join further out.
    fn pivot(&mut self, real: Id, place: Place, may_branch: bool) -> Option<(Id, Id, Option<Id>)> {
        let (mut waiting, mut seen) = (BinaryHeap::from([self.source(real, place)]), FxHashSet::default());
        while let Some(pivot) = waiting.pop().filter(|_| seen.len() < MOST_SEARCHED) {
            let Draft { op, inputs, arm, .. } = self.draft(pivot);
            let is_pivot = match op {
                Op::Sample(_) => true,
                Op::Join => (*arm == place.arm || may_branch) && self.has_density(pivot, place),
                Op::Select if may_branch && self.has_density(pivot, place) => true,
                Op::Select => continue,
                _ => false,
            };
            if !is_pivot {
                let reals = inputs
                    .iter()
                    .map(|input| self.source(*input, place))
                    .filter(|own| self.draft(*own).base == BaseType::Real);
                waiting.extend(reals.filter(|own| seen.insert(*own)));
            } else if arm.is_none_or(|home| self.path(place.arm).any(|around| around == home))
                && let Some((Some(slope), intercept)) =
                    self.affine(real, pivot, place, &mut FxHashMap::default())
            {
                return Some((pivot, slope, intercept));
            }
        }
        None
    }

    fn fix_real(&mut self, pivot: Id, value: Id, place: Place) -> Result<()> {
        let Draft { op, inputs, arm: home, .. } = self.draft(pivot);
        let (is_select, inputs, home) = (*op == Op::Select, inputs.clone(), *home);
        if matches!(op, Op::Sample(_)) {
            let sample = self.sunk(pivot, place);
            self.fix_sample(sample, value);
            return Ok(());
        }
        for (position, &option) in inputs[1..].iter().enumerate() {
            let chosen = match is_select {
                true => self.where_chosen(inputs[0], position, place),
                false => self.mirrored(place, home, self.arms[&pivot][position]),
            };
            if self.has_density(option, chosen) {
                self.solve_real(option, Some(value), chosen)?;
            } else if self.has_density(value, chosen) {
                // Here the option is an atom, but the rest of what is observed still has a density.
                self.solve_real(value, Some(option), Place { handed_on: place.handed_on + 1, ..chosen })?;
            } else {
                self.add(Op::Miss, &[option, value], BaseType::Bool, chosen);
            }
        }
        Ok(())
    }

    /// Moves a sample into both arms of each conditional down to the place, so that it can be fixed there alone.
    fn sunk(&mut self, mut sample: Id, place: Place) -> Id {
        let home = self.draft(sample).arm;
        let below: Vec<_> = self.path(place.arm).take_while(|arm| Some(*arm) != home).collect();
        for arm in below.into_iter().rev() {
            let arms = self.arms[&arm];
            let copies = arms.map(|own| {
                let draft = self.draft(sample);
                self.push(Draft {
                    op: draft.op.clone(),
                    inputs: draft.inputs.clone(),
                    arm: Some(own),
                    ..*draft
                })
            });
            let inputs = smallvec::smallvec![self.draft(arm).inputs[0], copies[0], copies[1]];
            let join = &mut self.drafts[sample as usize];
            (join.op, join.inputs) = (Op::Join, inputs);
            self.arms.insert(sample, arms);
            sample = copies[usize::from(arm == arms[1])];
        }
        sample
    }

    /// A node as a line in the pivot. What this takes for independent of it and is not makes a cycle, which is refused.
    fn affine(
        &mut self,
        node: Id,
        pivot: Id,
        place: Place,
        known: &mut FxHashMap<Id, Option<Affine>>,
    ) -> Option<Affine> {
        use Operator::{Add, Divide, Float, Multiply, Negate, Subtract};
        let node = self.source(node, place);
        if node == pivot {
            return Some((Some(self.constant(Rational::ONE.into(), place)), None));
        }
        let Draft { op, inputs, rank, .. } = self.draft(node);
        if *rank < self.draft(pivot).rank || matches!(op, Op::Sample(_) | Op::Constant(_)) {
            return Some((None, Some(node)));
        }
        if let Some(done) = known.get(&node) {
            return *done;
        }
        let (op, inputs) = (op.clone(), inputs.clone());
        // An earlier observation may have made a cycle, and no line runs through one.
        known.insert(node, None);
        let parts: Option<Vec<_>> =
            inputs.iter().map(|input| self.affine(*input, pivot, place, known)).collect();
        let mut combine = |operator: Operator, a: Option<Id>, b: Option<Id>| match (operator, a, b) {
            (_, Some(a), Some(b)) => Some(self.real(operator, &[a, b], place)),
            (Subtract, None, Some(b)) => Some(self.real(Negate, &[b], place)),
            (Add | Subtract, ..) => a.or(b),
            _ => None,
        };
        let line = parts.and_then(|parts| match (op, &parts[..]) {
            _ if parts.iter().all(|(slope, _)| slope.is_none()) => Some((None, Some(node))),
            (Op::Apply(Float), &[only]) => Some(only),
            (Op::Apply(Negate), &[(slope, intercept)]) => {
                Some((combine(Subtract, None, slope), combine(Subtract, None, intercept)))
            }
            (Op::Apply(operator @ (Add | Subtract)), &[a, b]) => {
                Some((combine(operator, a.0, b.0), combine(operator, a.1, b.1)))
            }
            (Op::Apply(operator @ (Multiply | Divide)), &[line, (None, by)])
            | (Op::Apply(operator @ Multiply), &[(None, by), line]) => {
                Some((combine(operator, line.0, by), combine(operator, line.1, by)))
            }
            _ => None,
        });
        known.insert(node, line);
        line
    }
}
