//! Functions as macros: a body is checked at each use, in the scope of its definition.

use rustc_hash::FxHashMap;

use super::definition::{Definition, Instance};
use super::unify::{Class, Ty, UNOWNED};
use super::{Binding, Checker, Typed};
use crate::base::{Error, Name, Result, Span};
use crate::fun::syntax::{self, Located};
use crate::fun::typed::{self, InstanceId, Kind};

impl<'a> Checker<'a> {
    pub(super) fn define(
        &mut self,
        name: &'a Located<Name>,
        function: &'a syntax::Function,
    ) -> Result<usize> {
        self.refuse_constructor(name)?;
        let (index, height) = (self.definitions.len(), self.scope.height());
        self.definitions.push(Definition {
            name,
            function,
            height,
            is_used: false,
            instances: FxHashMap::default(),
        });
        self.scope.bind(name.node.clone(), Binding::Function(index));
        Ok(index)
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

    pub(super) fn arity(&self, definition: usize) -> usize {
        self.definitions[definition].function.parameters.len()
    }

    /// A function that is never called is checked once, with nothing known of its arguments.
    pub(super) fn check_if_unused(&mut self, definition: usize) -> Result<()> {
        if !self.definitions[definition].is_used {
            let unknowns: Vec<_> =
                (0..self.arity(definition)).map(|_| self.unifier.fresh(Class::Any)).collect();
            self.instantiate(definition, unknowns)?;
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
                let instance =
                    self.instantiate(definition, arguments.iter().map(|a| a.ty.clone()).collect())?;
                if let Some(key) = signature
                    && self.unifier.is_known(instance.parameters.iter().chain([&instance.result]))?
                {
                    self.definitions[definition].instances.insert(key, instance.clone());
                }
                instance
            }
        };
        for (argument, parameter) in arguments.iter().zip(&instance.parameters) {
            self.require(argument, parameter, "the parameter has type")?;
        }
        Ok(Typed::new(
            Kind::Call(instance.id, arguments.into_iter().map(|a| a.expr).collect()),
            span,
            instance.result,
        ))
    }

    /// An argument that does not fit its parameter's annotation or shape is the caller's mistake.
    fn check_arguments(&mut self, definition: usize, arguments: &[Typed]) -> Result<()> {
        let Definition { name, function, .. } = self.definitions[definition];
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            if let Some(wanted) = self.stated_type(parameter)? {
                self.require(argument, &wanted, &format!("`{}` needs", name.node))?;
            }
        }
        Ok(())
    }

    fn instantiate(&mut self, definition: usize, parameters: Vec<Ty>) -> Result<Instance> {
        let Definition { name, function, height, is_used, .. } = self.definitions[definition];
        self.definitions[definition].is_used = true;
        let was_repeating = self.is_repeating;
        self.is_repeating |= is_used;
        self.open_functions.push(name.node.clone());
        self.scope.hide_from(height);
        let (checked, result) =
            self.with_parameters(&parameters, |checker| checker.lambda(function, &parameters))?;
        self.scope.unhide();
        self.open_functions.pop();
        self.is_repeating = was_repeating;
        self.unifier.settle(&result, UNOWNED)?;
        self.instances.push(checked);
        Ok(Instance { id: InstanceId(self.instances.len() as u32 - 1), parameters, result })
    }

    /// Lets `body` decide whether the int literals among the arguments are reals.
    pub(super) fn with_parameters<T>(
        &mut self,
        types: &[Ty],
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let height = self.scope.height();
        self.owner += 1;
        types.iter().try_for_each(|ty| self.unifier.adopt(ty, self.owner))?;
        let checked = body(self)?;
        types.iter().try_for_each(|ty| self.unifier.settle(ty, self.owner))?;
        self.owner -= 1;
        self.scope.truncate(height);
        Ok(checked)
    }

    /// Binds the parameters and checks the body.
    pub(super) fn lambda(
        &mut self,
        function: &'a syntax::Function,
        types: &[Ty],
    ) -> Result<(typed::Function, Ty)> {
        let patterns = function.parameters.iter().zip(types);
        let parameters =
            patterns.map(|(pattern, ty)| self.bind_irrefutable(pattern, ty)).collect::<Result<_>>()?;
        let body = match &function.result {
            Some(annotation) => self.annotated(&function.body, annotation)?,
            None => self.expression(&function.body)?,
        };
        Ok((typed::Function { parameters, body: body.expr }, body.ty))
    }
}
