//! Matching objects against patterns.

use super::interpreter::Interpreter;
use super::object::{Entry, Object, Scope};
use super::order::are_equal;
use super::stop::{Flow, Stop, ill_typed};
use crate::fun::syntax::{Arm, Expr, Pattern, PatternKind};

/// Types cannot tell whether rules cover all strings or all arrays.
fn may_go_unmatched(object: &Object) -> bool {
    match object {
        Object::String(_) | Object::Array(_) => true,
        Object::Pair(pair) => may_go_unmatched(&pair.0) || may_go_unmatched(&pair.1),
        Object::Record(fields) => fields.iter().any(|(_, value)| may_go_unmatched(value)),
        Object::Option(Some(payload)) | Object::Case(_, Some(payload)) => may_go_unmatched(payload),
        _ => false,
    }
}

fn unmatched(object: &Object) -> Stop {
    if may_go_unmatched(object) { Stop::Invalid } else { ill_typed("a pattern that matches") }
}

fn constructor_of<'o, 'a>(object: &'o Object<'a>) -> Flow<(&'o str, Option<&'o Object<'a>>)> {
    match object {
        Object::Case(case, payload) => Ok((case.name(), payload.as_deref())),
        Object::Option(None) => Ok(("None", None)),
        Object::Option(Some(payload)) => Ok(("Some", Some(payload))),
        _ => Err(ill_typed("a constructor")),
    }
}

impl<'a> Interpreter<'a> {
    /// The body of the rule that applies, and the scope to evaluate it in.
    pub(super) fn first_match(
        &mut self,
        subject: &Object<'a>,
        arms: &'a [Arm],
        scope: &Scope<'a>,
    ) -> Flow<(&'a Expr, Scope<'a>)> {
        for Arm { pattern, guard, body } in arms {
            if let Some(inner) = self.matches(pattern, subject, scope.clone())?
                && guard.as_ref().map_or(Ok(true), |guard| self.evaluate(guard, &inner)?.holds())?
            {
                return Ok((body, inner));
            }
        }
        Err(unmatched(subject))
    }

    pub(super) fn bind(
        &self,
        pattern: &'a Pattern,
        object: &Object<'a>,
        scope: Scope<'a>,
    ) -> Flow<Scope<'a>> {
        self.matches(pattern, object, scope)?.ok_or_else(|| unmatched(object))
    }

    fn all_match(
        &self,
        parts: impl IntoIterator<Item = (&'a Pattern, Object<'a>)>,
        mut scope: Scope<'a>,
    ) -> Flow<Option<Scope<'a>>> {
        for (pattern, part) in parts {
            let Some(inner) = self.matches(pattern, &part, scope)? else { return Ok(None) };
            scope = inner;
        }
        Ok(Some(scope))
    }

    fn matches(
        &self,
        pattern: &'a Pattern,
        object: &Object<'a>,
        scope: Scope<'a>,
    ) -> Flow<Option<Scope<'a>>> {
        let variable = || Entry::Variable(object.clone().into());
        Ok(match &pattern.node {
            PatternKind::Wildcard | PatternKind::Unit => Some(scope),
            PatternKind::Literal(constant) => {
                are_equal(&Object::Scalar(constant.clone()), object)?.then_some(scope)
            }
            PatternKind::String(text) => are_equal(&Object::String(text.clone()), object)?.then_some(scope),
            PatternKind::Name(name) => {
                let is_constructor = match object {
                    Object::Option(_) => &**name == "None",
                    Object::Case(..) => matches!(self.lookup(name, &scope)?, Some(Entry::Constructor(_))),
                    _ => false,
                };
                if is_constructor {
                    (constructor_of(object)?.0 == &**name).then_some(scope)
                } else {
                    Some(scope.with(name, variable()))
                }
            }
            PatternKind::Case(parts) => match constructor_of(object)? {
                (name, _) if name != &*parts.name => None,
                (_, payload) => self.all_match(parts.payload.as_ref().zip(payload.cloned()), scope)?,
            },
            PatternKind::Tuple(parts) => {
                self.all_match(parts.iter().zip(object.components(parts.len())?), scope)?
            }
            PatternKind::Array(parts) if parts.len() != object.length()? => None,
            PatternKind::Array(parts) => self.all_match(parts.iter().zip(object.items()?), scope)?,
            PatternKind::Cons(parts) => {
                let mut items = object.items()?;
                match items.next() {
                    Some(first) => {
                        self.all_match([(&parts.0, first), (&parts.1, Object::array(items))], scope)?
                    }
                    None => None,
                }
            }
            PatternKind::Record(fields) => {
                let parts = fields.iter().map(|(name, part)| Ok((part, object.field(&name.node)?.clone())));
                self.all_match(parts.collect::<Flow<Vec<_>>>()?, scope)?
            }
            PatternKind::Or(alternatives) => alternatives
                .iter()
                .find_map(|one| self.matches(one, object, scope.clone()).transpose())
                .transpose()?,
            PatternKind::As(parts) => {
                self.matches(&parts.0, object, scope)?.map(|inner| inner.with(&parts.1.node, variable()))
            }
            PatternKind::Annotated(parts) => self.matches(&parts.0, object, scope)?,
        })
    }
}
