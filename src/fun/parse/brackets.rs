//! Builds what stands between brackets: groups, arrays, records and indices.

use super::expression::call;
use super::grammar::Rule;
use super::outline::Pair;
use super::statement::{Builder, next};
use super::token::{Bracket, Kind};
use crate::base::{Error, Result, Span};
use crate::fun::syntax::{Expr, ExprKind, Loop, Record, Statement, TypeExpr, TypeKind};

/// Whether some path through the expression ends in a `yield`, a loop or a missing `else`, and so gives no plain element.
fn is_sequence(expr: &Expr) -> bool {
    match &expr.node {
        ExprKind::Yield(_) | ExprKind::YieldAll(_) | ExprKind::For(_) | ExprKind::If(_, None) => true,
        ExprKind::If(branches, Some(otherwise)) => {
            branches.iter().any(|(_, body)| is_sequence(body)) || is_sequence(otherwise)
        }
        ExprKind::Match(_, arms) => arms.iter().any(|arm| is_sequence(&arm.body)),
        ExprKind::Block(statements) => {
            matches!(statements.last(), Some(Statement::Do(last)) if is_sequence(last))
        }
        _ => false,
    }
}

impl Builder<'_> {
    /// The range that these parts make, if they make one.
    fn as_range(&self, parts: &[Pair], span: Span) -> Option<Result<Expr>> {
        let (first, ends) = parts.split_first()?;
        (first.as_rule() == Rule::expression && ends.first()?.as_rule() == Rule::range_end)
            .then(|| Ok(Expr::new(self.range(self.expression(*first)?, ends)?.node, span)))
    }

    fn statements(&self, parts: &[Pair]) -> Result<Vec<Statement>> {
        let statement = |part: &Pair| match part.as_rule() {
            Rule::range_end => Err(Error::syntax(self.span(part), "a range must start with an expression")
                .help("write `first .. last`")),
            _ => self.statement(*part),
        };
        parts.iter().map(statement).collect()
    }

    pub(super) fn parenthesised(&self, pair: Pair) -> Result<Expr> {
        let (span, parts) = (self.span(&pair), pair.parts());
        let (parts, annotation) = match parts.as_slice() {
            [] => return Ok(Expr::new(ExprKind::Unit, span)),
            [only] if only.as_rule() == Rule::expression => {
                return Ok(Expr::new(self.expression(*only)?.node, span));
            }
            [parts @ .., last] if last.as_rule() == Rule::type_expression => {
                (parts, Some(self.type_expression(*last)?))
            }
            parts => (parts, None),
        };
        let inner =
            self.as_range(parts, span).unwrap_or_else(|| Self::sequence(self.statements(parts)?, span))?;
        Ok(match annotation {
            Some(ty) => Expr::new(ExprKind::Annotated(Box::new((inner, ty))), span),
            None => Expr::new(inner.node, span),
        })
    }

    pub(super) fn array(&self, pair: Pair) -> Result<Expr> {
        let (list, span) = (self.list(pair)?, self.span(&pair));
        if self.token(&pair).kind != Kind::Open(Bracket::Sequence) {
            return Ok(list);
        }
        let module = Box::new(Expr::new(ExprKind::Name("Seq".into()), span));
        Ok(call(Expr::new(ExprKind::Member(module, "ofArray".into()), span), vec![list], span))
    }

    fn list(&self, pair: Pair) -> Result<Expr> {
        let (span, parts) = (self.span(&pair), pair.parts());
        if let Some(range) = self.as_range(parts.as_slice(), span) {
            return range;
        }
        let statements = self.statements(parts.as_slice())?;
        // In parentheses, even a loop is an element.
        let is_element = |(statement, part): (&Statement, &Pair)| matches!(statement, Statement::Do(expr) if !is_sequence(expr) || self.token(part).kind.opens().is_some());
        if statements.iter().zip(parts.as_slice()).all(is_element) {
            let element = |statement| if let Statement::Do(expr) = statement { Some(expr) } else { None };
            return Ok(Expr::new(
                ExprKind::Array(statements.into_iter().filter_map(element).collect()),
                span,
            ));
        }
        let body = Self::sequence(statements, span)?;
        let node = match body.node {
            ExprKind::For(each) => match each.body.node {
                ExprKind::Yield(element) => {
                    ExprKind::Comprehension(Box::new(Loop { body: *element, ..*each }))
                }
                _ => ExprKind::Sequence(Box::new(Expr::new(ExprKind::For(each), body.span))),
            },
            _ => ExprKind::Sequence(Box::new(body)),
        };
        Ok(Expr::new(node, span))
    }

    pub(super) fn record(&self, pair: Pair) -> Result<Expr> {
        let mut record = Record {
            is_anonymous: self.token(&pair).kind == Kind::Open(Bracket::Anonymous),
            original: None,
            fields: Vec::new(),
        };
        for part in pair.into_inner() {
            let mut inner = part.into_inner();
            match part.as_rule() {
                Rule::original => record.original = Some(self.expression(next(&mut inner))?),
                _ => record.fields.push((self.name(&next(&mut inner)), self.expression(next(&mut inner))?)),
            }
        }
        Ok(Expr::new(ExprKind::Record(Box::new(record)), self.span(&pair)))
    }

    /// `Array.zeroCreate<int>` as an annotation. Where an argument gives the elements, their type says nothing new.
    pub(super) fn instantiated(&self, function: Expr, arguments: Pair, span: Span) -> Result<Expr> {
        let ty = |node| TypeExpr::new(node, span);
        let of_int = |result| ty(TypeKind::Function(Box::new((ty(TypeKind::Name("int".into())), result))));
        let element = Box::new(self.type_arguments(arguments.into_inner(), span)?);
        let ExprKind::Member(module, name) = &function.node else { return Ok(function) };
        let annotation = match (&**name, module.node == ExprKind::Name("Array2D".into())) {
            ("empty", _) => ty(TypeKind::Array(element)),
            ("zeroCreate", false) => of_int(ty(TypeKind::Array(element))),
            ("zeroCreate", true) => of_int(of_int(ty(TypeKind::Applied("array2D".into(), element)))),
            _ => return Ok(function),
        };
        Ok(Expr::new(ExprKind::Annotated(Box::new((function, annotation))), span))
    }

    /// An index or a slice. Several elements, or none, are a list that touches its function.
    pub(super) fn index(&self, subject: Expr, suffix: Pair, span: Span) -> Result<Expr> {
        let end = |pair: &Pair| pair.into_inner().next().map(|last| self.expression(last)).transpose();
        let node = match suffix.parts().as_slice() {
            [only] if only.as_rule() == Rule::expression => {
                ExprKind::Index(Box::new((subject, self.expression(*only)?)))
            }
            [last] => ExprKind::Slice(Box::new((subject, None, end(last)?))),
            [first, last] if self.token(last).kind == Kind::DotDot => {
                ExprKind::Slice(Box::new((subject, Some(self.expression(*first)?), end(last)?)))
            }
            elements => {
                let elements =
                    elements.iter().map(|element| self.expression(*element)).collect::<Result<_>>()?;
                return Ok(call(
                    subject,
                    vec![Expr::new(ExprKind::Array(elements), self.span(&suffix))],
                    span,
                ));
            }
        };
        Ok(Expr::new(node, span))
    }
}
