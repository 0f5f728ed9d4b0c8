//! The type checker. It covers the whole program, and checks a function's body again at each new use.

mod advice;
mod array;
mod assignment;
mod call;
mod closure;
mod coverage;
mod declaration;
mod definition;
mod distribution;
mod expression;
mod function;
mod names;
mod operator;
mod pattern;
mod record;
mod scope;
mod sequence;
mod unify;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Data, Declaration, Enumerations};
use super::parse;
use super::syntax::{Located, Statement, Syntax, TypeDefinition};
use super::typed::{self, Kind, Numeral, Slot, TypeId};
use crate::base::{
    BaseType, Case, Constant, Error, Integer, Name, Result, Source, Span, SumForm, SumType, Warning,
    WarningKind,
};
use definition::{Definition, Waiting};
pub(crate) use names::built_in_names;
use scope::Scope;
use unify::{Class, Owner, Ty, Unifier};

#[derive(Clone)]
enum Binding {
    Variable(Slot, Ty),
    /// An index into `Checker::definitions`.
    Function(usize),
    Case(Case),
}

/// How a variable was bound, which decides what may be assigned to it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Let,
    Mutable,
    /// That of a function, a loop or a rule, which is a second name for something.
    Parameter,
}

/// An expression and its type.
struct Typed {
    expr: typed::Expr,
    ty: Ty,
}

impl Typed {
    fn new(kind: Kind, span: Span, ty: Ty) -> Self {
        Self { expr: Located::new(kind, span), ty }
    }
}

#[derive(Default)]
struct Checker {
    unifier: Unifier,
    scope: Scope<Binding>,
    sums: IndexMap<Name, Arc<SumType>>,
    /// The types of each sum's payloads, in which records and functions are still told apart.
    payloads: FxHashMap<Name, Vec<Option<Ty>>>,
    /// The records and abbreviations.
    named_types: IndexMap<Name, Ty>,
    /// One name for all the anonymous records with the same fields.
    anonymous_names: FxHashMap<String, Name>,
    /// Those of the program and its data, and their type once something has needed it.
    strings: Vec<Name>,
    string_type: Option<Arc<SumType>>,
    definitions: Vec<Definition>,
    /// The definition of each function of the prelude that has been named, by its module as written and its name.
    prelude: FxHashMap<(&'static str, &'static str), usize>,
    /// The functions whose bodies are being checked, the innermost last.
    open_functions: Vec<Name>,
    /// Each is taken when its body is checked. `waiting_at` finds one by the address of its last arrow.
    waiting: Vec<Option<Waiting>>,
    waiting_at: FxHashMap<usize, usize>,
    /// How many parameter lists enclose the expression being checked.
    owner: Owner,
    depth: usize,
    /// Expressions checked for a second or later instance of a function, and whether this is one.
    repeated_expressions: u64,
    is_repeating: bool,
    /// Whether this is within a function that is never called.
    is_in_unused: bool,
    instances: Vec<Option<typed::Instance>>,
    variables: Vec<typed::Variable>,
    roles: Vec<Role>,
    /// For each array that a `let` has given a second name, the other one.
    other_names: FxHashMap<u32, Slot>,
    assigns_elements: bool,
    /// Each with the unknown that is its type.
    numerals: Vec<(Located<Integer>, usize)>,
    types: Vec<Ty>,
    data: Vec<(Slot, Declaration)>,
    enumerations: Enumerations,
    warnings: Vec<Warning>,
    warned: FxHashSet<Span>,
}

/// The `data` declarations, while the enumerations that are drawn from data have no names yet.
pub(crate) fn declarations(statements: &[Statement]) -> Result<Vec<Declaration>> {
    let mut checker = Checker::default();
    for statement in statements {
        match statement {
            Statement::Type(name, definition) => checker.declare_type(name, definition)?,
            Statement::Data(name, ty) => checker.declare_data(name, ty)?,
            _ => {}
        }
    }
    Ok(checker.data.into_iter().map(|(_, declaration)| declaration).collect())
}

/// The data gives their constructors to the types that are declared with none, and adds to the strings.
pub(crate) fn check(program: &Syntax, data: &Data) -> Result<typed::Program> {
    let mut checker = Checker::with_names_from(&program.statements, program.strings.clone(), data)?;
    let body = checker.block(&program.statements)?;
    checker.finish(body)
}

/// The same from the text, a statement at a time, so that a long program is never held as syntax.
pub(super) fn check_source(source: &Source, data: &Data) -> Result<typed::Program> {
    let (declarations, strings) = parse::preview(source)?;
    let mut state = Checker::with_names_from(&declarations, strings, data)
        .map(|checker| (checker.open_block(0), checker));
    // A fault of syntax comes first, wherever it is.
    let (result, _) = parse::stream(source, &mut |statement| {
        if let Some(error) =
            state.as_mut().ok().and_then(|(open, checker)| checker.statement(&statement, open).err())
        {
            state = Err(error);
        }
    })?;
    let (open, mut checker) = state?;
    let body = checker.expression(&result).and_then(|result| checker.close_block(open, result))?;
    checker.finish(body)
}

/// The part of an expression that gives its value, which is where a wrong type is reported.
fn result_of(mut expr: &typed::Expr) -> &typed::Expr {
    while let Kind::Block(_, result) = &expr.node {
        expr = result;
    }
    expr
}

impl Checker {
    fn with_names_from(statements: &[Statement], strings: Vec<Name>, data: &Data) -> Result<Self> {
        let mut checker = Self { strings, ..Self::default() };
        for statement in statements {
            if let Statement::Type(name, definition) = statement
                && **definition == TypeDefinition::Sum(Vec::new())
            {
                checker.enumerations.declared.insert(name.node.clone(), Default::default());
            }
        }
        let takes_names = !checker.enumerations.declared.is_empty();
        if takes_names || !data.is_empty() {
            // A fault in a declaration is reported in its turn.
            let mut declared = declarations(statements)
                .or_else(|error| if takes_names { Err(error) } else { Ok(Vec::new()) })?;
            declared.retain(|input| takes_names || input.ty.contains_form(SumForm::String));
            data.gather_names(&declared, &mut checker.enumerations)?;
            checker.strings.extend(checker.enumerations.strings.drain(..));
        }
        Ok(checker)
    }

    fn finish(mut self, body: Typed) -> Result<typed::Program> {
        self.refuse_as_result(&body).map_err(|error| error.at(body.expr.span))?;
        drop(std::mem::take(&mut self.scope));
        let (Typed { expr: body, ty }, mut unifier) = (body, self.unifier);
        let numeral = |(n, unknown): (Located<Integer>, usize)| {
            let is_real = matches!(unifier.head(&Ty::Unknown(unknown)), Ty::Base(BaseType::Real));
            Located::new(
                if is_real { Constant::Real((&n.node).into()) } else { Constant::Int(n.node) },
                n.span,
            )
        };
        let numerals = self.numerals.into_iter().map(numeral).collect();
        let mut resolve = |ty| unifier.resolve(ty).map_err(|error| error.at(body.span));
        Ok(typed::Program {
            result_type: resolve(&ty)?,
            types: self.types.iter().map(resolve).collect::<Result<_>>()?,
            result_fields: unifier.fields(&ty),
            body,
            instances: self
                .instances
                .into_iter()
                .map(|instance| instance.expect("no function waits past its scope"))
                .collect(),
            variables: self.variables,
            numerals,
            sums: self.sums.into_values().collect(),
            data: self.data,
            warnings: self.warnings,
            assigns_elements: self.assigns_elements,
        })
    }

    fn slot(&mut self, name: Option<Name>, role: Role) -> Slot {
        self.variables.push(typed::Variable { name, is_assigned: false, is_lazy: false });
        self.roles.push(role);
        Slot(self.variables.len() as u32 - 1)
    }

    /// Binds a value to a variable that has no name, so that it is evaluated once, and gives that variable.
    fn hold(&mut self, value: Typed, bindings: &mut Vec<(typed::Pattern, typed::Expr)>) -> Typed {
        let slot = self.slot(None, Role::Parameter);
        let variable = Typed::new(Kind::Variable(slot), value.expr.span, value.ty);
        bindings.push((typed::Pattern::Bind(slot), value.expr));
        variable
    }

    /// An int literal, and its type, which is still open.
    fn numeral(&mut self, n: Integer, span: Span) -> (Numeral, Ty) {
        let unknown = self.unifier.new_unknown(Class::Number);
        self.numerals.push((Located::new(n, span), unknown));
        (Numeral(self.numerals.len() as u32 - 1), Ty::Unknown(unknown))
    }

    /// Keeps a type for elaboration, which gets it as it is at the end.
    fn type_id(&mut self, ty: &Ty) -> TypeId {
        self.types.push(ty.clone());
        TypeId(self.types.len() as u32 - 1)
    }

    /// A place gets one warning, however often it is checked.
    fn warn(&mut self, kind: WarningKind, span: Span, message: &str, help: &str) {
        if self.warned.insert(span) {
            self.warnings.push(Warning::new(kind, span, message, help));
        }
    }

    /// Checks an expression that must have a type. `need` says who wants it: "`Bernoulli` needs".
    fn expect(&mut self, expr: &super::syntax::Expr, wanted: &Ty, need: &str) -> Result<typed::Expr> {
        let found = self.expression(expr)?;
        self.require(&found, wanted, || need.to_owned())?;
        Ok(found.expr)
    }

    fn require(&mut self, found: &Typed, wanted: &Ty, need: impl FnOnce() -> String) -> Result<()> {
        if self.unifier.unify(&found.ty, wanted)? {
            return Ok(());
        }
        let help = self.mismatch_help(result_of(&found.expr), &found.ty, wanted);
        Err(self.wrong_type(found, &format!("{} `{}`", need(), self.unifier.describe(wanted)), help))
    }

    fn wrong_type(&mut self, found: &Typed, need: &str, help: &str) -> Error {
        let message = format!("{need}, but this has type `{}`", self.unifier.describe(&found.ty));
        Error::typing(result_of(&found.expr).span, message)
            .help(self.help_for_type(&found.ty).unwrap_or(help))
    }
}

/// `let … in result`, at the place of the result.
fn block(bindings: Vec<(typed::Pattern, typed::Expr)>, result: Typed) -> Typed {
    let span = result.expr.span;
    Typed::new(Kind::Block(bindings.into(), Box::new(result.expr)), span, result.ty)
}
