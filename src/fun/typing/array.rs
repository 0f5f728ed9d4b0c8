//! Typing rules for arrays and loops.

use std::sync::Arc;

use super::unify::{Class, Keys, Ty};
use super::{Binding, Checker, Typed};
use crate::base::{Error, Integer, Result, Span, SumType};
use crate::fun::syntax::{Expr, ExprKind, Loop};
use crate::fun::typed::{self, ArrayForm, ElementType, Kind};

fn typed(form: ArrayForm, span: Span, ty: Ty) -> Typed {
    Typed::new(Kind::Array(Box::new(form)), span, ty)
}

impl<'a> Checker<'a> {
    /// The element type and the keys of what must be an array.
    fn elements_of(&mut self, array: &Typed, who: &str) -> Result<(Ty, Keys)> {
        if let Ty::Array(element, keys) = self.unifier.head(&array.ty) {
            return Ok(((*element).clone(), keys));
        }
        let element = self.unifier.fresh(Class::Any);
        if self.unifier.unify(&array.ty, &Ty::array(element.clone(), Keys::Unknown))? {
            return Ok((element, Keys::Unknown));
        }
        let help = "an array is written `[| a; b |]`, and a tuple's parts are `.1` and `.2`";
        Err(self.wrong_type(array, &format!("{who} needs an array")).help(help))
    }

    pub(super) fn array(&mut self, elements: &'a [Expr], span: Span) -> Result<Typed> {
        let ty = self.unifier.fresh(Class::Any);
        let checked =
            elements.iter().map(|element| self.expect(element, &ty, "the elements before this have type"));
        Ok(typed(ArrayForm::Elements(checked.collect::<Result<_>>()?), span, Ty::array(ty, Keys::Positions)))
    }

    pub(super) fn range(&mut self, first: &'a Expr, last: &'a Expr, span: Span) -> Result<Typed> {
        let mut end = |expr| self.expect(expr, &Ty::INT, "the ends of a range have type");
        Ok(typed(ArrayForm::Range(end(first)?, end(last)?), span, Ty::array(Ty::INT, Keys::Positions)))
    }

    pub(super) fn index(&mut self, array: &'a Expr, index: &'a Expr, span: Span) -> Result<Typed> {
        let (array, index) = (self.expression(array)?, self.expression(index)?);
        let (element, keys) = self.elements_of(&array, "an index")?;
        match (self.unifier.head(&index.ty), keys) {
            (Ty::Sum(sum), Keys::Enumeration(over)) if Arc::ptr_eq(&sum, &over) => {}
            (Ty::Sum(sum), Keys::Unknown) if sum.is_enumeration() => {}
            (Ty::Sum(sum), _) => {
                let help = format!("a `{0}` indexes an array built as `[| for x in {0} -> … |]`", sum.name);
                return Err(self.wrong_type(&index, "this array is not indexed by that type").help(help));
            }
            (_, Keys::Enumeration(_) | Keys::Unknown) if self.unifier.could_be_anything(&index.ty) => {}
            _ => self.require(&index, &Ty::INT, "an index has type")?,
        }
        self.element_types.push(element.clone());
        let element_type = ElementType(self.element_types.len() as u32 - 1);
        Ok(typed(ArrayForm::Index(array.expr, index.expr, element_type), span, element))
    }

    pub(super) fn length(&mut self, array: &'a Expr, member: &str, span: Span) -> Result<Typed> {
        let array = self.expression(array)?;
        if member != "Length" {
            return Err(Error::typing(span, format!("unknown member `{member}`"))
                .help("an array has `.Length`; take a tuple apart with a pattern, or with `.1` and `.2`"));
        }
        self.elements_of(&array, "`.Length`")?;
        Ok(typed(ArrayForm::Length(array.expr), span, Ty::INT))
    }

    pub(super) fn sum(&mut self, array: Typed, span: Span) -> Result<Typed> {
        let (element, _) = self.elements_of(&array, "`Array.sum`")?;
        if !self.unifier.restrict(&element, Class::Number) {
            return Err(self
                .wrong_type(&array, "`Array.sum` needs ints or reals")
                .help("to count bools, sum `[| for b in bs -> if b then 1 else 0 |]`"));
        }
        let zero = self.numeral(Integer::ZERO, span, element.clone());
        Ok(typed(ArrayForm::Sum(array.expr, zero), span, element))
    }

    pub(super) fn zip(&mut self, left: Typed, right: Typed, span: Span) -> Result<Typed> {
        let (first, second) =
            (self.elements_of(&left, "`Array.zip`")?, self.elements_of(&right, "`Array.zip`")?);
        let keys = if matches!(first.1, Keys::Positions) { second.1 } else { first.1 };
        Ok(typed(ArrayForm::Zip(left.expr, right.expr), span, Ty::array(Ty::pair(first.0, second.0), keys)))
    }

    pub(super) fn map(&mut self, function: &'a Expr, source: &'a Expr, span: Span) -> Result<Typed> {
        let source = self.expression(source)?;
        let (element, keys) = self.elements_of(&source, "`Array.map`")?;
        let types = [element];
        let (function, result) =
            self.with_parameters(&types, |checker| checker.function_argument(function, &types))?;
        Ok(typed(ArrayForm::Map(function, source.expr), span, Ty::array(result, keys)))
    }

    pub(super) fn fold(
        &mut self,
        function: &'a Expr,
        initial: &'a Expr,
        source: &'a Expr,
        keeps_states: bool,
        span: Span,
    ) -> Result<Typed> {
        let (initial, source) = (self.expression(initial)?, self.expression(source)?);
        let types = [initial.ty.clone(), self.elements_of(&source, "a fold")?.0];
        let function = self.with_parameters(&types, |checker| {
            let (typed::Function { parameters, body }, ty) = checker.function_argument(function, &types)?;
            let step = Typed { expr: body, ty };
            checker.require(&step, &initial.ty, "a step must give a state like the first, of type")?;
            Ok(typed::Function { parameters, body: step.expr })
        })?;
        Ok(if keeps_states {
            typed(
                ArrayForm::Scan(function, initial.expr, source.expr),
                span,
                Ty::array(initial.ty, Keys::Positions),
            )
        } else {
            typed(ArrayForm::Fold(function, initial.expr, source.expr), span, initial.ty)
        })
    }

    pub(super) fn for_loop(&mut self, each: &'a Loop, builds_array: bool, span: Span) -> Result<Typed> {
        let source = match self.enumeration_named(&each.source)? {
            Some(sum) => {
                let ty = Ty::array(Ty::Sum(sum.clone()), Keys::Enumeration(sum.clone()));
                typed(ArrayForm::Cases(sum), each.source.span, ty)
            }
            None => self.expression(&each.source)?,
        };
        let (element, keys) = self.elements_of(&source, "`for`")?;
        let (pattern, body) = self.with_parameters(std::slice::from_ref(&element), |checker| {
            Ok((checker.bind_irrefutable(&each.pattern, &element)?, checker.expression(&each.body)?))
        })?;
        let function = typed::Function { parameters: vec![pattern], body: body.expr };
        Ok(if builds_array {
            typed(ArrayForm::Map(function, source.expr), span, Ty::array(body.ty, keys))
        } else {
            typed(ArrayForm::For(function, source.expr), span, Ty::Unit)
        })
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
