//! Named functions: a body is checked at each use, in the scope of its definition.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definition::{Checked, Definition};
use super::unify::{Class, Ty, UNOWNED};
use super::{Binding, Checker, Role, Typed};
use crate::base::{Error, Name, Result, Span};
use crate::fun::syntax::{Function, Located};
use crate::fun::typed::{Instance, Kind, Slot};

impl Checker {
    pub(super) fn define(&mut self, name: &Located<Name>, function: &Arc<Function>) -> Result<usize> {
        self.refuse_constructor(name)?;
        self.definitions.push(Definition {
            name: name.node.clone(),
            function: function.clone(),
            view: Some(self.scope.view()),
            is_used: false,
            instances: FxHashMap::default(),
        });
        self.scope.bind(name.node.clone(), Binding::Function(self.definitions.len() - 1));
        Ok(self.definitions.len() - 1)
    }

    pub(super) fn refuse_constructor(&self, name: &Located<Name>) -> Result<()> {
        match self.scope.lookup(&name.node) {
            Some(Binding::Case(_)) => {
                Err(Error::typing(name.span, format!("`{}` is a constructor", name.node))
                    .help("choose another name, or put the pattern in parentheses"))
            }
            _ => Ok(()),
        }
    }

    /// A function that is never called is checked once, with nothing known of its arguments.
    pub(super) fn check_if_unused(&mut self, definition: usize) -> Result<()> {
        let Definition { is_used, function, .. } = &self.definitions[definition];
        if !is_used {
            let unknowns = (0..function.parameters.len()).map(|_| self.unifier.fresh(Class::Any)).collect();
            let was_in_unused = std::mem::replace(&mut self.is_in_unused, true);
            self.instantiate(definition, unknowns)?;
            self.is_in_unused = was_in_unused;
        }
        Ok(())
    }

    pub(super) fn call_function(
        &mut self,
        definition: usize,
        arguments: Vec<Typed>,
        span: Span,
    ) -> Result<Typed> {
        self.check_arguments(definition, &arguments)?;
        let signature = self.unifier.signature(arguments.iter().map(|argument| &argument.ty))?;
        let known =
            signature.as_ref().and_then(|key| self.definitions[definition].instances.get(key)).cloned();
        let instance = match known {
            Some(instance) => instance,
            None => {
                let instance = self.instantiate(definition, arguments.iter().map(|a| a.ty.clone()).collect());
                let instance = instance.map_err(|error| self.blame_call(error, definition, span))?;
                // What the prelude makes of a literal depends on what is later done with its result.
                let is_prelude = self.definitions[definition].view.is_none();
                if let Some(key) = signature
                    && self.unifier.is_known(instance.parameters.iter().chain([&instance.result]))?
                    && (!is_prelude
                        || self.unifier.signature(instance.parameters.iter())?.as_ref() == Some(&key))
                {
                    self.definitions[definition].instances.insert(key, instance.clone());
                }
                instance
            }
        };
        for (argument, parameter) in arguments.iter().zip(&instance.parameters) {
            self.require(argument, parameter, || "the parameter has type".to_owned())?;
        }
        Ok(Typed::new(
            Kind::Call(instance.id, arguments.into_iter().map(|a| a.expr).collect()),
            span,
            instance.result,
        ))
    }

    /// A fault within the prelude is that of the program's call.
    fn blame_call(&self, mut error: Error, definition: usize, span: Span) -> Error {
        if error.note.span.is_some_and(Span::is_prelude) && !span.is_prelude() {
            let message = error.note.message.replace("this has type", "it gets");
            error.note.message = format!("in `{}`, {message}", self.definitions[definition].name);
        }
        error.at_call(span)
    }

    /// An argument that does not fit its parameter's annotation or shape is the caller's mistake.
    pub(super) fn check_arguments(&mut self, definition: usize, arguments: &[Typed]) -> Result<()> {
        let Definition { name, function, .. } = &self.definitions[definition];
        let (name, function) = (name.clone(), function.clone());
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            if let Some(wanted) = self.stated_type(parameter)? {
                self.require(argument, &wanted, || format!("`{name}` needs"))?;
            }
        }
        Ok(())
    }

    fn instantiate(&mut self, definition: usize, parameters: Vec<Ty>) -> Result<Checked> {
        let Definition { name, function, view, is_used, .. } = &mut self.definitions[definition];
        let (function, was_repeating) = (function.clone(), self.is_repeating);
        self.is_repeating |= std::mem::replace(is_used, true);
        self.open_functions.push(name.clone());
        let hidden = self.scope.enter(&view.clone().unwrap_or_default());
        let span = function.body.span;
        let (instance, result) =
            self.with_parameters(&parameters, span, |checker| checker.lambda(&function, &parameters))?;
        self.scope.leave(hidden);
        self.open_functions.pop();
        self.is_repeating = was_repeating;
        self.settle(&result, span)?;
        let id = self.reserve_instance();
        self.instances[id.0 as usize] = Some(instance);
        Ok(Checked { id, parameters, result })
    }

    /// Makes ints of the literals that are still open. The prelude leaves that to the program.
    pub(super) fn settle(&mut self, ty: &Ty, span: Span) -> Result<()> {
        if span.is_prelude() {
            Ok(())
        } else {
            self.unifier.settle(ty, UNOWNED).map_err(|error| error.at(span))
        }
    }

    /// Lets `body` decide whether the int literals among the arguments are reals.
    pub(super) fn with_parameters<T>(
        &mut self,
        types: &[Ty],
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (mark, types) = (self.open_scope(), if span.is_prelude() { &[] } else { types });
        // An argument that nothing is known of may yet turn out to be a real.
        let given: Vec<_> = types.iter().filter(|ty| !self.unifier.could_be_anything(ty)).collect();
        self.owner += 1;
        types.iter().try_for_each(|ty| self.unifier.adopt(ty, self.owner))?;
        let checked = body(self)?;
        self.close_scope(mark)?;
        given.into_iter().try_for_each(|ty| self.unifier.settle(ty, self.owner))?;
        self.owner -= 1;
        Ok(checked)
    }

    /// Binds the parameters and checks the body.
    pub(super) fn lambda(&mut self, function: &Function, types: &[Ty]) -> Result<(Instance, Ty)> {
        let first_slot = Slot(self.variables.len() as u32);
        let patterns = function.parameters.iter().zip(types);
        let parameters = patterns
            .map(|(pattern, ty)| self.bind_irrefutable(pattern, ty, Role::Parameter))
            .collect::<Result<_>>()?;
        let body = match &function.result {
            Some(annotation) => self.annotated(&function.body, annotation)?,
            None => self.expression(&function.body)?,
        };
        Ok((Instance { parameters, body: body.expr, first_slot }, body.ty))
    }
}
