//! Builds expressions, applying the precedence of operators.

use std::iter::Peekable;

use smallvec::SmallVec;

use super::grammar::Rule;
use super::outline::Pair;
use super::statement::{Builder, next};
use super::token::Kind;
use crate::base::{Name, Result, Side, Span};
use crate::fun::syntax::{Arm, Expr, ExprKind, Function, Infix, Located, Loop, Pattern, PatternKind, Range};

/// An infix operator, or `None` for a comma, and the operand on its right.
type Link = (Located<Option<Infix>>, Expr);

fn precedence(link: &Link) -> u8 {
    link.0.node.map_or(0, Infix::precedence)
}

/// Takes from `links` everything that binds at least as tightly as `loosest`.
fn climb(mut left: Expr, links: &mut Peekable<impl Iterator<Item = Link>>, loosest: u8) -> Expr {
    while let Some((Located { node: infix, span: at }, first)) =
        links.next_if(|link| precedence(link) >= loosest)
    {
        let level = infix.map_or(0, Infix::precedence);
        let right = climb(first, links, level + u8::from(!infix.is_some_and(Infix::groups_to_the_right)));
        let mut span = left.span.to(right.span);
        let node = match infix {
            Some(Infix::Connective(connective)) => ExprKind::Connect(connective, Box::new((left, right))),
            Some(Infix::Operator(operator)) => {
                let mut rest = vec![(Located::new(operator, at), right)];
                while let Some(&(Located { node: Some(Infix::Operator(operator)), span: at }, _)) =
                    links.peek()
                    && let Some((_, operand)) = links.next_if(|link| precedence(link) == level)
                {
                    let operand = climb(operand, links, level + 1);
                    span = span.to(operand.span);
                    rest.push((Located::new(operator, at), operand));
                }
                ExprKind::Chain(Box::new(left), rest.into())
            }
            None => {
                let mut components = vec![left, right];
                while let Some((_, operand)) = links.next() {
                    components.push(climb(operand, links, 1));
                }
                span = span.to(components[components.len() - 1].span);
                ExprKind::Tuple(components)
            }
        };
        left = Expr::new(node, span);
    }
    left
}

/// The function of one argument that `function` and `_.Field` stand for. Its parameter's name is a keyword.
fn lambda(span: Span, body: impl FnOnce(Expr) -> Expr) -> ExprKind {
    let name = Name::from("function");
    let parameters = vec![Pattern::new(PatternKind::Name(name.clone()), span)];
    ExprKind::Lambda(
        Function { parameters, result: None, body: body(Expr::new(ExprKind::Name(name), span)) }.into(),
    )
}

fn negated(operand: Expr, sign: Span) -> Expr {
    let span = sign.to(operand.span);
    Expr::new(ExprKind::Negate(Box::new(operand)), span)
}

/// `f(a) b` and `(f a) b` are both `f a b`.
pub(super) fn call(function: Expr, mut arguments: Vec<Expr>, span: Span) -> Expr {
    let function = match function.node {
        ExprKind::Call(inner, earlier) => {
            arguments.splice(0..0, earlier);
            inner
        }
        _ => Box::new(function),
    };
    Expr::new(ExprKind::Call(function, arguments.into()), span)
}

impl Builder<'_> {
    pub(super) fn expression(&self, pair: Pair) -> Result<Expr> {
        let mut parts = pair.into_inner();
        let first = self.operand(&mut parts)?;
        if parts.len() == 0 {
            return Ok(first);
        }
        let (mut links, mut assigned, mut levels) = (SmallVec::<[Link; 2]>::new(), None, 0);
        while let Some(part) = parts.next() {
            let token = self.token(&part);
            if part.as_rule() == Rule::assigned {
                let value = next(&mut part.into_inner());
                let build = || {
                    if value.as_rule() == Rule::block { self.block(&value) } else { self.expression(value) }
                };
                assigned = Some(self.nested(1, token.span, build)?);
                break;
            }
            let infix = token.kind.infix();
            levels +=
                usize::from(infix.is_some_and(|infix| {
                    infix.groups_to_the_right() || matches!(infix, Infix::Connective(_))
                }));
            links.push((
                Located::new(infix, token.span),
                self.nested(levels, token.span, || self.operand(&mut parts))?,
            ));
        }
        let whole = climb(first, &mut links.into_iter().peekable(), 0);
        let Some(value) = assigned else { return Ok(whole) };
        let span = whole.span.to(value.span);
        Ok(Expr::new(ExprKind::Assign(Box::new((whole, value))), span))
    }

    fn operand<'i>(&self, parts: &mut impl Iterator<Item = Pair<'i>>) -> Result<Expr> {
        let pair = next(parts);
        let span = self.span(&pair);
        self.nested(1, span, || {
            let node = match pair.as_rule() {
                Rule::minus => return Ok(negated(self.operand(parts)?, span)),
                Rule::application => return self.application(pair, span),
                Rule::conditional => self.conditional(pair)?,
                Rule::matching => {
                    let mut parts = pair.into_inner();
                    ExprKind::Match(Box::new(self.expression(next(&mut parts))?), self.arms(parts)?)
                }
                Rule::rules_lambda => {
                    let (keyword, arms) = (self.token(&pair).span, self.arms(pair.into_inner())?);
                    lambda(keyword, |subject| Expr::new(ExprKind::Match(Box::new(subject), arms), span))
                }
                Rule::for_loop => self.for_loop(pair)?,
                Rule::lambda => ExprKind::Lambda(self.function(pair.into_inner())?),
                _ => return self.primary(pair),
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
            matches!(
                part.as_rule(),
                Rule::type_arguments
                    | Rule::tight_call
                    | Rule::tight_section
                    | Rule::projection
                    | Rule::index
                    | Rule::member
            )
        };
        let suffixes: SmallVec<[_; 2]> = std::iter::from_fn(|| parts.next_if(is_suffix)).collect();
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
            Rule::tight_section => return Ok(call(subject, vec![self.section(suffix)], span)),
            Rule::type_arguments => return self.instantiated(subject, suffix, span),
            Rule::index => return self.index(subject, suffix, span),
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
            Rule::string => Ok(Expr::new(ExprKind::String(self.string(&pair)), self.token(&pair).span)),
            Rule::section => Ok(self.section(pair)),
            Rule::accessor => {
                let span = self.span(&pair);
                let member = |owner, part: Pair| {
                    Expr::new(
                        ExprKind::Member(Box::new(owner), self.name(&next(&mut part.into_inner())).node),
                        span,
                    )
                };
                self.nested(pair.into_inner().len(), span, || {
                    Ok(Expr::new(lambda(span, |owner| pair.into_inner().fold(owner, member)), span))
                })
            }
            Rule::parenthesised => self.parenthesised(pair),
            Rule::record => self.record(pair),
            _ => self.array(pair),
        }
    }

    fn section(&self, pair: Pair) -> Expr {
        let infix = self.token(&next(&mut pair.into_inner())).kind.infix();
        Expr::new(ExprKind::Section(infix.expect("the grammar requires an operator")), self.span(&pair))
    }

    fn for_loop(&self, pair: Pair) -> Result<ExprKind> {
        let mut parts = pair.into_inner();
        let pattern = self.pattern(next(&mut parts))?;
        let ending = parts.next_back().expect("the grammar requires a body");
        let mut source = self.expression(next(&mut parts))?;
        let ends: Vec<_> = parts.collect();
        if let Some(end) = ends.first() {
            source = self.range(source, &ends)?;
            if let (Kind::Downto, ExprKind::Range(range)) = (self.token(end).kind, &mut source.node) {
                let at = self.token(end).span;
                range.step = Some(negated(Expr::new(ExprKind::Literal(1.into()), at), at));
            }
        }
        let mut body = self.block(&next(&mut ending.into_inner()))?;
        if self.token(&ending).kind == Kind::Arrow {
            body = Expr::new(ExprKind::Yield(Box::new(body)), self.span(&ending));
        }
        Ok(ExprKind::For(Box::new(Loop { pattern, source, body })))
    }

    /// `ends` holds the last, perhaps after a step.
    pub(super) fn range(&self, first: Expr, ends: &[Pair]) -> Result<Expr> {
        let end = |pair: &Pair| self.expression(next(&mut pair.into_inner()));
        let step = ends.first().filter(|_| ends.len() > 1).map(end).transpose()?;
        let last = end(&ends[ends.len() - 1])?;
        let span = first.span.to(last.span);
        Ok(Expr::new(ExprKind::Range(Box::new(Range { first, step, last })), span))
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
        Ok(ExprKind::If(branches.into(), otherwise))
    }

    fn arms<'i>(&self, parts: impl Iterator<Item = Pair<'i>>) -> Result<Box<[Arm]>> {
        let arm = |rule: Pair| {
            let mut parts = rule.into_inner();
            let pattern = self.pattern(next(&mut parts))?;
            let guard = if parts.len() == 2 { Some(self.expression(next(&mut parts))?) } else { None };
            Ok(Arm { pattern, guard, body: self.block(&next(&mut parts))? })
        };
        parts.map(arm).collect()
    }
}
