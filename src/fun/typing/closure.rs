//! Functions as values. Each has one type, and its body waits to be checked until a call shows what that is.

use std::rc::Rc;

use super::definition::{Checked, Code, Waiting};
use super::unify::{Class, Ty};
use super::{Checker, Role, Typed};
use crate::base::{Result, Span, limits};
use crate::fun::typed::{Instance, InstanceId, Kind, Pattern, Slot};

fn address(arrow: &Ty) -> Option<usize> {
    if let Ty::Function(sides) = arrow { Some(Rc::as_ptr(sides) as usize) } else { None }
}

/// A place in the checking, to which [`Checker::close_scope`] returns.
pub(super) struct Mark {
    height: usize,
    waiting: usize,
}

impl Checker {
    pub(super) fn open_scope(&self) -> Mark {
        Mark { height: self.scope.height(), waiting: self.waiting.len() }
    }

    pub(super) fn check_waiting_since(&mut self, mark: &Mark) -> Result<()> {
        // The latest goes first, since it may call the others and so show their types.
        (mark.waiting..self.waiting.len()).rev().try_for_each(|index| self.check_waiting(index))
    }

    /// A function that no call has reached is checked now, before its names go.
    pub(super) fn close_scope(&mut self, mark: Mark) -> Result<()> {
        self.check_waiting_since(&mark)?;
        self.waiting.truncate(mark.waiting);
        self.scope.truncate(mark.height);
        Ok(())
    }

    pub(super) fn reserve_instance(&mut self) -> InstanceId {
        self.instances.push(None);
        InstanceId(self.instances.len() as u32 - 1)
    }

    pub(super) fn closure(&mut self, code: Code, arity: usize, span: Span) -> Typed {
        let parameters: Vec<_> = (0..arity).map(|_| self.unifier.fresh(Class::Any)).collect();
        let (id, result) = (self.reserve_instance(), self.unifier.fresh(Class::Any));
        let last_arrow = Ty::function(parameters[arity - 1].clone(), result.clone());
        let earlier = parameters[..arity - 1].iter().cloned();
        let ty = earlier.rfold(last_arrow.clone(), |rest, parameter| Ty::function(parameter, rest));
        self.waiting_at.extend(address(&last_arrow).map(|address| (address, self.waiting.len())));
        let checked = Checked { id, parameters, result };
        self.waiting.push(Some(Waiting { code, span, view: self.scope.view(), checked, last_arrow }));
        Typed::new(Kind::Closure(id), span, ty)
    }

    /// A function whose body `build` gives at once, from a variable for each of these parameters.
    pub(super) fn instance(
        &mut self,
        types: &[Ty],
        span: Span,
        build: impl FnOnce(&mut Self, Vec<Typed>) -> Result<Typed>,
    ) -> Result<(Instance, Ty)> {
        let first_slot = Slot(self.variables.len() as u32);
        let slots: Vec<_> = types.iter().map(|_| self.slot(None, Role::Parameter)).collect();
        let variable = |(slot, ty): (&Slot, &Ty)| Typed::new(Kind::Variable(*slot), span, ty.clone());
        let body = build(self, slots.iter().zip(types).map(variable).collect())?;
        Ok((
            Instance {
                parameters: slots.into_iter().map(Pattern::Bind).collect(),
                body: body.expr,
                first_slot,
            },
            body.ty,
        ))
    }

    fn check_waiting(&mut self, index: usize) -> Result<()> {
        let Some(Waiting { code, span, view, checked, last_arrow }) = self.waiting[index].take() else {
            return Ok(());
        };
        address(&last_arrow).into_iter().for_each(|address| _ = self.waiting_at.remove(&address));
        self.depth += 2;
        limits::check_nesting(self.depth / 2)?;
        let hidden = self.scope.enter(&view);
        let outcome = self.with_parameters(&checked.parameters, span, |checker| match code {
            Code::Lambda(function) => checker.lambda(&function, &checked.parameters),
            Code::Named(callee) => checker.instance(&checked.parameters, span, |checker, arguments| {
                checker.saturated(callee, arguments, span)
            }),
        });
        self.scope.leave(hidden);
        self.depth -= 2;
        let (mut instance, ty) = outcome.map_err(|error| error.at_call(span))?;
        let body = Typed { expr: instance.body, ty };
        self.require(&body, &checked.result, || "here the function must give".to_owned())?;
        instance.body = body.expr;
        self.instances[checked.id.0 as usize] = Some(instance);
        Ok(())
    }

    /// A call of a value, which may get fewer or more arguments than its function has parameters.
    pub(super) fn invoke(&mut self, function: Typed, arguments: Vec<Typed>, span: Span) -> Result<Typed> {
        if arguments.is_empty() {
            return Ok(function);
        }
        let mut ty = function.ty.clone();
        for argument in &arguments {
            let fresh = Ty::function(self.unifier.fresh(Class::Any), self.unifier.fresh(Class::Any));
            let is_function = self.unifier.unify(&ty, &fresh)?;
            let (arrow @ Ty::Function(_), true, Ty::Function(sides)) =
                (self.unifier.head(&ty), is_function, fresh)
            else {
                let help = "put an argument that is itself a call in parentheses, and check the next line's indentation";
                return Err(self.wrong_type(&function, "this call has too many arguments", help));
            };
            self.require(argument, &sides.0, || "the function takes".to_owned())?;
            if let Some(&index) = address(&arrow).and_then(|address| self.waiting_at.get(&address)) {
                self.check_waiting(index)?;
            }
            ty = sides.1.clone();
        }
        let arguments = arguments.into_iter().map(|argument| argument.expr).collect();
        Ok(Typed::new(Kind::Invoke(Box::new(function.expr), arguments), span, ty))
    }
}
