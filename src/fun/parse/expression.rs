//! Builds expressions, applying the precedence of operators.

use std::iter::Peekable;

use super::grammar::Rule;
use super::outline::Pair;
use super::statement::{Builder, next};
use super::token::Kind;
use crate::base::{Operator, Result, Side, Span};
use crate::fun::syntax::{Arm, Expr, ExprKind, Located, Loop};

/// An infix operator, or `None` for a comma, and the operand on its right.
type Link = (Located<Option<Operator>>, Expr);

fn precedence(link: &Link) -> u8 {
    link.0.node.and_then(Operator::precedence).unwrap_or(0)
}

/// Takes from `links` everything that binds at least as tightly as `loosest`.
fn climb(mut left: Expr, links: &mut Peekable<impl Iterator<Item = Link>>, loosest: u8) -> Expr {
    while let Some(level) = links.peek().map(precedence).filter(|&level| level >= loosest) {
        let (mut rest, mut span) = (Vec::with_capacity(1), left.span);
        while let Some((operator, operand)) = links.next_if(|link| precedence(link) == level) {
            let operand = climb(operand, links, level + 1);
            span = span.to(operand.span);
            rest.push((operator, operand));
        }
        let node = if level == 0 {
            ExprKind::Tuple(std::iter::once(left).chain(rest.into_iter().map(|link| link.1)).collect())
        } else {
            let infix = |(at, operand): Link| (Located::new(at.node.expect("not a comma"), at.span), operand);
            ExprKind::Chain(Box::new(left), rest.into_iter().map(infix).collect())
        };
        left = Expr::new(node, span);
    }
    left
}

fn negated(operand: Expr, sign: Span) -> Expr {
    let span = sign.to(operand.span);
    Expr::new(ExprKind::Negate(Box::new(operand)), span)
}

/// `f(a) b` and `(f a) b` are both `f a b`.
fn call(function: Expr, mut arguments: Vec<Expr>, span: Span) -> Expr {
    let function = match function.node {
        ExprKind::Call(inner, earlier) => {
            arguments.splice(0..0, earlier);
            inner
        }
        _ => Box::new(function),
    };
    Expr::new(ExprKind::Call(function, arguments), span)
}

impl Builder<'_> {
    pub(super) fn expression(&self, pair: Pair) -> Result<Expr> {
        let mut parts = pair.into_inner();
        let first = self.operand(&mut parts)?;
        let mut links = Vec::new();
        while let Some(infix) = parts.next() {
            let token = self.token(&infix);
            let operator = if let Kind::Infix(operator) = token.kind { Some(operator) } else { None };
            links.push((Located::new(operator, token.span), self.operand(&mut parts)?));
        }
        Ok(climb(first, &mut links.into_iter().peekable(), 0))
    }

    fn operand<'i>(&self, parts: &mut impl Iterator<Item = Pair<'i>>) -> Result<Expr> {
        let pair = next(parts);
        let span = self.span(&pair);
        self.nested(1, span, || {
            let node = match pair.as_rule() {
                Rule::minus => return Ok(negated(self.operand(parts)?, span)),
                Rule::application => return self.application(pair, span),
                Rule::conditional => self.conditional(pair)?,
                Rule::matching => self.matching(pair)?,
                Rule::for_loop => ExprKind::For(self.loop_parts(pair)?),
                _ => ExprKind::Lambda(self.function(pair.into_inner())?),
            };
            Ok(Expr::new(node, span))
        })
    }

    fn application(&self, pair: Pair, span: Span) -> Result<Expr> {
        let mut parts = pair.into_inner().peekable();
        let function = self.argument(&mut parts)?;
        let mut arguments = Vec::with_capacity(usize::from(parts.peek().is_some()));
        while parts.peek().is_some() {
            arguments.push(self.argument(&mut parts)?);
        }
        Ok(if arguments.is_empty() { function } else { call(function, arguments, span) })
    }

    fn argument<'i>(&self, parts: &mut Peekable<impl Iterator<Item = Pair<'i>>>) -> Result<Expr> {
        let first = next(parts);
        if first.as_rule() == Rule::sign {
            return Ok(negated(self.argument(parts)?, self.span(&first)));
        }
        let is_suffix = |part: &Pair| {
            matches!(part.as_rule(), Rule::tight_call | Rule::projection | Rule::index | Rule::member)
        };
        let suffixes: Vec<_> = std::iter::from_fn(|| parts.next_if(is_suffix)).collect();
        if suffixes.is_empty() {
            return self.primary(first);
        }
        self.nested(suffixes.len(), self.span(&first), || {
            suffixes
                .into_iter()
                .try_fold(self.primary(first)?, |subject, suffix| self.suffixed(subject, suffix))
        })
    }

    fn suffixed(&self, subject: Expr, suffix: Pair) -> Result<Expr> {
        let span = subject.span.to(self.span(&suffix));
        let node = match suffix.as_rule() {
            Rule::tight_call => return Ok(call(subject, vec![self.parenthesised(suffix)?], span)),
            Rule::projection => {
                let side = if self.token(&suffix).value == 1 { Side::First } else { Side::Second };
                ExprKind::Project(Box::new(subject), side)
            }
            Rule::index => {
                ExprKind::Index(Box::new((subject, self.expression(next(&mut suffix.into_inner()))?)))
            }
            _ => ExprKind::Member(Box::new(subject), self.name(&next(&mut suffix.into_inner())).node),
        };
        Ok(Expr::new(node, span))
    }

    fn primary(&self, pair: Pair) -> Result<Expr> {
        match pair.as_rule() {
            Rule::name => {
                let name = self.name(&pair);
                Ok(Expr::new(ExprKind::Name(name.node), name.span))
            }
            Rule::literal => Ok(Expr::new(ExprKind::Literal(self.literal(&pair)), self.token(&pair).span)),
            Rule::parenthesised => self.parenthesised(pair),
            _ => self.array(pair),
        }
    }

    fn parenthesised(&self, pair: Pair) -> Result<Expr> {
        let span = self.span(&pair);
        let (mut statements, mut annotation) = (Vec::with_capacity(1), None);
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::type_tuple => annotation = Some(self.type_tuple(part)?),
                _ => statements.push(self.statement(part)?),
            }
        }
        if statements.is_empty() {
            return Ok(Expr::new(ExprKind::Unit, span));
        }
        let inner = Self::sequence(statements, span)?;
        Ok(match annotation {
            Some(ty) => Expr::new(ExprKind::Annotated(Box::new((inner, ty))), span),
            None => Expr::new(inner.node, span),
        })
    }

    fn array(&self, pair: Pair) -> Result<Expr> {
        let span = self.span(&pair);
        let mut elements = Vec::new();
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::comprehension => {
                    return Ok(Expr::new(ExprKind::Comprehension(self.loop_parts(part)?), span));
                }
                Rule::range_end => return Ok(Expr::new(self.range(elements.remove(0), part)?.node, span)),
                _ => elements.push(self.expression(part)?),
            }
        }
        Ok(Expr::new(ExprKind::Array(elements), span))
    }

    fn range(&self, first: Expr, range_end: Pair) -> Result<Expr> {
        let last = self.expression(next(&mut range_end.into_inner()))?;
        let span = first.span.to(last.span);
        Ok(Expr::new(ExprKind::Range(Box::new((first, last))), span))
    }

    fn loop_parts(&self, pair: Pair) -> Result<Box<Loop>> {
        let mut parts = pair.into_inner();
        let pattern = self.pattern(next(&mut parts))?;
        let mut source = self.expression(next(&mut parts))?;
        if parts.len() == 2 {
            source = self.range(source, next(&mut parts))?;
        }
        Ok(Box::new(Loop { pattern, source, body: self.block(&next(&mut parts))? }))
    }

    fn conditional(&self, pair: Pair) -> Result<ExprKind> {
        let (mut branches, mut otherwise) = (Vec::with_capacity(1), None);
        for part in pair.into_inner() {
            if part.as_rule() == Rule::block {
                otherwise = Some(Box::new(self.block(&part)?));
            } else {
                let mut parts = part.into_inner();
                branches.push((self.expression(next(&mut parts))?, self.block(&next(&mut parts))?));
            }
        }
        Ok(ExprKind::If(branches, otherwise))
    }

    fn matching(&self, pair: Pair) -> Result<ExprKind> {
        let mut parts = pair.into_inner();
        let subject = self.expression(next(&mut parts))?;
        let arm = |rule: Pair| {
            let mut parts = rule.into_inner();
            let pattern = self.pattern(next(&mut parts))?;
            let guard = if parts.len() == 2 { Some(self.expression(next(&mut parts))?) } else { None };
            Ok(Arm { pattern, guard, body: self.block(&next(&mut parts))? })
        };
        Ok(ExprKind::Match(Box::new(subject), parts.map(arm).collect::<Result<_>>()?))
    }
}
