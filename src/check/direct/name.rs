//! What a name or a member stands for.

use super::interpreter::Interpreter;
use super::library;
use super::object::{Code, Entry, Family, Module, Object, Scope};
use super::stop::{Flow, ill_typed, unsupported};
use crate::fun::syntax::{Expr, ExprKind, TypeDefinition};

fn module_named(name: &str) -> Option<Module> {
    Some(match name {
        "Array" | "List" => Module::Array,
        "Seq" => Module::Seq,
        "Set" => Module::Set,
        "Option" => Module::Option,
        "Math" => Module::Math,
        _ => return None,
    })
}

impl<'a> Interpreter<'a> {
    pub(super) fn is_variable(&self, name: &str, scope: &Scope<'a>) -> Flow<bool> {
        Ok(matches!(self.lookup(name, scope)?, Some(Entry::Variable(_))))
    }

    fn defined(&self, name: &str, scope: &Scope<'a>) -> Flow<Option<Object<'a>>> {
        Ok(self.lookup(name, scope)?.map(|entry| match entry {
            Entry::Variable(cell) => cell.borrow().clone(),
            Entry::Constructor(case) => Object::constructor(case.clone()),
        }))
    }

    /// A name that is not called may be a constructor that the data has brought.
    pub(super) fn named(&mut self, name: &'a str, scope: &Scope<'a>) -> Flow<Object<'a>> {
        let from_data = || {
            let is_open = |sum: &str| matches!(self.types.get(sum), Some((_, TypeDefinition::Sum(cases))) if cases.is_empty());
            self.sums.iter().filter(|sum| is_open(&sum.name)).find_map(|sum| sum.case_named(name))
        };
        match self.defined(name, scope)?.or_else(|| from_data().map(Object::constructor)) {
            Some(object) => Ok(object),
            None => self.built_in(name),
        }
    }

    /// A value may share its name with a family, since it cannot be called.
    pub(super) fn called(&mut self, name: &'a str, scope: &Scope<'a>) -> Flow<Object<'a>> {
        match self.defined(name, scope)? {
            Some(function @ Object::Function(_)) => Ok(function),
            _ => self.built_in(name),
        }
    }

    fn built_in(&mut self, name: &'a str) -> Flow<Object<'a>> {
        match Family::named(name) {
            Some(family) => Ok(Object::function(Code::Family(family))),
            None => self.in_library(Module::Top, name, ""),
        }
    }

    fn in_library(&mut self, module: Module, name: &'a str, owner: &str) -> Flow<Object<'a>> {
        match library::find(module, name) {
            Some(constant) if constant.arity == 0 => constant.call(self, &[]),
            Some(_) => Ok(Object::function(Code::Library(module, name))),
            None => {
                let dot = if owner.is_empty() { "" } else { "." };
                Err(unsupported(format!("the direct interpreter lacks `{owner}{dot}{name}`")))
            }
        }
    }

    /// The name of a type or a module before a dot.
    fn qualifier(&self, owner: &'a Expr, scope: &Scope<'a>) -> Flow<Option<&'a str>> {
        Ok(match &owner.node {
            ExprKind::Name(name) if !self.is_variable(name, scope)? => Some(name),
            ExprKind::Member(outer, name) if self.qualifier(outer, scope)? == Some("System") => Some(name),
            _ => None,
        })
    }

    pub(super) fn member(&mut self, owner: &'a Expr, name: &'a str, scope: &Scope<'a>) -> Flow<Object<'a>> {
        if let Some(qualifier) = self.qualifier(owner, scope)? {
            if let Some(case) = self.sum_named(qualifier).and_then(|sum| sum.case_named(name)) {
                return Ok(Object::constructor(case));
            }
            if let Some(module) = module_named(qualifier) {
                return self.in_library(module, name, qualifier);
            }
            return Err(unsupported(format!("the direct interpreter lacks `{qualifier}.{name}`")));
        }
        let owner = self.evaluate(owner, scope)?;
        let (module, function) = match (&owner, name) {
            (Object::Record(_), _) => return owner.field(name).cloned(),
            (Object::Array(_), "Length" | "Count") => (Module::Array, "length"),
            (Object::Array(_), "IsEmpty") => (Module::Array, "isEmpty"),
            (Object::Array(_), "Head") => (Module::Array, "head"),
            (Object::Array(_), "Tail") => (Module::Array, "tail"),
            (Object::Option(_), "IsSome") => (Module::Option, "isSome"),
            (Object::Option(_), "IsNone") => (Module::Option, "isNone"),
            (Object::Option(_), "Value") => (Module::Option, "get"),
            (Object::Array(_) | Object::Option(_), _) => {
                return Err(unsupported(format!("the direct interpreter lacks `.{name}`")));
            }
            _ => return Err(ill_typed(&format!("a value with a member `{name}`"))),
        };
        self.library(module, function, [owner])
    }
}
