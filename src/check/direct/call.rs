//! Calls, with too few or too many arguments as well, and the operators on functions.

use std::rc::Rc;

use super::interpreter::Interpreter;
use super::library;
use super::object::{Code, Family, Module, Object, Scope};
use super::stop::{Flow, ill_typed};
use crate::fun::syntax::{Connective, Expr, ExprKind, Infix};

/// `sample D (…)` is `sample (D(…))`, and likewise for the others that take a distribution.
fn law_position(code: &Code) -> Option<usize> {
    match code {
        Code::Library(Module::Top, "sample" | "random" | "pdf" | "cdf") => Some(0),
        Code::Library(Module::Top, "observe") => Some(1),
        _ => None,
    }
}

impl<'a> Interpreter<'a> {
    /// Evaluates a function, the arguments written after it and then any `others`, and makes one call of them all.
    pub(super) fn call(
        &mut self,
        call: &'a Expr,
        scope: &Scope<'a>,
        others: impl FnOnce(&mut Self) -> Flow<Vec<Object<'a>>>,
    ) -> Flow<Object<'a>> {
        let (head, written) = match &call.node {
            ExprKind::Call(head, written) => (&**head, &written[..]),
            _ => (call, &[][..]),
        };
        let function = match &head.node {
            ExprKind::Name(name) => self.called(name, scope)?,
            _ => self.evaluate(head, scope)?,
        };
        let mut arguments = self.all(written, scope)?;
        arguments.extend(others(self)?);
        if let Object::Function(partial) = &function
            && let Some(at) =
                law_position(&partial.0).filter(|at| partial.1.is_empty() && at + 1 < written.len())
            && let ExprKind::Name(name) = &written[at].node
            && (matches!(arguments[at], Object::Function(_))
                || (Family::named(name).is_some() && !matches!(arguments[at], Object::Law(..))))
        {
            let (family, parameters) = (self.called(name, scope)?, arguments.remove(at + 1));
            arguments[at] = self.apply(&family, [parameters])?;
        }
        self.apply(&function, arguments)
    }

    pub(super) fn connect(
        &mut self,
        connective: Connective,
        left: &'a Expr,
        right: &'a Expr,
        scope: &Scope<'a>,
    ) -> Flow<Object<'a>> {
        if connective == Connective::PipeBack {
            return self.call(left, scope, |run| Ok(vec![run.evaluate(right, scope)?]));
        }
        let first = self.evaluate(left, scope)?;
        match connective {
            Connective::Pipe => self.call(right, scope, |_| Ok(vec![first])),
            Connective::PipePair => self.call(right, scope, |_| first.components(2)),
            _ => {
                let second = self.evaluate(right, scope)?;
                self.apply(&Object::function(Code::Infix(Infix::Connective(connective))), [first, second])
            }
        }
    }

    pub(super) fn apply(
        &mut self,
        function: &Object<'a>,
        given: impl IntoIterator<Item = Object<'a>>,
    ) -> Flow<Object<'a>> {
        let Object::Function(partial) = function else { return Err(ill_typed("a function")) };
        self.apply_code(&partial.0, partial.1.iter().cloned().chain(given).collect())
    }

    pub(super) fn library<const N: usize>(
        &mut self,
        module: Module,
        name: &'a str,
        arguments: [Object<'a>; N],
    ) -> Flow<Object<'a>> {
        self.apply_code(&Code::Library(module, name), arguments.into())
    }

    fn apply_code(&mut self, code: &Code<'a>, mut arguments: Vec<Object<'a>>) -> Flow<Object<'a>> {
        self.budget.spend(1)?;
        let native = match code {
            Code::Library(Module::Top, "observe") if arguments.len() > 1 => Some(library::observe_outcome()),
            Code::Library(module, name) => library::find(*module, name),
            Code::Infix(infix) => Some(library::infix(*infix)),
            _ => None,
        };
        let arity = match code {
            Code::Closure(function, _) => function.parameters.len(),
            _ => native.as_ref().map_or(1, |native| native.arity),
        };
        if arguments.len() < arity {
            return Ok(Object::Function(Rc::new((code.clone(), arguments))));
        }
        let later = arguments.split_off(arity);
        let result = match code {
            Code::Closure(function, scope) => {
                let mut bindings = function.parameters.iter().zip(&arguments);
                let inner = bindings.try_fold(scope.clone(), |inner, (pattern, argument)| {
                    self.bind(pattern, argument, inner)
                })?;
                self.evaluate(&function.body, &inner)?
            }
            Code::Constructor(case) => Object::Case(case.clone(), arguments.pop().map(Rc::new)),
            Code::Family(family) => Object::Law(*family, arguments.remove(0).into()),
            Code::Library(..) | Code::Infix(_) => {
                native.ok_or_else(|| ill_typed("a function of the library"))?.call(self, &arguments)?
            }
        };
        if later.is_empty() { Ok(result) } else { self.apply(&result, later) }
    }
}
