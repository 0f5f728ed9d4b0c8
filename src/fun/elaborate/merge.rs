//! How to make one value of several, of which a run has one: what they share is kept, and the core chooses the rest.

use std::rc::Rc;

use smallvec::SmallVec;

use super::value::{Array, Choice, Closure, Known, Mask, Origin, constant};
use crate::base::{Case, Error, ErrorKind, Result, Span, limits};
use crate::fun::core::{Atom, Operand, Var};
use crate::fun::typed::InstanceId;

/// A value for each alternative, or `None` where any would do.
pub(super) type Alternatives<'v> = SmallVec<[Option<&'v Known>; 2]>;

/// The merged value, with holes for what the core chooses.
pub(super) enum Plan {
    Same(Known),
    /// The position of its column.
    Chosen(usize, Option<Span>),
    Pair(Box<(Plan, Plan)>),
    Case(Case, Option<Box<Plan>>),
    Array {
        elements: Vec<Plan>,
        flags: Option<Vec<Plan>>,
        length: Option<Box<Plan>>,
        origins: Vec<Origin>,
    },
    Closure(InstanceId, Vec<Plan>),
    Choice(Box<Plan>, Vec<Plan>),
}

pub(super) struct Merger<'m> {
    /// The variables and cells from these on belong to one alternative, and are out of scope after it.
    pub first_variable: Var,
    pub first_cell: usize,
    /// The bool that chooses the first of two alternatives.
    pub condition: Option<Var>,
    /// The version that an alternative's array has once they are merged.
    pub restamp: &'m dyn Fn(usize, Origin) -> Origin,
    /// For each hole, what each alternative has there.
    pub columns: Vec<Vec<Option<Atom>>>,
    pub steps: usize,
}

fn each<'v>(values: &[Option<&'v Known>], part: impl Fn(&'v Known) -> Option<&'v Known>) -> Alternatives<'v> {
    values.iter().map(|value| value.and_then(&part)).collect()
}

fn as_pair(value: &Known) -> Option<&(Known, Known)> {
    if let Known::Pair(pair) = value { Some(pair) } else { None }
}

fn as_array(value: &Known) -> Option<&Array> {
    if let Known::Array(array) = value { Some(array) } else { None }
}

fn options(value: &Known) -> &[Known] {
    if let Known::Choice(choice) = value { &choice.options } else { std::slice::from_ref(value) }
}

impl Merger<'_> {
    /// A hole for the values as they are. `None` if they hold arrays or functions.
    pub fn whole(&mut self, values: &[Option<&Known>]) -> Option<Plan> {
        let atom = |value: &Option<&Known>| {
            value.map_or(Some(None), |value| value.to_atom(&mut self.steps).map(Some))
        };
        let column = values.iter().map(atom).collect::<Option<_>>()?;
        self.columns.push(column);
        Some(Plan::Chosen(
            self.columns.len() - 1,
            values.iter().flatten().find_map(|value| value.truncation()),
        ))
    }

    fn is_in_scope(&self, value: &Known) -> bool {
        match value {
            Known::Unit | Known::Case(_, None) => true,
            Known::Scalar(_) | Known::Truncated(_) => {
                value.variable().is_none_or(|variable| variable < self.first_variable)
            }
            Known::Cell(cell) => *cell < self.first_cell,
            _ => false,
        }
    }

    pub fn plan(&mut self, values: &[Option<&Known>]) -> Result<Plan> {
        self.steps += values.len();
        limits::check_count(
            self.steps,
            limits::EXPANSION_STEPS as usize,
            "this choice",
            "parts",
            "choose between smaller values",
        )?;
        let present = || values.iter().flatten();
        let Some(&first) = present().next() else { return Ok(Plan::Same(Known::Unit)) };
        // What two alternatives share was made before either.
        if present().all(|value| value.is(first)) && (present().count() > 1 || self.is_in_scope(first)) {
            return Ok(Plan::Same(first.clone()));
        }
        let is_explicit = present().all(|value| value.as_operand().is_none());
        match first {
            Known::Pair(_) if is_explicit => {
                let firsts = self.plan(&each(values, |value| as_pair(value).map(|pair| &pair.0)))?;
                Ok(Plan::Pair(Box::new((
                    firsts,
                    self.plan(&each(values, |value| as_pair(value).map(|pair| &pair.1)))?,
                ))))
            }
            Known::Array(_) => self.array(values),
            Known::Case(case, _)
                if is_explicit
                    && (case.sum.contains_array() || present().all(|value| value.key() == first.key())) =>
            {
                self.choice(values)
            }
            Known::Closure(_) | Known::Choice(_) => self.choice(values),
            Known::Cell(_) => Err(Error::new(
                ErrorKind::Unsupported,
                "a sample chooses a function that has a mutable variable of its own",
            )
            .help("define the variable before the choice")),
            _ => Ok(self.whole(values).expect("what a variable can hold is a value of the core")),
        }
    }

    fn operands(&mut self, operands: impl Iterator<Item = Option<Operand>>) -> Result<Plan> {
        let values: SmallVec<[_; 2]> = operands.map(|operand| operand.map(Known::Scalar)).collect();
        match (self.condition, &values[..]) {
            (Some(condition), [Some(Known::Scalar(a)), Some(Known::Scalar(b))])
                if [a, b] == [&constant(true), &constant(false)] =>
            {
                Ok(Plan::Same(Operand::Variable(condition).into()))
            }
            _ => self.plan(&values.iter().map(Option::as_ref).collect::<Alternatives>()),
        }
    }

    /// Position by position. Where the lengths differ, so do the flags.
    fn array(&mut self, values: &[Option<&Known>]) -> Result<Plan> {
        let arrays: Vec<_> = values.iter().map(|value| value.and_then(as_array)).collect();
        let present = || arrays.iter().flatten();
        let longest = present().map(|array| array.elements.len()).max().unwrap_or(0);
        let element = |position| self.plan(&each(values, |value| as_array(value)?.elements.get(position)));
        let elements = (0..longest).map(element).collect::<Result<_>>()?;
        let flag =
            |position| self.operands(arrays.iter().map(|array| array.map(|array| array.flag(position))));
        let is_fixed = present().all(|array| array.mask.is_none() && array.elements.len() == longest);
        let flags = (!is_fixed).then(|| (0..longest).map(flag).collect()).transpose()?;
        let length_of = |array: &Array| array.mask.as_ref()?.length.clone();
        let is_packed = present().all(|array| length_of(array).is_some());
        let length = is_packed
            .then(|| self.operands(arrays.iter().map(|array| array.and_then(length_of))).map(Box::new))
            .transpose()?;
        let mut origins = Vec::new();
        for (alternative, array) in arrays.iter().enumerate() {
            origins.extend(
                array
                    .iter()
                    .flat_map(|array| &array.origins)
                    .map(|origin| (self.restamp)(alternative, *origin)),
            );
        }
        // The oldest version of each stays, so that a stale alternative makes the whole stale.
        origins.sort();
        origins.dedup_by_key(|origin| origin.identity);
        self.steps += origins.len() / 4;
        Ok(Plan::Array { elements, flags, length, origins })
    }

    /// Each constructor or function is merged with its like.
    fn choice(&mut self, values: &[Option<&Known>]) -> Result<Plan> {
        let mut keys: Vec<_> =
            values.iter().flatten().flat_map(|value| options(value)).map(Known::key).collect();
        keys.sort_unstable();
        keys.dedup();
        let mut plans = Vec::with_capacity(keys.len());
        for key in keys {
            let alike = each(values, |value| options(value).iter().find(|option| option.key() == key));
            self.steps += alike.len();
            plans.push(match alike.iter().flatten().next() {
                Some(Known::Case(case, None)) => Plan::Case(case.clone(), None),
                Some(Known::Case(case, Some(_))) => {
                    let payloads = each(&alike, |value| {
                        if let Known::Case(_, payload) = value { payload.as_deref() } else { None }
                    });
                    Plan::Case(case.clone(), Some(Box::new(self.plan(&payloads)?)))
                }
                Some(Known::Closure(closure)) => {
                    let held = |position| {
                        self.plan(&each(&alike, |value| {
                            if let Known::Closure(like) = value { like.held.get(position) } else { None }
                        }))
                    };
                    Plan::Closure(closure.instance, (0..closure.held.len()).map(held).collect::<Result<_>>()?)
                }
                _ => unreachable!("a key is that of a constructor or a function"),
            });
        }
        if plans.len() == 1 {
            return Ok(plans.remove(0));
        }
        let tag = |value: &Known| {
            if let Known::Choice(choice) = value {
                Operand::Variable(choice.tag)
            } else {
                constant(value.key())
            }
        };
        Ok(Plan::Choice(Box::new(self.operands(values.iter().map(|value| value.map(tag)))?), plans))
    }
}

impl Plan {
    /// The value, given that of each column.
    pub fn fill(self, chosen: &[Known]) -> Known {
        let all = |plans: Vec<Plan>| plans.into_iter().map(|plan| plan.fill(chosen)).collect::<Vec<_>>();
        match self {
            Self::Same(value) => value,
            Self::Chosen(column, quotient) => chosen[column].clone().truncated_at(quotient),
            Self::Pair(parts) => Known::pair(parts.0.fill(chosen), parts.1.fill(chosen)),
            Self::Case(case, payload) => {
                Known::Case(case, payload.map(|payload| Rc::new(payload.fill(chosen))))
            }
            Self::Array { elements, flags, length, origins } => {
                let length = length.map(|length| length.fill(chosen).operand());
                let mask = flags
                    .map(|flags| Mask { flags: all(flags).iter().map(Known::operand).collect(), length });
                Known::Array(Rc::new(Array::new(all(elements), mask, origins.into())))
            }
            Self::Closure(instance, held) => Known::Closure(Rc::new(Closure::new(instance, all(held)))),
            Self::Choice(tag, plans) => {
                let tag =
                    tag.fill(chosen).variable().expect("alternatives with different keys have no one tag");
                Known::Choice(Rc::new(Choice { tag, options: all(plans) }))
            }
        }
    }
}
