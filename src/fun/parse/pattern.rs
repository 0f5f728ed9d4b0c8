//! Builds patterns and the types that annotate them.

use super::grammar::Rule;
use super::outline::Pair;
use super::statement::{Builder, next};
use crate::base::{Error, Operator, Result, Span};
use crate::fun::syntax::{CasePattern, Located, Pattern, PatternKind, TypeExpr, TypeKind};

/// The only item, or `several` of them.
fn one_or<T>(mut items: Vec<Located<T>>, span: Span, several: fn(Vec<Located<T>>) -> T) -> Located<T> {
    if items.len() == 1 { items.remove(0) } else { Located::new(several(items), span) }
}

impl Builder<'_> {
    pub(super) fn pattern(&self, pair: Pair) -> Result<Pattern> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let node = match rule {
            Rule::wildcard => PatternKind::Wildcard,
            Rule::path => self.case_pattern(pair, None),
            Rule::string => PatternKind::String(self.string(&pair)),
            Rule::pattern | Rule::tuple_pattern | Rule::binding_pattern => {
                let (aliases, parts): (Vec<_>, Vec<_>) =
                    pair.into_inner().partition(|part| part.as_rule() == Rule::alias);
                let items = parts.into_iter().map(|part| self.pattern(part)).collect::<Result<_>>()?;
                let whole = one_or(
                    items,
                    span,
                    if rule == Rule::pattern { PatternKind::Or } else { PatternKind::Tuple },
                );
                let Some(alias) = aliases.first() else { return Ok(whole) };
                PatternKind::As(Box::new((whole, self.name(&next(&mut alias.into_inner())))))
            }
            Rule::cons_pattern => {
                let mut parts = pair.into_inner().rev();
                return self.nested(parts.len() - 1, span, || {
                    let last = self.pattern(next(&mut parts))?;
                    parts.try_fold(last, |rest, first| {
                        Ok(Pattern::new(PatternKind::Cons(Box::new((self.pattern(first)?, rest))), span))
                    })
                });
            }
            Rule::array_pattern => {
                let parts = pair.into_inner();
                PatternKind::Array(
                    self.nested(1 + parts.len(), span, || parts.map(|part| self.pattern(part)).collect())?,
                )
            }
            Rule::record_pattern => {
                let field = |field: Pair| {
                    let mut parts = field.into_inner();
                    Ok((self.name(&next(&mut parts)), self.pattern(next(&mut parts))?))
                };
                PatternKind::Record(self.nested(1, span, || pair.into_inner().map(field).collect())?)
            }
            Rule::bracketed_pattern => match pair.into_inner().next() {
                Some(inner) => return self.nested(1, span, || self.pattern(inner)),
                None => PatternKind::Unit,
            },
            Rule::literal_pattern => {
                let mut parts = pair.into_inner().rev();
                let literal = self.literal(&next(&mut parts));
                PatternKind::Literal(match parts.next() {
                    Some(_) => (Operator::Negate.apply(&[literal])).map_err(|_| {
                        Error::syntax(span, "only a number takes a sign").help("remove the `-`")
                    })?,
                    None => literal,
                })
            }
            Rule::case_pattern => {
                let mut parts = pair.into_inner();
                let path = next(&mut parts);
                self.case_pattern(path, parts.next().map(|payload| self.pattern(payload)).transpose()?)
            }
            _ => {
                let mut parts = pair.into_inner();
                let inner = self.pattern(next(&mut parts))?;
                return match parts.next() {
                    Some(ty) => self.annotated(inner, ty),
                    None => Ok(inner),
                };
            }
        };
        Ok(Pattern::new(node, span))
    }

    fn case_pattern(&self, path: Pair, payload: Option<Pattern>) -> PatternKind {
        let mut names = path.into_inner().rev();
        let name = self.name(&next(&mut names)).node;
        match (names.next().map(|qualifier| self.name(&qualifier).node), payload) {
            (None, None) => PatternKind::Name(name),
            (qualifier, payload) => PatternKind::Case(Box::new(CasePattern { qualifier, name, payload })),
        }
    }

    pub(super) fn annotated(&self, pattern: Pattern, ty: Pair) -> Result<Pattern> {
        let span = pattern.span.to(self.span(&ty));
        Ok(Pattern::new(PatternKind::Annotated(Box::new((pattern, self.type_expression(ty)?))), span))
    }

    pub(super) fn type_expression(&self, pair: Pair) -> Result<TypeExpr> {
        let (span, mut parts) = (self.span(&pair), pair.into_inner().rev());
        self.nested(parts.len() - 1, span, || {
            let result = self.type_tuple(next(&mut parts))?;
            parts.try_fold(result, |result, parameter| {
                Ok(TypeExpr::new(TypeKind::Function(Box::new((self.type_tuple(parameter)?, result))), span))
            })
        })
    }

    /// Two arguments, as those of a `Map`, count as their pair.
    pub(super) fn type_arguments<'i>(
        &self,
        parts: impl Iterator<Item = Pair<'i>>,
        span: Span,
    ) -> Result<TypeExpr> {
        Ok(one_or(
            parts.map(|part| self.type_expression(part)).collect::<Result<_>>()?,
            span,
            TypeKind::Tuple,
        ))
    }

    fn type_tuple(&self, pair: Pair) -> Result<TypeExpr> {
        let span = self.span(&pair);
        let fields = pair.into_inner().map(|field| self.type_field(field)).collect::<Result<_>>()?;
        Ok(one_or(fields, span, TypeKind::Tuple))
    }

    fn type_field(&self, pair: Pair) -> Result<TypeExpr> {
        let span = self.span(&pair);
        let mut parts = pair.into_inner().peekable();
        let label =
            parts.next_if(|part| part.as_rule() == Rule::field_name).map(|label| self.name(&label).node);
        let inner = next(&mut parts);
        let marks: Vec<_> = parts.collect();
        let mut ty = self.nested(1 + marks.len(), span, || {
            let node = match inner.as_rule() {
                Rule::name => TypeKind::Name(self.name(&inner).node),
                Rule::type_variable => TypeKind::Variable(self.name(&inner).node),
                Rule::generic_type => {
                    let mut parts = inner.into_inner();
                    TypeKind::Applied(
                        self.name(&next(&mut parts)).node,
                        Box::new(self.type_arguments(parts, span)?),
                    )
                }
                _ => return self.type_expression(inner),
            };
            Ok(TypeExpr::new(node, self.span(&inner)))
        })?;
        for mark in marks {
            let node = match mark.as_rule() {
                Rule::name => TypeKind::Applied(self.name(&mark).node, Box::new(ty)),
                _ if mark.tokens().len() > 2 => TypeKind::Applied("array2D".into(), Box::new(ty)),
                _ => TypeKind::Array(Box::new(ty)),
            };
            ty = TypeExpr::new(node, span);
        }
        Ok(match label {
            Some(label) => TypeExpr::new(TypeKind::Field(label, Box::new(ty)), span),
            None => ty,
        })
    }
}
