//! Typing rules for values, operators, control and blocks.

use super::unify::{Class, Ty, UNOWNED};
use super::{Checker, Typed};
use crate::base::limits::{self, grouped};
use crate::base::{Constant, Error, ErrorKind, Operator, Result, Side, Span};
use crate::fun::syntax::{self, Expr, ExprKind, Located, Statement};
use crate::fun::typed::{self, Kind, Pattern};

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, expr: &'a Expr) -> Result<Typed> {
        self.depth += 1;
        let typed = self.count_expression().and_then(|()| self.form(expr));
        self.depth -= 1;
        typed.map_err(|error| error.at(expr.span))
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

    fn form(&mut self, expr: &'a Expr) -> Result<Typed> {
        let span = expr.span;
        match &expr.node {
            ExprKind::Unit => Ok(Typed::new(Kind::Unit, span, Ty::Unit)),
            ExprKind::Literal(constant) => Ok(self.literal(constant, span)),
            ExprKind::Name(_) | ExprKind::Member(..) => self.name_or_member(expr),
            ExprKind::Tuple(components) => self.tuple(components, span),
            ExprKind::Project(pair, side) => {
                self.expression(pair).and_then(|pair| self.project(pair, *side, span))
            }
            ExprKind::Array(elements) => self.array(elements, span),
            ExprKind::Range(ends) => self.range(&ends.0, &ends.1, span),
            ExprKind::Index(parts) => self.index(&parts.0, &parts.1, span),
            ExprKind::Negate(operand) => self
                .expression(operand)
                .and_then(|operand| self.named_operator(Operator::Negate, vec![operand], span)),
            ExprKind::Chain(first, rest) => self.chain(first, rest, span),
            ExprKind::Call(function, arguments) => self.call(function, arguments, span),
            ExprKind::Lambda(_) => Err(Error::typing(span, "a function is not a value in Fun")
                .help("`fun` can only be given to `Array.map`, `Array.fold` or `Array.scan`")),
            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref(), span),
            ExprKind::Match(subject, arms) => self.matching(subject, arms, span),
            ExprKind::For(each) => self.for_loop(each, false, span),
            ExprKind::Comprehension(each) => self.for_loop(each, true, span),
            ExprKind::Annotated(parts) => self.annotated(&parts.0, &parts.1),
            ExprKind::Block(statements) => self.block(statements),
        }
    }

    fn literal(&mut self, constant: &Constant, span: Span) -> Typed {
        let Constant::Int(n) = constant else {
            return Typed::new(Kind::Constant(constant.clone()), span, Ty::Base(constant.base_type()));
        };
        let ty = self.unifier.fresh(Class::Number);
        Typed::new(Kind::Numeral(self.numeral(n.clone(), span, ty.clone())), span, ty)
    }

    pub(super) fn annotated(&mut self, expr: &'a Expr, annotation: &syntax::TypeExpr) -> Result<Typed> {
        let (found, wanted) = (self.expression(expr)?, self.declared_type(annotation)?);
        self.require(&found, &(&wanted).into(), "the annotation says")?;
        Ok(found)
    }

    pub(super) fn expressions(&mut self, exprs: &'a [Expr]) -> Result<Vec<Typed>> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    fn tuple(&mut self, components: &'a [Expr], span: Span) -> Result<Typed> {
        limits::check_nesting(components.len())?;
        let (exprs, types): (_, Vec<_>) =
            self.expressions(components)?.into_iter().map(|c| (c.expr, c.ty)).unzip();
        Ok(Typed::new(Kind::Tuple(exprs), span, Ty::tuple(types.into_iter())))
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
            return Err(self.wrong_type(&pair, "a projection needs a pair").help(help));
        };
        Ok(Typed::new(Kind::Project(Box::new(pair.expr), side), span, side.of(&parts).clone()))
    }

    pub(super) fn require_number(&mut self, operand: &Typed, who: &str) -> Result<()> {
        if self.unifier.restrict(&operand.ty, Class::Number) {
            return Ok(());
        }
        let number = self.unifier.fresh(Class::Number);
        let help = self.mismatch_help(&operand.expr, &operand.ty, &number);
        Err(self.wrong_type(operand, &format!("`{who}` needs an int or a real")).help(help))
    }

    /// The type of an operator's result.
    fn operator(&mut self, operator: Operator, operands: &[&Typed]) -> Result<Ty> {
        use Operator::*;
        let (symbol, first) = (operator.symbol(), operands[0]);
        let fixed = match operator {
            Not | And | Or => Some(Ty::BOOL),
            Remainder => Some(Ty::INT),
            Exp | Log | Sqrt => Some(Ty::REAL),
            _ => None,
        };
        for operand in operands {
            if fixed.is_none() && !matches!(operator, Equal | NotEqual) {
                self.require_number(operand, symbol)?;
            }
            let wanted = fixed.as_ref().unwrap_or(&first.ty);
            if !self.unifier.unify(&operand.ty, wanted)? {
                let need = if fixed.is_some() {
                    "needs"
                } else {
                    "needs operands of one type, and the first has type"
                };
                self.require(operand, wanted, &format!("`{symbol}` {need}"))?;
            }
        }
        if operator == Divide {
            // `1 / 2` is 0 wherever it stands, so it may not pass for a real.
            self.unifier.settle(&first.ty, UNOWNED)?;
        }
        Ok(match operator {
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => Ty::BOOL,
            Float => Ty::REAL,
            _ => first.ty.clone(),
        })
    }

    pub(super) fn named_operator(
        &mut self,
        operator: Operator,
        operands: Vec<Typed>,
        span: Span,
    ) -> Result<Typed> {
        let ty = self.operator(operator, &operands.iter().collect::<Vec<_>>())?;
        Ok(Typed::new(Kind::Apply(operator, operands.into_iter().map(|o| o.expr).collect()), span, ty))
    }

    fn chain(&mut self, first: &'a Expr, rest: &'a [(Located<Operator>, Expr)], span: Span) -> Result<Typed> {
        let mut left = self.expression(first)?;
        let (first_span, mut links) = (left.expr.span, Vec::with_capacity(rest.len()));
        for (operator, operand) in rest {
            let right = self.expression(operand)?;
            left.ty = self.operator(operator.node, &[&left, &right])?;
            left.expr.span = first_span.to(operand.span);
            links.push((operator.clone(), right.expr));
        }
        left.expr.span = first_span;
        Ok(Typed::new(Kind::Chain(Box::new(left.expr), links), span, left.ty))
    }

    /// Checks a branch against the type of those before it.
    fn branch(&mut self, body: &'a Expr, shared: &mut Option<Ty>) -> Result<typed::Expr> {
        let found = self.expression(body)?;
        match shared {
            Some(ty) => self.require(&found, ty, "the first branch has type")?,
            None => *shared = Some(found.ty),
        }
        Ok(found.expr)
    }

    fn conditional(
        &mut self,
        branches: &'a [(Expr, Expr)],
        otherwise: Option<&'a Expr>,
        span: Span,
    ) -> Result<Typed> {
        let (mut ty, mut checked) = (None, Vec::with_capacity(branches.len()));
        for (condition, body) in branches {
            let condition = self.expect(condition, &Ty::BOOL, "a condition must have type")?;
            let body = match otherwise {
                Some(_) => self.branch(body, &mut ty)?,
                None => self.branch_without_else(body)?,
            };
            checked.push((condition, body));
        }
        let otherwise = otherwise.map(|body| self.branch(body, &mut ty).map(Box::new)).transpose()?;
        Ok(Typed::new(Kind::If(checked, otherwise), span, ty.unwrap_or(Ty::Unit)))
    }

    fn branch_without_else(&mut self, body: &'a Expr) -> Result<typed::Expr> {
        let found = self.expression(body)?;
        if self.unifier.unify(&found.ty, &Ty::Unit)? {
            return Ok(found.expr);
        }
        Err(self
            .wrong_type(&found, "an `if` with no `else` must have type `unit`")
            .help("add an `else`, or start a new line for what should follow the `if`"))
    }

    fn matching(&mut self, subject: &'a Expr, arms: &'a [syntax::Arm], span: Span) -> Result<Typed> {
        let subject = self.expression(subject)?;
        self.unifier.settle(&subject.ty, UNOWNED)?;
        let (mut ty, mut checked) = (None, Vec::with_capacity(arms.len()));
        for arm in arms {
            let height = self.scope.height();
            let pattern = self.bind_rule(&arm.pattern, &subject.ty)?;
            let guard =
                arm.guard.as_ref().map(|guard| self.expect(guard, &Ty::BOOL, "a guard must have type"));
            checked.push(typed::Arm {
                pattern,
                guard: guard.transpose()?,
                body: self.branch(&arm.body, &mut ty)?,
            });
            self.scope.truncate(height);
        }
        let unguarded = checked.iter().filter(|arm| arm.guard.is_none()).map(|arm| &arm.pattern);
        if let Some(missed) = super::coverage::uncovered(unguarded)? {
            return Err(Error::typing(
                span.to(subject.expr.span),
                format!("this `match` has no rule for `{missed}`"),
            )
            .help(format!("add `| {missed} -> …`")));
        }
        Ok(Typed::new(Kind::Match(Box::new(subject.expr), checked), span, ty.unwrap_or(Ty::Unit)))
    }

    pub(super) fn block(&mut self, statements: &'a [Statement]) -> Result<Typed> {
        let Some((Statement::Do(last), earlier)) = statements.split_last() else {
            unreachable!("the parser ends a block with an expression")
        };
        let height = self.scope.height();
        let (mut bindings, mut functions) = (Vec::with_capacity(earlier.len()), Vec::new());
        for statement in earlier {
            match statement {
                Statement::Do(expr) => bindings.push((Pattern::Any, self.expression(expr)?.expr)),
                Statement::Let(binding) => bindings.push(self.binding(&binding.0, &binding.1)?),
                Statement::Function(name, function) => functions.push(self.define(name, function)?),
                Statement::Type(name, cases) => self.declare_type(name, cases)?,
                Statement::Data(name, ty) => self.declare_data(name, ty)?,
            }
        }
        let result = self.expression(last)?;
        functions.into_iter().rev().try_for_each(|function| self.check_if_unused(function))?;
        self.scope.truncate(height);
        Ok(Typed::new(Kind::Block(bindings, Box::new(result.expr)), last.span, result.ty))
    }

    fn binding(&mut self, pattern: &syntax::Pattern, value: &'a Expr) -> Result<(Pattern, typed::Expr)> {
        let value = self.expression(value)?;
        let checked = self.bind_irrefutable(pattern, &value.ty)?;
        self.unifier.settle(&value.ty, UNOWNED).map_err(|error| error.at(pattern.span))?;
        Ok((checked, value.expr))
    }
}
