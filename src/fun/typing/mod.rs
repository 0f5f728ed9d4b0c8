//! The type checker. It covers the whole program, and checks a function's body again at each new use.

mod array;
mod call;
mod coverage;
mod declaration;
mod definition;
mod expression;
mod function;
mod pattern;
mod scope;
mod unify;

use std::sync::Arc;

use indexmap::IndexMap;

use super::data::{Data, Declaration, Enumerations};
use super::syntax::{self, Located, Syntax};
use super::typed::{self, Numeral, Slot};
use crate::base::{BaseType, Case, Constant, Error, Integer, Name, Operator, Result, Span, SumType, Warning};
pub(crate) use call::built_in_names;
use definition::Definition;
use scope::Scope;
use unify::{Owner, Ty, Unifier};

#[derive(Clone)]
enum Binding {
    Variable(Slot, Ty),
    /// An index into `Checker::definitions`.
    Function(usize),
    Case(Case),
}

/// An expression and its type.
struct Typed {
    expr: typed::Expr,
    ty: Ty,
}

impl Typed {
    fn new(kind: typed::Kind, span: Span, ty: Ty) -> Self {
        Self { expr: Located::new(kind, span), ty }
    }
}

#[derive(Default)]
struct Checker<'a> {
    unifier: Unifier,
    scope: Scope<Binding>,
    sums: IndexMap<Name, Arc<SumType>>,
    definitions: Vec<Definition<'a>>,
    /// The functions whose bodies are being checked, the innermost last.
    open_functions: Vec<Name>,
    /// How many parameter lists enclose the expression being checked.
    owner: Owner,
    depth: usize,
    /// Expressions checked for a second or later instance of a function, and whether this is one.
    repeated_expressions: u64,
    is_repeating: bool,
    instances: Vec<typed::Function>,
    slot_names: Vec<Name>,
    numerals: Vec<(Located<Integer>, Ty)>,
    element_types: Vec<Ty>,
    data: Vec<(Slot, Declaration)>,
    enumerations: Enumerations,
    warnings: Vec<Warning>,
}

/// The `data` declarations, while the enumerations that are drawn from data have no names yet.
pub(crate) fn declarations(program: &Syntax) -> Result<Vec<Declaration>> {
    let mut checker = Checker::default();
    for statement in &program.statements {
        match statement {
            syntax::Statement::Type(name, cases) => checker.declare_type(name, cases)?,
            syntax::Statement::Data(name, ty) => checker.declare_data(name, ty)?,
            _ => {}
        }
    }
    Ok(checker.data.into_iter().map(|(_, declaration)| declaration).collect())
}

/// The data gives their constructors to the types that are declared with none.
pub(crate) fn check(program: &Syntax, data: &Data) -> Result<typed::Program> {
    let mut checker = Checker::default();
    for statement in &program.statements {
        if let syntax::Statement::Type(name, cases) = statement
            && cases.is_empty()
        {
            checker.enumerations.insert(name.node.clone(), Default::default());
        }
    }
    if !checker.enumerations.is_empty() {
        data.gather_names(&declarations(program)?, &mut checker.enumerations)?;
    }
    let Typed { expr: body, ty } = checker.block(&program.statements)?;
    let mut unifier = checker.unifier;
    let numeral = |(n, ty): (Located<Integer>, Ty)| {
        let is_real = matches!(unifier.head(&ty), Ty::Base(BaseType::Real));
        Located::new(if is_real { Constant::Real((&n.node).into()) } else { Constant::Int(n.node) }, n.span)
    };
    let numerals = checker.numerals.into_iter().map(numeral).collect();
    let mut resolve = |ty| unifier.resolve(ty).map_err(|error| error.at(body.span));
    Ok(typed::Program {
        result_type: resolve(&ty)?,
        element_types: checker.element_types.iter().map(resolve).collect::<Result<_>>()?,
        body,
        instances: checker.instances,
        slot_names: checker.slot_names,
        numerals,
        sums: checker.sums.into_values().collect(),
        data: checker.data,
        warnings: checker.warnings,
    })
}

/// The part of an expression that gives its value, which is where a wrong type is reported.
fn result_of(mut expr: &typed::Expr) -> &typed::Expr {
    while let typed::Kind::Block(_, result) = &expr.node {
        expr = result;
    }
    expr
}

impl<'a> Checker<'a> {
    fn slot(&mut self, name: Name) -> Slot {
        self.slot_names.push(name);
        Slot(self.slot_names.len() as u32 - 1)
    }

    fn numeral(&mut self, n: Integer, span: Span, ty: Ty) -> Numeral {
        self.numerals.push((Located::new(n, span), ty));
        Numeral(self.numerals.len() as u32 - 1)
    }

    /// Checks an expression that must have a type. `need` says who wants it: "`Bernoulli` needs".
    fn expect(&mut self, expr: &'a syntax::Expr, wanted: &Ty, need: &str) -> Result<typed::Expr> {
        let found = self.expression(expr)?;
        self.require(&found, wanted, need)?;
        Ok(found.expr)
    }

    fn require(&mut self, found: &Typed, wanted: &Ty, need: &str) -> Result<()> {
        if self.unifier.unify(&found.ty, wanted)? {
            return Ok(());
        }
        let help = self.mismatch_help(result_of(&found.expr), &found.ty, wanted);
        Err(self.wrong_type(found, &format!("{need} `{}`", self.unifier.describe(wanted))).help(help))
    }

    fn wrong_type(&self, found: &Typed, need: &str) -> Error {
        let message = format!("{need}, but this has type `{}`", self.unifier.describe(&found.ty));
        Error::typing(result_of(&found.expr).span, message)
    }

    fn mismatch_help(&self, expr: &typed::Expr, found: &Ty, wanted: &Ty) -> &'static str {
        use BaseType::{Bool, Int, Real};
        let divides = matches!(&expr.node, typed::Kind::Chain(_, rest) if rest.iter().any(|(op, _)| op.node == Operator::Divide));
        match (self.unifier.head(found), self.unifier.head(wanted)) {
            (Ty::Base(Int), Ty::Base(Real)) if divides => {
                "`/` on ints truncates: for a fraction write `1.0 / 2.0`, or convert with `float`"
            }
            (Ty::Base(Int), Ty::Base(Real)) => {
                "convert it with `float`; only an int literal converts by itself"
            }
            (Ty::Base(Real), Ty::Base(Int)) => {
                "ints and reals do not mix: `float` converts an int, and nothing converts a real"
            }
            (Ty::Base(Bool), Ty::Base(_) | Ty::Unknown(_)) => {
                "to count a bool, write `if b then 1 else 0`; `a < x < b` is written `a < x && x < b`"
            }
            (Ty::Base(_) | Ty::Unknown(_), Ty::Base(Bool)) => "compare it with something, as in `x > 0`",
            (Ty::Array(..), Ty::Array(..)) | (Ty::Pair(_), Ty::Pair(_)) => {
                "make the parts agree; `float` converts an int"
            }
            (Ty::Unit, _) | (_, Ty::Unit) => {
                "`observe`, `score` and `for` give `unit`: an argument with an operator needs parentheses, as in `observe (x = 1)`, \
                 and what follows a `;` after a branch belongs to the branch"
            }
            (Ty::Pair(_), _) => {
                "take the tuple apart; after a branch, a `,` belongs to the branch unless the whole `if` is in parentheses"
            }
            _ => "change one of the two so that they agree",
        }
    }
}
