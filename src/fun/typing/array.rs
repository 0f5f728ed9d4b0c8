//! Typing rules for arrays and loops.

use std::sync::Arc;

use super::expression::Rule;
use super::unify::{Class, Keys, Ty};
use super::{Binding, Checker, Role, Typed};
use crate::base::{BaseType, Error, Result, Span, SumType, WarningKind};
use crate::fun::syntax::{Expr, ExprKind, Loop, Range};
use crate::fun::typed::{self, ArrayForm, Kind, Pattern};

pub(super) fn typed(form: ArrayForm, span: Span, ty: Ty) -> Typed {
    Typed::new(Kind::Array(Box::new(form)), span, ty)
}

impl Checker {
    /// The element type and the keys of what must be an array.
    pub(super) fn elements_of(&mut self, array: &Typed, who: &str) -> Result<(Ty, Keys)> {
        if let Ty::Array(element, keys) = self.unifier.head(&array.ty) {
            return Ok(((*element).clone(), keys));
        }
        let element = self.unifier.fresh(Class::Any);
        if self.unifier.unify(&array.ty, &Ty::array(element.clone(), Keys::Unknown))? {
            return Ok((element, Keys::Unknown));
        }
        let help = "an array is written `[| a; b |]`, and a tuple's parts are `.1` and `.2`";
        Err(self.wrong_type(array, &format!("{who} needs an array"), help))
    }

    pub(super) fn array(&mut self, elements: &[Expr], span: Span) -> Result<Typed> {
        // A tuple that starts where its first part does has no brackets of its own.
        if let [Expr { node: ExprKind::Tuple(parts), span: whole }] = elements
            && whole.start == parts[0].span.start
            && !span.is_prelude()
        {
            let help = "separate elements with `;`, or put the tuple in parentheses if it is meant";
            self.warn(WarningKind::OneTuple, span, "this array has one element, a tuple", help);
        }
        let ty = self.unifier.fresh(Class::Any);
        let checked =
            elements.iter().map(|element| self.expect(element, &ty, "the elements before this have type"));
        Ok(typed(ArrayForm::Elements(checked.collect::<Result<_>>()?), span, Ty::array(ty, Keys::Positions)))
    }

    /// A range is of ints unless a real stands in it.
    pub(super) fn range(&mut self, range: &Range, span: Span) -> Result<Typed> {
        let first = self.expression(&range.first)?;
        let step = range.step.as_ref().map(|step| self.expression(step)).transpose()?;
        let last = self.expression(&range.last)?;
        let parts = || [&first, &last].into_iter().chain(&step);
        let has_real = parts().any(|part| matches!(self.unifier.head(&part.ty), Ty::Base(BaseType::Real)));
        let ty = if has_real { Ty::REAL } else { Ty::INT };
        parts().try_for_each(|part| {
            self.require(part, &ty, || "the parts of this range have type".to_owned())
        })?;
        Ok(typed(
            ArrayForm::Range(first.expr, step.map(|step| step.expr), last.expr),
            span,
            Ty::array(ty, Keys::Positions),
        ))
    }

    pub(super) fn index(&mut self, array: &Expr, index: &Expr, span: Span) -> Result<Typed> {
        let mut array = self.expression(array)?;
        // To the prelude, a map is its pairs.
        if matches!(self.unifier.head(&array.ty), Ty::Array(_, Keys::Entries)) && !span.is_prelude() {
            let (function, key) = (self.library("Core", "lookUp"), self.expression(index)?);
            return self.saturated(function, vec![array, key], span);
        }
        for index in self.indices(&array.ty, index) {
            let index = self.expression(index)?;
            let element = self.element_at(&array, &index)?;
            array = typed(ArrayForm::Index(array.expr, index.expr), span, element);
        }
        Ok(array)
    }

    /// `grid[i, j]` is `grid[i][j]`.
    pub(super) fn indices<'e>(&self, array: &Ty, index: &'e Expr) -> &'e [Expr] {
        match (&index.node, self.unifier.head(array)) {
            (ExprKind::Tuple(parts), Ty::Array(_, Keys::Grid | Keys::Unknown) | Ty::Unknown(_))
                if parts.len() == 2 =>
            {
                parts
            }
            _ => std::slice::from_ref(index),
        }
    }

    /// The type of an array's element, if this can index it.
    pub(super) fn element_at(&mut self, array: &Typed, index: &Typed) -> Result<Ty> {
        if matches!(self.unifier.head(&array.ty), Ty::Function(_)) {
            return Err(Error::typing(array.expr.span, "a function has no elements")
                .help("put a space between it and its list"));
        }
        let (element, keys) = self.elements_of(array, "an index")?;
        match (self.unifier.head(&index.ty), keys) {
            (_, Keys::Entries) if !array.expr.span.is_prelude() => {
                return Err(Error::typing(array.expr.span, "a `Map` does not change")
                    .help("make a new one with `Map.add`"));
            }
            (Ty::Sum(sum), Keys::Enumeration(over)) if Arc::ptr_eq(&sum, &over) => {}
            (Ty::Sum(sum), Keys::Unknown) if sum.is_enumeration() && self.sums.contains_key(&sum.name) => {}
            (Ty::Sum(sum), _) if self.sums.contains_key(&sum.name) => {
                let help = format!("a `{0}` indexes an array built as `[| for x in {0} -> … |]`", sum.name);
                return Err(self.wrong_type(index, "this array is not indexed by that type", &help));
            }
            (Ty::Pair(_), _) => {
                return Err(self.wrong_type(index, "an index is one int", "write `grid[i][j]`"));
            }
            (_, Keys::Enumeration(_) | Keys::Unknown) if self.unifier.could_be_anything(&index.ty) => {}
            _ => self.require(index, &Ty::INT, || "an index has type".to_owned())?,
        }
        Ok(element)
    }

    pub(super) fn slice(&mut self, array: &Expr, ends: [Option<&Expr>; 2], span: Span) -> Result<Typed> {
        let mut arguments = vec![self.expression(array)?];
        if matches!(self.unifier.head(&arguments[0].ty), Ty::Function(_)) {
            return Err(Error::typing(array.span, "a function has no elements")
                .help("put a space between it and its list"));
        }
        self.elements_of(&arguments[0], "a slice")?;
        for end in ends.into_iter().flatten() {
            arguments.push(Typed {
                expr: self.expect(end, &Ty::INT, "the ends of a slice have type")?,
                ty: Ty::INT,
            });
        }
        let name = match ends {
            [None, _] => "sliceTo",
            [_, None] => "sliceFrom",
            _ => "slice",
        };
        let function = self.library("Core", name);
        self.saturated(function, arguments, span)
    }

    /// The pattern, the source and the body of a loop, and the keys of the source.
    fn loop_parts(&mut self, each: &Loop, rule: Rule) -> Result<(Pattern, typed::Expr, Typed, Keys)> {
        let source = match self.enumeration_named(&each.source)? {
            Some(sum) => {
                let ty = Ty::array(Ty::Sum(sum.clone()), Keys::Enumeration(sum.clone()));
                typed(ArrayForm::Cases(sum), each.source.span, ty)
            }
            None => self.expression(&each.source)?,
        };
        let (element, keys) = self.elements_of(&source, "`for`")?;
        let (pattern, body) =
            self.with_parameters(std::slice::from_ref(&element), each.body.span, |checker| {
                Ok((
                    checker.bind_irrefutable(&each.pattern, &element, Role::Parameter)?,
                    rule(checker, &each.body)?,
                ))
            })?;
        Ok((pattern, source.expr, body, keys))
    }

    pub(super) fn for_loop(&mut self, each: &Loop, span: Span) -> Result<Typed> {
        let effect = |checker: &mut Self, body: &Expr| {
            checker.refuse_equation(body)?;
            let effect = checker.expression(body)?;
            checker.refuse_unfinished_call(&effect).map(|()| effect)
        };
        let (pattern, source, body, _) = self.loop_parts(each, &effect)?;
        Ok(typed(ArrayForm::For(pattern, source, body.expr), span, Ty::Unit))
    }

    /// The array of what `rule` makes of the loop's body, for each element.
    pub(super) fn mapping(&mut self, each: &Loop, rule: Rule, span: Span) -> Result<Typed> {
        let (pattern, source, body, keys) = self.loop_parts(each, rule)?;
        Ok(typed(ArrayForm::Map(pattern, source, body.expr), span, Ty::array(body.ty, keys.of_image())))
    }

    fn enumeration_named(&self, source: &Expr) -> Result<Option<Arc<SumType>>> {
        let ExprKind::Name(name) = &source.node else { return Ok(None) };
        match self.sums.get(name) {
            _ if matches!(self.scope.lookup(name), Some(Binding::Variable(..))) => Ok(None),
            Some(sum) if !sum.is_enumeration() => Err(Error::typing(
                source.span,
                format!("`{name}` has a constructor with a payload, so `for` cannot list it"),
            )
            .help("list the values in an array")),
            sum => Ok(sum.cloned()),
        }
    }
}
