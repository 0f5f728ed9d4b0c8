//! Fun as it is written: the tree that the parser builds.

use crate::base::{Constant, Name, Operator, Side, Span};

/// A phrase and its place. Equality ignores the place.
#[derive(Clone, Debug)]
pub(crate) struct Located<T> {
    pub node: T,
    pub span: Span,
}

impl<T> Located<T> {
    pub fn new(node: T, span: Span) -> Self {
        Self { node, span }
    }
}

impl<T: PartialEq> PartialEq for Located<T> {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

/// A parsed program. It prints as Fun that parses to an equal program.
#[derive(Clone, Debug, PartialEq)]
pub struct Syntax {
    /// Never empty, and the last is an expression.
    pub(crate) statements: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Statement {
    Do(Expr),
    Let(Box<(Pattern, Expr)>),
    Function(Located<Name>, Box<Function>),
    Type(Located<Name>, Vec<(Located<Name>, Option<TypeExpr>)>),
    Data(Located<Name>, Box<TypeExpr>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Function {
    pub parameters: Vec<Pattern>,
    pub result: Option<TypeExpr>,
    pub body: Expr,
}

pub(crate) type Expr = Located<ExprKind>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ExprKind {
    Unit,
    /// Never negative: a sign is a `Negate`.
    Literal(Constant),
    Name(Name),
    /// `Array.sum`, `Sky.Clear`, `xs.Length`.
    Member(Box<Expr>, Name),
    Tuple(Vec<Expr>),
    Project(Box<Expr>, Side),
    Array(Vec<Expr>),
    Range(Box<(Expr, Expr)>),
    Index(Box<(Expr, Expr)>),
    Negate(Box<Expr>),
    /// Operators of one precedence, kept flat so that a long sum is not a deep tree.
    Chain(Box<Expr>, Vec<(Located<Operator>, Expr)>),
    Call(Box<Expr>, Vec<Expr>),
    Lambda(Box<Function>),
    /// The `if` and each `elif` as condition and body, then the `else`.
    If(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),
    For(Box<Loop>),
    Comprehension(Box<Loop>),
    Annotated(Box<(Expr, TypeExpr)>),
    /// At least two statements, the last an expression.
    Block(Vec<Statement>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loop {
    pub pattern: Pattern,
    pub source: Expr,
    pub body: Expr,
}

pub(crate) type Pattern = Located<PatternKind>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PatternKind {
    Wildcard,
    Unit,
    Literal(Constant),
    /// A variable, or a constructor without a payload: only the declarations can tell.
    Name(Name),
    Case(Box<CasePattern>),
    Tuple(Vec<Pattern>),
    Or(Vec<Pattern>),
    Annotated(Box<(Pattern, TypeExpr)>),
}

/// A constructor that has a payload, or is qualified by its type, or both.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CasePattern {
    pub qualifier: Option<Name>,
    pub name: Name,
    pub payload: Option<Pattern>,
}

pub(crate) type TypeExpr = Located<TypeKind>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TypeKind {
    Name(Name),
    Tuple(Vec<TypeExpr>),
    Array(Box<TypeExpr>),
    /// `goals: int`, which names a column of a table.
    Field(Name, Box<TypeExpr>),
}

impl Statement {
    pub fn expr_mut(&mut self) -> Option<&mut Expr> {
        match self {
            Self::Do(expr) => Some(expr),
            Self::Let(binding) => Some(&mut binding.1),
            Self::Function(_, function) => Some(&mut function.body),
            Self::Type(..) | Self::Data(..) => None,
        }
    }
}

impl Expr {
    /// The expressions directly within this one, in the order written.
    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        use ExprKind::*;
        match &mut self.node {
            Unit | Literal(_) | Name(_) => Vec::new(),
            Member(only, _) | Project(only, _) | Negate(only) => vec![only],
            Tuple(all) | Array(all) => all.iter_mut().collect(),
            Range(both) | Index(both) => vec![&mut both.0, &mut both.1],
            Chain(first, rest) => {
                [&mut **first].into_iter().chain(rest.iter_mut().map(|(_, operand)| operand)).collect()
            }
            Call(function, arguments) => [&mut **function].into_iter().chain(arguments).collect(),
            Lambda(function) => vec![&mut function.body],
            If(branches, otherwise) => branches
                .iter_mut()
                .flat_map(|(test, body)| [test, body])
                .chain(otherwise.as_deref_mut())
                .collect(),
            Match(subject, arms) => {
                let rules = arms.iter_mut().flat_map(|arm| arm.guard.iter_mut().chain([&mut arm.body]));
                [&mut **subject].into_iter().chain(rules).collect()
            }
            For(each) | Comprehension(each) => vec![&mut each.source, &mut each.body],
            Annotated(parts) => vec![&mut parts.0],
            Block(statements) => statements.iter_mut().filter_map(Statement::expr_mut).collect(),
        }
    }

    /// Visits everything within this expression, and then the expression itself.
    pub fn for_each_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.children_mut().into_iter().for_each(|child| child.for_each_mut(visit));
        visit(self);
    }
}

impl Syntax {
    /// The whole program as one block, for rewriting.
    pub(crate) fn into_block(self) -> Expr {
        Expr::new(ExprKind::Block(self.statements), Span::default())
    }

    pub(crate) fn from_block(block: Expr) -> Self {
        match block.node {
            ExprKind::Block(statements) => Self { statements },
            _ => Self { statements: vec![Statement::Do(block)] },
        }
    }
}
