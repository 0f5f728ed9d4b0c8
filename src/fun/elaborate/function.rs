//! Expands calls. A function that a sample has chosen is called in a branch.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Elaborator;
use super::value::{Closure, Flow, Known};
use crate::base::{Result, Span, limits};
use crate::fun::typed::{Expr, InstanceId, Kind, Slot};

type Arguments = SmallVec<[Known; 3]>;

impl Elaborator<'_> {
    fn at_call_site(&mut self, span: Span, call: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let (outer, site) = (self.call_site, self.place(span));
        self.call_site = site;
        let value = call(self);
        self.call_site = outer;
        value
    }

    fn enter(&mut self, instance: InstanceId, arguments: impl Iterator<Item = Known>) -> Flow {
        let instance = &self.program.instances[instance.0 as usize];
        for (parameter, argument) in instance.parameters.iter().zip(arguments) {
            self.bind(parameter, argument, None, instance.body.span)?;
        }
        self.expression(&instance.body)
    }

    pub(super) fn call(&mut self, instance: InstanceId, arguments: &[Expr], span: Span) -> Flow {
        let arguments: Arguments = self.expressions(arguments)?;
        self.at_call_site(span, |e| e.enter(instance, arguments.into_iter()))
    }

    /// The variables that an expression uses, itself or through the functions that it names.
    pub(super) fn slots_in(&mut self, whole: &Expr) -> Result<Vec<Slot>> {
        self.depth += 1;
        let (mut slots, mut pending) = (Vec::new(), vec![whole]);
        while let Some(expr) = pending.pop() {
            self.step(1)?;
            match &expr.node {
                Kind::Variable(slot) => slots.push(*slot),
                Kind::Assign(assignment) => slots.push(assignment.slot),
                Kind::Call(other, _) | Kind::Closure(other) => slots.extend(self.free_slots(*other)?.iter()),
                _ => {}
            }
            expr.for_each_child(&mut |child| pending.push(child));
        }
        self.depth -= 1;
        Ok(slots)
    }

    /// Those of an instance's body that belong to the code around it.
    fn free_slots(&mut self, id: InstanceId) -> Result<Rc<[Slot]>> {
        if let Some(known) = &self.free_slots[id.0 as usize] {
            return Ok(known.clone());
        }
        let instance = &self.program.instances[id.0 as usize];
        let mut slots = self.slots_in(&instance.body)?;
        slots.retain(|slot| *slot < instance.first_slot);
        slots.sort_unstable();
        slots.dedup();
        Ok(self.free_slots[id.0 as usize].insert(slots.into()).clone())
    }

    fn holding(&mut self, instance: InstanceId, held: Vec<Known>) -> Result<Known> {
        self.grow(1 + held.len())?;
        let closure = Closure::new(instance, held);
        limits::check_nesting(closure.depth).map(|()| Known::Closure(Rc::new(closure)))
    }

    pub(super) fn closure(&mut self, instance: InstanceId) -> Result<Known> {
        let held = self.free_slots(instance)?.iter().map(|slot| self.slots.get(*slot).clone()).collect();
        self.holding(instance, held)
    }

    pub(super) fn invoke(&mut self, function: &Expr, arguments: &[Expr], span: Span) -> Flow {
        let (function, arguments): (_, Arguments) =
            (self.expression(function)?, self.expressions(arguments)?);
        self.at_call_site(span, |e| e.apply_value(&function, &arguments, span))
    }

    fn apply_value(&mut self, function: &Known, arguments: &[Known], span: Span) -> Flow {
        let closure = match function {
            _ if arguments.is_empty() => return Ok(function.clone()),
            Known::Closure(closure) => closure,
            Known::Choice(choice) => {
                return self.among(choice, 0, &mut |e, option| e.apply_value(option, arguments, span), span);
            }
            _ => unreachable!("a call was type-checked"),
        };
        let free = self.free_slots(closure.instance)?;
        let (captured, earlier) = closure.held.split_at(free.len());
        let missing = self.program.instances[closure.instance.0 as usize].parameters.len() - earlier.len();
        let Some((last, others)) = arguments.split_at_checked(missing) else {
            return Ok(self.holding(closure.instance, [&closure.held, arguments].concat())?);
        };
        self.step(free.len() / 4)?;
        let frame = self.slots.enter();
        free.iter().zip(captured).for_each(|(slot, value)| self.slots.set(*slot, value.clone()));
        let result = self.enter(closure.instance, earlier.iter().chain(last).cloned());
        self.slots.leave(frame);
        self.apply_value(&result?, others, span)
    }
}
