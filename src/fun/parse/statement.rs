//! Splits blocks into statements, runs the grammar on each, and builds their trees.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::grammar::Rule;
use super::mismatch;
use super::outline::{Pair, outline_of, spelling, tokens_before};
use super::token::{Kind, Lexicon, Token};
use crate::base::{Constant, Error, Name, Result, Span, limits};
use crate::fun::syntax::{Expr, ExprKind, Function, Located, PatternKind, Statement, TypeDefinition};

/// Some statements after layout.
pub(super) struct Tokens<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub lexicon: &'a Lexicon,
    pub is_prelude: bool,
}

impl Tokens<'_> {
    /// The index of the token after this one, passing over a nested block.
    fn after(&self, index: usize) -> usize {
        let token = self.tokens[index];
        if token.kind == Kind::Block { token.value as usize } else { index + 1 }
    }

    pub fn split(&self, block: Range<usize>) -> SmallVec<[Range<usize>; 1]> {
        let (mut pieces, mut start, mut index, mut brackets) =
            (SmallVec::<[Range<usize>; 1]>::new(), block.start, block.start, 0);
        while index < block.end {
            match self.tokens[index].kind {
                Kind::Open(_) | Kind::TightOpen => brackets += 1,
                Kind::Close(_) => brackets -= 1,
                Kind::Separator if brackets == 0 => {
                    pieces.push(start..index);
                    start = index + 1;
                }
                _ => {}
            }
            index = self.after(index);
        }
        pieces.push(start..block.end);
        pieces.retain(|piece| piece.start < piece.end);
        pieces
    }

    pub fn statement(&self, range: Range<usize>, depth: usize) -> Result<Statement> {
        let (mut kinds, mut indices, mut index) =
            (SmallVec::<[Kind; 24]>::new(), SmallVec::new(), range.start);
        while index < range.end {
            indices.push(index as u32);
            kinds.push(self.tokens[index].kind);
            index = self.after(index);
        }
        indices.push(range.end as u32);
        let Some(nodes) = outline_of(&kinds) else {
            let spelt = spelling(&kinds);
            let (offset, expected) = mismatch::furthest(&spelt);
            let index = indices[tokens_before(&spelt, offset)] as usize;
            let found = (index < range.end).then(|| self.tokens[index]);
            let previous = (index > range.start).then(|| self.tokens[index - 1]);
            let words = self.tokens[range].iter().filter(|token| token.kind == Kind::Name);
            let words = words.map(|token| (token.word(self.text), token.span));
            return Err(mismatch::foreign_construct(words)
                .unwrap_or_else(|| mismatch::explain(self.text, previous, found, &expected)));
        };
        Builder { program: self, indices, depth: Cell::new(depth) }.statement(Pair(&nodes))
    }
}

/// The next part of a rule, which the grammar guarantees.
pub(super) fn next<'i>(parts: &mut impl Iterator<Item = Pair<'i>>) -> Pair<'i> {
    parts.next().expect("the grammar requires this part")
}

pub(super) fn nothing_follows(definition: &Statement) -> Error {
    let span = match definition {
        Statement::Do(expr) => expr.span,
        Statement::Let(binding) | Statement::Mutable(binding) => binding.0.span,
        Statement::Function(name, _) | Statement::Type(name, _) | Statement::Data(name, _) => name.span,
    };
    Error::syntax(span, "nothing follows this definition, so its block has no result")
        .help("add a last line, in the column of the definition, with the value to return; on one line, end a `let` with `in`, not `;`")
}

/// Turns the grammar's match of one statement into syntax.
pub(super) struct Builder<'a> {
    program: &'a Tokens<'a>,
    /// The index in the program of each of the statement's tokens, and then of its end.
    indices: SmallVec<[u32; 24]>,
    depth: Cell<usize>,
}

impl Builder<'_> {
    fn first_index(&self, pair: &Pair) -> usize {
        self.indices[pair.tokens().start] as usize
    }

    pub fn token(&self, pair: &Pair) -> Token {
        let token = self.program.tokens[self.first_index(pair)];
        if self.program.is_prelude { Token { span: Span::PRELUDE, ..token } } else { token }
    }

    pub fn span(&self, pair: &Pair) -> Span {
        self.token(pair).span.to(self.program.tokens[self.indices[pair.tokens().end] as usize - 1].span)
    }

    pub fn name(&self, pair: &Pair) -> Located<Name> {
        let word = self.program.tokens[self.first_index(pair)].word(self.program.text);
        let name = word.strip_prefix("``").map_or(word, |quoted| &quoted[..quoted.len() - 2]);
        Located::new(name.into(), self.token(pair).span)
    }

    pub fn string(&self, pair: &Pair) -> Name {
        self.program.lexicon.strings[self.token(pair).value as usize].clone()
    }

    pub fn literal(&self, pair: &Pair) -> Constant {
        self.program.lexicon.literals[self.token(pair).value as usize].clone()
    }

    /// Builds something that lies `levels` deeper in the tree.
    pub fn nested<T>(&self, levels: usize, span: Span, build: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = self.depth.replace(self.depth.get() + levels);
        limits::check_nesting(self.depth.get()).map_err(|error| error.at(span))?;
        let built = build();
        self.depth.set(outer);
        built
    }

    pub fn block(&self, pair: &Pair) -> Result<Expr> {
        let marker = self.first_index(pair);
        let pieces = self.program.split(marker + 1..self.program.after(marker));
        let mut statements = pieces.into_iter().map(|piece| self.program.statement(piece, self.depth.get()));
        match (statements.next().expect("layout allows no empty block")?, statements.len()) {
            (Statement::Do(only), 0) => Ok(only),
            (first, _) => Self::sequence(
                [Ok(first)].into_iter().chain(statements).collect::<Result<_>>()?,
                self.span(pair),
            ),
        }
    }

    /// Statements in a block or in parentheses, as one expression.
    pub fn sequence(mut statements: Vec<Statement>, span: Span) -> Result<Expr> {
        for statement in &statements {
            if let Statement::Type(name, _) | Statement::Data(name, _) = statement {
                return Err(Error::syntax(
                    name.span,
                    "`type` and `data` belong at the top level of a program",
                )
                .help("move this declaration out of the block"));
            }
        }
        if let Some(last) = statements.last().filter(|last| !matches!(last, Statement::Do(_))) {
            return Err(nothing_follows(last));
        }
        if statements.len() == 1
            && let Some(Statement::Do(only)) = statements.pop()
        {
            return Ok(only);
        }
        Ok(Expr::new(ExprKind::Block(statements), span))
    }

    pub fn statement(&self, pair: Pair) -> Result<Statement> {
        if pair.as_rule() == Rule::expression {
            return self.expression(pair).map(Statement::Do);
        }
        let (rule, opener, span) = (pair.as_rule(), self.token(&pair).kind, self.span(&pair));
        let mut parts = pair.into_inner();
        let first = next(&mut parts);
        Ok(match rule {
            Rule::function => Statement::Function(self.name(&first), self.function(parts)?),
            Rule::data_declaration => {
                Statement::Data(self.name(&first), Box::new(self.type_expression(next(&mut parts))?))
            }
            Rule::type_declaration => {
                Statement::Type(self.name(&first), Box::new(self.type_definition(parts.next())?))
            }
            Rule::yielded => {
                let form = if opener == Kind::Yield { ExprKind::Yield } else { ExprKind::YieldAll };
                Statement::Do(Expr::new(form(Box::new(self.expression(first)?)), span))
            }
            _ => {
                let mut pattern = self.pattern(first)?;
                if parts.len() == 2 {
                    pattern = self.annotated(pattern, next(&mut parts))?;
                }
                let value = self.block(&next(&mut parts))?;
                match (&pattern.node, value.node) {
                    (_, node) if rule == Rule::mutable => {
                        Statement::Mutable(Box::new((pattern, Expr::new(node, value.span))))
                    }
                    (PatternKind::Name(name), ExprKind::Lambda(function)) => {
                        Statement::Function(Located::new(name.clone(), pattern.span), function)
                    }
                    (_, node) => Statement::Let(Box::new((pattern, Expr::new(node, value.span)))),
                }
            }
        })
    }

    fn type_definition(&self, pair: Option<Pair>) -> Result<TypeDefinition> {
        let Some(pair) = pair else { return Ok(TypeDefinition::Sum(Vec::new())) };
        let typed_name = |pair: Pair| {
            let mut parts = pair.into_inner();
            Ok((self.name(&next(&mut parts)), parts.next().map(|ty| self.type_expression(ty)).transpose()?))
        };
        let names = || pair.into_inner().map(typed_name).collect::<Result<Vec<_>>>();
        Ok(match pair.as_rule() {
            Rule::constructors => TypeDefinition::Sum(names()?),
            Rule::record_type => TypeDefinition::Record(
                names()?.into_iter().filter_map(|(name, ty)| Some((name, ty?))).collect(),
            ),
            _ => TypeDefinition::Abbreviation(self.type_expression(pair)?),
        })
    }

    /// Parameters, perhaps a result type, and a block.
    pub fn function<'i>(&self, parts: impl Iterator<Item = Pair<'i>>) -> Result<Arc<Function>> {
        let (mut parameters, mut result) = (Vec::new(), None);
        for part in parts {
            match part.as_rule() {
                Rule::block => {
                    let body = self.nested(1, self.span(&part), || self.block(&part))?;
                    return Ok(Arc::new(Function { parameters, result, body }));
                }
                Rule::type_expression => result = Some(self.type_expression(part)?),
                _ => parameters.push(self.pattern(part)?),
            }
        }
        unreachable!("the grammar ends a function with a block")
    }
}
