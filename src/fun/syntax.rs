//! Fun as it is written: the tree that the parser builds.

use std::sync::Arc;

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
#[derive(Clone, Debug)]
pub struct Syntax {
    /// Never empty, and the last is an expression.
    pub(crate) statements: Vec<Statement>,
    /// Every string in the statements.
    pub(crate) strings: Vec<Name>,
}

impl PartialEq for Syntax {
    fn eq(&self, other: &Self) -> bool {
        self.statements == other.statements
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Statement {
    Do(Expr),
    Let(Box<(Pattern, Expr)>),
    /// `let mutable`
    Mutable(Box<(Pattern, Expr)>),
    Function(Located<Name>, Arc<Function>),
    Type(Located<Name>, Box<TypeDefinition>),
    Data(Located<Name>, Box<TypeExpr>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TypeDefinition {
    /// With no constructors, it takes them from the data.
    Sum(Vec<(Located<Name>, Option<TypeExpr>)>),
    Record(Vec<(Located<Name>, TypeExpr)>),
    Abbreviation(TypeExpr),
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
    String(Name),
    Name(Name),
    /// `Array.sum`, `Sky.Clear`, `xs.Length`, `patient.Age`.
    Member(Box<Expr>, Name),
    /// `(+)`
    Section(Infix),
    Tuple(Vec<Expr>),
    Project(Box<Expr>, Side),
    Record(Box<Record>),
    Array(Vec<Expr>),
    Range(Box<Range>),
    Index(Box<(Expr, Expr)>),
    /// `xs[a .. b]`, where either end may be left out.
    Slice(Box<(Expr, Option<Expr>, Option<Expr>)>),
    Negate(Box<Expr>),
    /// Operators of one precedence, kept flat so that a long sum is not a deep tree.
    Chain(Box<Expr>, Box<[(Located<Operator>, Expr)]>),
    Connect(Connective, Box<(Expr, Expr)>),
    /// `place <- value`
    Assign(Box<(Expr, Expr)>),
    Call(Box<Expr>, Box<[Expr]>),
    Lambda(Arc<Function>),
    /// The `if` and each `elif` as condition and body, then the `else`.
    If(Box<[(Expr, Expr)]>, Option<Box<Expr>>),
    Match(Box<Expr>, Box<[Arm]>),
    For(Box<Loop>),
    /// `[| for x in xs -> M |]`
    Comprehension(Box<Loop>),
    /// The array of all that this yields, as in `[| for x in xs do if c then yield x |]`.
    Sequence(Box<Expr>),
    Yield(Box<Expr>),
    /// `yield!`
    YieldAll(Box<Expr>),
    Annotated(Box<(Expr, TypeExpr)>),
    /// At least two statements, the last an expression.
    Block(Vec<Statement>),
}

/// An infix operator that is sugar, and so no [`Operator`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    Pipe,
    PipePair,
    PipeBack,
    Compose,
    ComposeBack,
    Append,
    Cons,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infix {
    Operator(Operator),
    Connective(Connective),
}

impl Infix {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Operator(operator) => operator.symbol(),
            Self::Connective(connective) => ["|>", "||>", "<|", ">>", "<<", "@", "::"][connective as usize],
        }
    }

    /// From 2 for `||` to 14 for `**`. It is twice an operator's own, which leaves room for `::`.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Operator(operator) => 2 * operator.precedence().unwrap_or(0),
            Self::Connective(Connective::Append) => 7,
            Self::Connective(Connective::Cons) => 9,
            Self::Connective(_) => 6,
        }
    }

    pub fn groups_to_the_right(self) -> bool {
        matches!(
            self,
            Self::Operator(Operator::Power) | Self::Connective(Connective::Append | Connective::Cons)
        )
    }
}

/// `{ A = M; B = N }`, or `{ original with A = M }`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Record {
    /// `{| A = M |}`, which needs no declaration.
    pub is_anonymous: bool,
    pub original: Option<Expr>,
    pub fields: Vec<(Located<Name>, Expr)>,
}

/// `first .. step .. last`
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Range {
    pub first: Expr,
    pub step: Option<Expr>,
    pub last: Expr,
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
    String(Name),
    /// A variable, or a constructor without a payload: only the declarations can tell.
    Name(Name),
    Case(Box<CasePattern>),
    Tuple(Vec<Pattern>),
    Array(Vec<Pattern>),
    /// `first :: rest`
    Cons(Box<(Pattern, Pattern)>),
    Record(Vec<(Located<Name>, Pattern)>),
    Or(Vec<Pattern>),
    As(Box<(Pattern, Located<Name>)>),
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
    /// `int option`, `int list`
    Applied(Name, Box<TypeExpr>),
    Function(Box<(TypeExpr, TypeExpr)>),
    /// `'a`, which any type fits.
    Variable(Name),
    /// `goals: int`, which names a column of a table.
    Field(Name, Box<TypeExpr>),
}

impl Statement {
    pub fn expr_mut(&mut self) -> Option<&mut Expr> {
        match self {
            Self::Do(expr) => Some(expr),
            Self::Let(binding) | Self::Mutable(binding) => Some(&mut binding.1),
            Self::Function(_, function) => Some(&mut Arc::make_mut(function).body),
            Self::Type(..) | Self::Data(..) => None,
        }
    }
}

impl Expr {
    /// The expressions directly within this one, in the order written.
    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        use ExprKind::*;
        match &mut self.node {
            Unit | Literal(_) | String(_) | Name(_) | Section(_) => Vec::new(),
            Member(only, _)
            | Project(only, _)
            | Negate(only)
            | Sequence(only)
            | Yield(only)
            | YieldAll(only) => vec![only],
            Tuple(all) | Array(all) => all.iter_mut().collect(),
            Record(record) => {
                record.original.iter_mut().chain(record.fields.iter_mut().map(|(_, value)| value)).collect()
            }
            Range(range) => [Some(&mut range.first), range.step.as_mut(), Some(&mut range.last)]
                .into_iter()
                .flatten()
                .collect(),
            Slice(parts) => {
                [Some(&mut parts.0), parts.1.as_mut(), parts.2.as_mut()].into_iter().flatten().collect()
            }
            Index(both) | Connect(_, both) | Assign(both) => vec![&mut both.0, &mut both.1],
            Chain(first, rest) => {
                [&mut **first].into_iter().chain(rest.iter_mut().map(|(_, operand)| operand)).collect()
            }
            Call(function, arguments) => [&mut **function].into_iter().chain(arguments).collect(),
            Lambda(function) => vec![&mut Arc::make_mut(function).body],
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

    pub fn into_statements(self) -> Vec<Statement> {
        if let ExprKind::Block(statements) = self.node { statements } else { vec![Statement::Do(self)] }
    }

    /// Visits everything within this expression, and then the expression itself.
    pub fn for_each_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.children_mut().into_iter().for_each(|child| child.for_each_mut(visit));
        visit(self);
    }
}

impl Syntax {
    /// The whole program as one block, for rewriting.
    pub(crate) fn to_block(&self) -> Expr {
        Expr::new(ExprKind::Block(self.statements.clone()), Span::default())
    }

    /// The program that a rewriting has made of this one.
    pub(crate) fn rewritten(&self, block: Expr) -> Self {
        Self { statements: block.into_statements(), strings: self.strings.clone() }
    }
}
