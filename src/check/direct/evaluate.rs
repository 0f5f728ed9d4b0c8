//! What each statement and each form of expression does.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::interpreter::Interpreter;
use super::object::{Code, Entry, Object, Scope};
use super::order::compare;
use super::stop::{Flow, ill_typed, require};
use crate::base::{Operator, Span};
use crate::fun::syntax::{Expr, ExprKind, Loop, Range, Record, Statement, TypeDefinition};

/// What the sequence around an expression has yielded so far, if the expression is a step of one.
type Yields<'y, 'a> = Option<&'y RefCell<Vec<Object<'a>>>>;

impl<'a> Interpreter<'a> {
    pub(super) fn block(
        &mut self,
        statements: &'a [Statement],
        mut scope: Scope<'a>,
        yields: Yields<'_, 'a>,
    ) -> Flow<Object<'a>> {
        let mut last = Object::Unit;
        for statement in statements {
            match statement {
                Statement::Do(expr) => last = self.step(expr, &scope, yields)?,
                Statement::Let(binding) | Statement::Mutable(binding) => {
                    let value = self.evaluate(&binding.1, &scope)?;
                    scope = self.bind(&binding.0, &value, scope)?;
                }
                Statement::Function(name, function) => {
                    let closure = Object::function(Code::Closure(function, scope.clone()));
                    scope = scope.with(&name.node, Entry::Variable(closure.into()));
                }
                Statement::Data(name, ty) => {
                    let value = self.object_of(&(self.inputs)(&name.node), ty)?;
                    scope = scope.with(&name.node, Entry::Variable(value.into()));
                }
                Statement::Type(name, definition) => {
                    self.types.insert(&name.node, (name.span, definition));
                    if let (TypeDefinition::Sum(cases), Some(sum)) =
                        (&**definition, self.sum_named(&name.node))
                    {
                        for ((name, _), case) in cases.iter().zip(sum.all_cases()) {
                            scope = scope.with(&name.node, Entry::Constructor(case));
                        }
                    }
                }
            }
        }
        Ok(last)
    }

    pub(super) fn evaluate(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Flow<Object<'a>> {
        self.step(expr, scope, None)
    }

    pub(super) fn all(&mut self, exprs: &'a [Expr], scope: &Scope<'a>) -> Flow<Vec<Object<'a>>> {
        exprs.iter().map(|expr| self.evaluate(expr, scope)).collect()
    }

    /// The forms of control, which pass on the sequence that they are in.
    fn step(&mut self, expr: &'a Expr, scope: &Scope<'a>, yields: Yields<'_, 'a>) -> Flow<Object<'a>> {
        self.budget.spend(1)?;
        match (&expr.node, yields) {
            (ExprKind::Block(statements), _) => return self.block(statements, scope.clone(), yields),
            (ExprKind::If(branches, otherwise), _) => {
                for (condition, body) in branches {
                    if self.evaluate(condition, scope)?.holds()? {
                        return self.step(body, scope, yields);
                    }
                }
                if let Some(body) = otherwise {
                    return self.step(body, scope, yields);
                }
            }
            (ExprKind::Match(subject, arms), _) => {
                let subject = self.evaluate(subject, scope)?;
                let (body, inner) = self.first_match(&subject, arms, scope)?;
                return self.step(body, &inner, yields);
            }
            (ExprKind::For(each), _) => drop(self.each(each, scope, yields)?),
            (ExprKind::Yield(element), Some(yields)) => {
                let element = self.evaluate(element, scope)?;
                yields.borrow_mut().push(element);
            }
            (ExprKind::YieldAll(array), Some(yields)) => {
                let elements = self.evaluate(array, scope)?.to_vec()?;
                self.budget.spend(elements.len() as u64)?;
                yields.borrow_mut().extend(elements);
            }
            (_, Some(yields)) => match self.value(expr, scope)? {
                Object::Unit => {}
                bare => yields.borrow_mut().push(bare),
            },
            (_, None) => return self.value(expr, scope),
        }
        Ok(Object::Unit)
    }

    fn value(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Flow<Object<'a>> {
        Ok(match &expr.node {
            ExprKind::Unit => Object::Unit,
            ExprKind::Literal(constant) => self.literal(constant, expr.span),
            ExprKind::String(text) => Object::String(text.clone()),
            ExprKind::Name(name) => self.named(name, scope)?,
            ExprKind::Member(owner, name) => self.member(owner, name, scope)?,
            ExprKind::Section(infix) => Object::function(Code::Infix(*infix)),
            ExprKind::Lambda(function) => Object::function(Code::Closure(function, scope.clone())),
            ExprKind::Call(..) => self.call(expr, scope, |_| Ok(Vec::new()))?,
            ExprKind::Connect(connective, sides) => self.connect(*connective, &sides.0, &sides.1, scope)?,
            ExprKind::Tuple(components) => Object::tuple(self.all(components, scope)?),
            ExprKind::Project(pair, side) => side.of(self.evaluate(pair, scope)?.sides()?).clone(),
            ExprKind::Record(record) => self.record(record, expr.span, scope)?,
            ExprKind::Array(elements) => Object::array(self.all(elements, scope)?),
            ExprKind::Range(range) => self.range(range, scope)?,
            ExprKind::Comprehension(each) => Object::array(self.each(each, scope, None)?),
            ExprKind::Sequence(body) => {
                let yields = RefCell::default();
                self.step(body, scope, Some(&yields))?;
                Object::array(yields.into_inner())
            }
            ExprKind::Index(parts) => {
                let (array, index) = (self.evaluate(&parts.0, scope)?, self.evaluate(&parts.1, scope)?);
                array.cell(&index)?.borrow().clone()
            }
            ExprKind::Slice(parts) => {
                let array = self.evaluate(&parts.0, scope)?;
                let mut end = |end: &'a Option<Expr>, open| {
                    end.as_ref().map_or(Ok(open), |end| self.evaluate(end, scope)?.position())
                };
                let kept = end(&parts.1, 0)?..=end(&parts.2, i64::MAX)?;
                Object::array(
                    array.items()?.zip(0..).filter(|(_, at)| kept.contains(at)).map(|(item, _)| item),
                )
            }
            ExprKind::Negate(operand) => {
                let operand = self.evaluate(operand, scope)?;
                self.operate(Operator::Negate, &[operand])?
            }
            ExprKind::Chain(first, rest) => {
                rest.iter().try_fold(self.evaluate(first, scope)?, |left, (operator, right)| {
                    let right = self.evaluate(right, scope)?;
                    self.operate(operator.node, &[left, right])
                })?
            }
            ExprKind::Assign(sides) => self.assign(&sides.0, &sides.1, scope).map(|()| Object::Unit)?,
            ExprKind::Annotated(parts) => self.evaluate(&parts.0, scope)?,
            ExprKind::Block(_) | ExprKind::If(..) | ExprKind::Match(..) | ExprKind::For(_) => {
                self.evaluate(expr, scope)?
            }
            ExprKind::Yield(_) | ExprKind::YieldAll(_) => return Err(ill_typed("a sequence to yield to")),
        })
    }

    fn assign(&mut self, place: &'a Expr, value: &'a Expr, scope: &Scope<'a>) -> Flow<()> {
        match &place.node {
            ExprKind::Index(parts) => {
                let (array, index) = (self.evaluate(&parts.0, scope)?, self.evaluate(&parts.1, scope)?);
                let value = self.evaluate(value, scope)?;
                array.cell(&index)?.replace(value);
            }
            ExprKind::Name(name) => {
                let Some(Entry::Variable(cell)) = self.lookup(name, scope)? else {
                    return Err(ill_typed("a variable"));
                };
                cell.replace(self.evaluate(value, scope)?);
            }
            _ => return Err(ill_typed("a place to assign")),
        }
        Ok(())
    }

    fn range(&mut self, range: &'a Range, scope: &Scope<'a>) -> Flow<Object<'a>> {
        let mut next = self.evaluate(&range.first, scope)?;
        let step =
            range.step.as_ref().map_or(Ok(Object::Numeral(1.into())), |step| self.evaluate(step, scope))?;
        let (last, mut elements) = (self.evaluate(&range.last, scope)?, Vec::new());
        let beyond = compare(&step, &Object::count(0))?;
        require(beyond.is_ne())?;
        while compare(&next, &last)? != beyond {
            elements.push(next.clone());
            next = self.operate(Operator::Add, &[next, step.clone()])?;
        }
        Ok(Object::array(elements))
    }

    /// What the body gives for each element.
    fn each(&mut self, each: &'a Loop, scope: &Scope<'a>, yields: Yields<'_, 'a>) -> Flow<Vec<Object<'a>>> {
        let enumeration = match &each.source.node {
            ExprKind::Name(name) if !self.is_variable(name, scope)? => self.sum_named(name),
            _ => None,
        };
        let source = match enumeration {
            Some(sum) => Object::array(sum.all_cases().map(Object::constructor)),
            None => self.evaluate(&each.source, scope)?,
        };
        let body = |item| {
            let inner = self.bind(&each.pattern, &item, scope.clone())?;
            self.step(&each.body, &inner, yields)
        };
        source.items()?.map(body).collect()
    }

    fn record(&mut self, record: &'a Record, span: Span, scope: &Scope<'a>) -> Flow<Object<'a>> {
        let mut fields = match &record.original {
            Some(original) => match self.evaluate(original, scope)? {
                Object::Record(fields) => fields.to_vec(),
                _ => return Err(ill_typed("a record")),
            },
            None => self.fields_of(record, span).unwrap_or_else(|| {
                // One that needs no declaration has its fields in the order of their names.
                let names: BTreeSet<_> = record.fields.iter().map(|(name, _)| &*name.node).collect();
                names.into_iter().map(|name| (name, Object::Unit)).collect()
            }),
        };
        for (name, value) in &record.fields {
            let field = fields.iter_mut().find(|(field, _)| *field == &*name.node);
            field.ok_or_else(|| ill_typed("a declared field"))?.1 = self.evaluate(value, scope)?;
        }
        Ok(Object::Record(fields.into()))
    }

    /// The empty fields of the latest record before this place that has just those which are written.
    fn fields_of(&self, record: &Record, span: Span) -> Option<Vec<(&'a str, Object<'a>)>> {
        self.types.values().rev().find_map(|&(declared, definition)| {
            let TypeDefinition::Record(fields) = definition else { return None };
            let fits = !record.is_anonymous
                && declared.start < span.start
                && fields.len() == record.fields.len()
                && fields.iter().all(|(name, _)| record.fields.iter().any(|(written, _)| written == name));
            fits.then(|| fields.iter().map(|(name, _)| (&*name.node, Object::Unit)).collect())
        })
    }
}
