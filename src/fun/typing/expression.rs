//! Typing rules for values, control and blocks.

use super::closure::Mark;
use super::definition::Code;
use super::unify::{Class, Ty};
use super::{Checker, Role, Typed, block};
use crate::base::limits::{self, grouped};
use crate::base::{Constant, Error, ErrorKind, Operator, Result, Side, Span};
use crate::fun::syntax::{self, Connective, Expr, ExprKind, Statement};
use crate::fun::typed::{self, Kind, Pattern};

/// How the last expression of a block, or the body of a branch, is checked.
pub(super) type Rule<'r> = &'r dyn Fn(&mut Checker, &Expr) -> Result<Typed>;

/// A block whose statements are being checked.
pub(super) struct OpenBlock {
    mark: Mark,
    pub bindings: Vec<(Pattern, typed::Expr)>,
    functions: Vec<usize>,
}

/// Whether its last step is a function of `Seq` whose result F# computes again at each use.
fn is_lazy(expr: &Expr) -> bool {
    match &expr.node {
        ExprKind::Call(function, _) => is_lazy(function),
        ExprKind::Connect(Connective::Pipe, sides) => is_lazy(&sides.1),
        ExprKind::Member(module, name) => {
            matches!(&module.node, ExprKind::Name(module) if &**module == "Seq")
                && !["toList", "toArray", "cache"].contains(&&**name)
        }
        _ => false,
    }
}

impl Checker {
    pub(super) fn expression(&mut self, expr: &Expr) -> Result<Typed> {
        self.depth += 1;
        let typed = self.count_expression().and_then(|()| self.form(expr));
        self.depth -= 1;
        typed.map_err(|error| error.at_call(expr.span))
    }

    fn count_expression(&mut self) -> Result<()> {
        self.repeated_expressions += u64::from(self.is_repeating);
        if self.repeated_expressions > limits::INSTANTIATED_EXPRESSIONS {
            let most = grouped(limits::INSTANTIATED_EXPRESSIONS);
            return Err(Error::new(
                ErrorKind::Limit,
                format!("the functions expand to more than {most} expressions"),
            )
            .help("look for functions that each call the one before twice"));
        }
        // One level of the source is up to two of the tree, such as a call and its tuple.
        limits::check_nesting(self.depth / 2)
    }

    fn form(&mut self, expr: &Expr) -> Result<Typed> {
        let span = expr.span;
        match &expr.node {
            ExprKind::Unit => Ok(Typed::new(Kind::Unit, span, Ty::Unit)),
            ExprKind::Literal(constant) => Ok(self.literal(constant, span)),
            ExprKind::String(text) => {
                let case = self.string(text);
                Ok(Typed::new(Kind::Case(case.clone(), None), span, Ty::Sum(case.sum)))
            }
            ExprKind::Name(_) | ExprKind::Member(..) | ExprKind::Section(_) => self.name_or_member(expr),
            ExprKind::Record(record) => self.record(record, span),
            ExprKind::Tuple(components) => self.tuple(components, span),
            ExprKind::Project(pair, side) => {
                self.expression(pair).and_then(|pair| self.project(pair, *side, span))
            }
            ExprKind::Array(elements) => self.array(elements, span),
            ExprKind::Range(range) => self.range(range, span),
            ExprKind::Slice(parts) => self.slice(&parts.0, [parts.1.as_ref(), parts.2.as_ref()], span),
            ExprKind::Index(parts) => self.index(&parts.0, &parts.1, span),
            ExprKind::Negate(operand) => self
                .expression(operand)
                .and_then(|operand| self.named_operator(Operator::Negate, vec![operand], span)),
            ExprKind::Chain(first, rest) => self.chain(first, rest, span),
            ExprKind::Connect(connective, sides) => self.connect(*connective, &sides.0, &sides.1, span),
            ExprKind::Assign(sides) => self.assignment(&sides.0, &sides.1, span),
            ExprKind::Call(function, arguments) => self.call(function, arguments, Vec::new(), span),
            ExprKind::Lambda(function) => {
                Ok(self.closure(Code::Lambda(function.clone()), function.parameters.len(), span))
            }
            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref(), span),
            ExprKind::Match(subject, arms) => self.matching(subject, arms, &Self::expression, span),
            ExprKind::For(each) => self.for_loop(each, span),
            ExprKind::Comprehension(each) => self.mapping(each, &Self::expression, span),
            ExprKind::Sequence(body) => self.sequence(body),
            ExprKind::Yield(_) | ExprKind::YieldAll(_) => {
                Err(Error::typing(span, "there is no array here to yield to")
                    .help("put the whole loop between `[|` and `|]`, or write `for … do`"))
            }
            ExprKind::Annotated(parts) => self.annotated(&parts.0, &parts.1),
            ExprKind::Block(statements) => self.block(statements),
        }
    }

    fn literal(&mut self, constant: &Constant, span: Span) -> Typed {
        let Constant::Int(n) = constant else {
            return Typed::new(Kind::Constant(constant.clone()), span, Ty::Base(constant.base_type()));
        };
        let (numeral, ty) = self.numeral(n.clone(), span);
        Typed::new(Kind::Numeral(numeral), span, ty)
    }

    pub(super) fn annotated(&mut self, expr: &Expr, annotation: &syntax::TypeExpr) -> Result<Typed> {
        let (found, wanted) = (self.expression(expr)?, self.declared_type(annotation)?);
        self.require(&found, &wanted, || "the annotation says".to_owned())?;
        Ok(found)
    }

    pub(super) fn expressions(&mut self, exprs: &[Expr]) -> Result<Vec<Typed>> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    fn tuple(&mut self, components: &[Expr], span: Span) -> Result<Typed> {
        limits::check_nesting(components.len())?;
        let (exprs, types): (Vec<_>, Vec<_>) =
            self.expressions(components)?.into_iter().map(|c| (c.expr, c.ty)).unzip();
        Ok(Typed::new(Kind::Tuple(exprs.into()), span, Ty::tuple(types.into_iter())))
    }

    /// The components of a type, if it can be a pair.
    pub(super) fn as_pair(&mut self, ty: &Ty) -> Result<Option<(Ty, Ty)>> {
        if let Ty::Pair(pair) = self.unifier.head(ty) {
            return Ok(Some((*pair).clone()));
        }
        let parts = (self.unifier.fresh(Class::Any), self.unifier.fresh(Class::Any));
        Ok(self.unifier.unify(ty, &Ty::pair(parts.0.clone(), parts.1.clone()))?.then_some(parts))
    }

    pub(super) fn project(&mut self, pair: Typed, side: Side, span: Span) -> Result<Typed> {
        let Some(parts) = self.as_pair(&pair.ty)? else {
            let help = "tuples nest to the right, and an array is indexed as `xs.[0]`";
            return Err(self.wrong_type(&pair, "a projection needs a pair", help));
        };
        Ok(Typed::new(Kind::Project(Box::new(pair.expr), side), span, side.of(&parts).clone()))
    }

    /// Checks a branch against the type of those before it.
    pub(super) fn branch(&mut self, found: Typed, shared: &mut Option<Ty>) -> Result<typed::Expr> {
        match shared {
            Some(ty) => self.require(&found, ty, || "the first branch has type".to_owned())?,
            None => *shared = Some(found.ty),
        }
        Ok(found.expr)
    }

    fn conditional(
        &mut self,
        branches: &[(Expr, Expr)],
        otherwise: Option<&Expr>,
        span: Span,
    ) -> Result<Typed> {
        let (mut ty, mut checked) = (None, Vec::with_capacity(branches.len()));
        for (condition, body) in branches {
            let condition = self.expect(condition, &Ty::BOOL, "a condition must have type")?;
            if otherwise.is_none() {
                self.refuse_equation(body)?;
            }
            let body = self.expression(body)?;
            if otherwise.is_none() && !self.unifier.unify(&body.ty, &Ty::Unit)? {
                let help = "add an `else`, or start a new line for what should follow the `if`";
                return Err(self.wrong_type(&body, "an `if` with no `else` must have type `unit`", help));
            }
            checked.push((condition, self.branch(body, &mut ty)?));
        }
        let otherwise = otherwise
            .map(|body| self.expression(body).and_then(|body| self.branch(body, &mut ty)))
            .transpose()?;
        Ok(Typed::new(Kind::If(checked.into(), otherwise.map(Box::new)), span, ty.unwrap_or(Ty::Unit)))
    }

    pub(super) fn matching(
        &mut self,
        subject: &Expr,
        arms: &[syntax::Arm],
        rule: Rule,
        span: Span,
    ) -> Result<Typed> {
        let subject = self.expression(subject)?;
        self.settle(&subject.ty, span)?;
        let (mut ty, mut checked) = (None, Vec::with_capacity(arms.len()));
        for arm in arms {
            let mark = self.open_scope();
            let pattern = self.bind_rule(&arm.pattern, &subject.ty)?;
            let guard = arm
                .guard
                .as_ref()
                .map(|guard| self.expect(guard, &Ty::BOOL, "a guard must have type"))
                .transpose()?;
            let body = rule(self, &arm.body)?;
            checked.push(typed::Arm { pattern, guard, body: self.branch(body, &mut ty)? });
            self.close_scope(mark)?;
        }
        let unguarded = checked.iter().filter(|arm| arm.guard.is_none()).map(|arm| &arm.pattern);
        if let Some(missed) = super::coverage::uncovered(unguarded)? {
            return Err(Error::typing(
                span.to(subject.expr.span),
                format!("this `match` has no rule for `{missed}`"),
            )
            .help(format!("add `| {missed} -> …`")));
        }
        Ok(Typed::new(Kind::Match(Box::new(subject.expr), checked.into()), span, ty.unwrap_or(Ty::Unit)))
    }

    pub(super) fn block(&mut self, statements: &[Statement]) -> Result<Typed> {
        let Some((Statement::Do(last), earlier)) = statements.split_last() else {
            unreachable!("the parser ends a block with an expression")
        };
        let mut open = self.open_block(earlier.len());
        earlier.iter().try_for_each(|statement| self.statement(statement, &mut open))?;
        let result = self.expression(last)?;
        self.close_block(open, result)
    }

    pub(super) fn open_block(&self, length: usize) -> OpenBlock {
        OpenBlock { mark: self.open_scope(), bindings: Vec::with_capacity(length), functions: Vec::new() }
    }

    /// Any statement of a block but its last.
    pub(super) fn statement(&mut self, statement: &Statement, open: &mut OpenBlock) -> Result<()> {
        match statement {
            Statement::Do(expr) => {
                self.refuse_equation(expr)?;
                let effect = self.expression(expr)?;
                self.refuse_unfinished_call(&effect)?;
                open.bindings.push((Pattern::Any, effect.expr));
            }
            Statement::Let(binding) => open.bindings.push(self.binding(&binding.0, &binding.1, Role::Let)?),
            Statement::Mutable(binding) => {
                open.bindings.push(self.binding(&binding.0, &binding.1, Role::Mutable)?)
            }
            Statement::Function(name, function) => open.functions.push(self.define(name, function)?),
            Statement::Type(name, definition) => self.declare_type(name, definition)?,
            Statement::Data(name, ty) => self.declare_data(name, ty)?,
        }
        Ok(())
    }

    pub(super) fn close_block(&mut self, open: OpenBlock, result: Typed) -> Result<Typed> {
        self.check_waiting_since(&open.mark)?;
        open.functions.into_iter().rev().try_for_each(|function| self.check_if_unused(function))?;
        self.close_scope(open.mark)?;
        Ok(block(open.bindings, result))
    }

    /// A statement that is a function or a distribution does nothing, although it was surely meant to.
    pub(super) fn refuse_unfinished_call(&mut self, effect: &Typed) -> Result<()> {
        match self.unifier.head(&effect.ty) {
            Ty::Function(_) | Ty::Law(_) => {
                Err(self.wrong_type(effect, "a statement must be complete to have an effect", ""))
            }
            _ => Ok(()),
        }
    }

    fn binding(
        &mut self,
        pattern: &syntax::Pattern,
        value: &Expr,
        role: Role,
    ) -> Result<(Pattern, typed::Expr)> {
        let (is_lazy, value) = (is_lazy(value), self.expression(value)?);
        let checked = self.bind_irrefutable(pattern, &value.ty, role)?;
        if let (true, Pattern::Bind(slot), Ty::Array(..)) = (is_lazy, &checked, self.unifier.head(&value.ty))
        {
            self.variables[slot.0 as usize].is_lazy = true;
        }
        self.settle(&value.ty, pattern.span)?;
        if let (Pattern::Bind(second), Kind::Variable(first), Ty::Array(..)) =
            (&checked, &value.expr.node, self.unifier.head(&value.ty))
        {
            self.other_names.extend([(first.0, *second), (second.0, *first)]);
        }
        Ok((checked, value.expr))
    }
}
