//! Sorting. Known keys are sorted now, and random ones by a network that swaps neighbours, which is stable.

use super::Elaborator;
use super::value::{Array, Flow, Known, Mask};
use crate::base::Operator::{Max, Min};
use crate::base::{BaseType, Result, Side, Span};

impl Elaborator<'_> {
    fn key(&mut self, element: &Known, by_first: bool, span: Span) -> Result<Known> {
        if by_first { self.project(element, Side::First, span) } else { Ok(element.clone()) }
    }

    /// An element that a run lacks is sorted like any other, and takes its flag along.
    pub(super) fn sort(&mut self, array: &Array, by_first: bool, is_descending: bool, span: Span) -> Flow {
        let count = array.elements.len();
        self.grow(3 * count)?;
        let keys = array
            .elements
            .iter()
            .map(|element| self.key(element, by_first, span))
            .collect::<Result<Vec<_>>>()?;
        let mut items: Vec<_> = array
            .elements
            .iter()
            .zip(0..)
            .map(|(element, position)| (element.clone(), array.flag(position)))
            .collect();
        if let Some(keys) = keys.iter().map(Known::to_constant).collect::<Option<Vec<_>>>() {
            let mut keyed: Vec<_> = keys.into_iter().zip(items).collect();
            keyed.sort_by(|(a, _), (b, _)| if is_descending { b.cmp(a) } else { a.cmp(b) });
            items = keyed.into_iter().map(|(_, item)| item).collect();
        } else {
            let base = array.elements[0].as_operand().and_then(|operand| self.base_type(operand));
            let are_plain_numbers = array.mask.is_none() && base.is_some_and(|base| base != BaseType::Bool);
            for later in (1..count).flat_map(|last| (1..=last).rev()) {
                self.step(4)?;
                let (lower, upper) = if is_descending { (later, later - 1) } else { (later - 1, later) };
                if are_plain_numbers {
                    let (a, b) = (items[lower].0.operand(), items[upper].0.operand());
                    items[lower].0 = self.simplified(Min, a.clone(), b.clone(), span)?.into();
                    items[upper].0 = self.simplified(Max, a, b, span)?.into();
                    continue;
                }
                let (low, high) =
                    (self.key(&items[lower].0, by_first, span)?, self.key(&items[upper].0, by_first, span)?);
                let must_swap = self.less(&high, &low, span)?;
                let [a, b] = [lower, upper]
                    .map(|position| Known::pair(items[position].0.clone(), items[position].1.clone().into()));
                let in_order = |a: &Known, b: &Known| Ok(Known::pair(a.clone(), b.clone()));
                let sorted = self.branch(must_swap, |_| in_order(&b, &a), |_| in_order(&a, &b), span)?;
                for (position, side) in [(lower, Side::First), (upper, Side::Second)] {
                    let item = self.project(&sorted, side, span)?;
                    items[position] = (
                        self.project(&item, Side::First, span)?,
                        self.project(&item, Side::Second, span)?.operand(),
                    );
                }
            }
        }
        let (elements, flags) = items.into_iter().unzip();
        Ok(self.new_array(elements, Some(Mask { flags, length: None })))
    }
}
