//! What a name refers to.

use super::definition::{Callee, Definition, Primitive};
use super::{Binding, Checker};
use crate::base::name::{nearest, suggestion};
use crate::base::{Distribution, Error, Operator, Result, Side, Span};
use crate::fun::syntax::{Connective, Expr, ExprKind, Infix};
use crate::fun::{lacking, prelude};

const BUILT_INS: [(&str, Callee); 11] = [
    ("sample", Callee::Sample),
    ("random", Callee::Sample),
    ("observe", Callee::Observe),
    ("score", Callee::Score),
    ("pdf", Callee::Pdf),
    ("cdf", Callee::Cdf),
    ("failwith", Callee::Fail),
    ("Some", Callee::Some),
    ("None", Callee::None),
    ("fst", Callee::Project(Side::First)),
    ("snd", Callee::Project(Side::Second)),
];

/// The built-ins that can be passed to `Array.map` or `Array.fold` even if the data has a constructor of that name.
const BEFORE_DATA: [&str; 13] =
    ["observe", "score", "fst", "snd", "not", "float", "abs", "min", "max", "exp", "log", "sqrt", "sample"];

const PRIMITIVES: [(&str, Primitive); 14] = [
    ("entries", Primitive::Entries),
    ("grid", Primitive::Grid),
    ("require", Primitive::Require),
    ("zero", Primitive::Zero),
    ("scalar", Primitive::Scalar),
    ("zip", Primitive::Zip),
    ("sort", Primitive::Sort { by_first: false, is_descending: false }),
    ("sortDescending", Primitive::Sort { by_first: false, is_descending: true }),
    ("sortByFirst", Primitive::Sort { by_first: true, is_descending: false }),
    ("sortByFirstDescending", Primitive::Sort { by_first: true, is_descending: true }),
    ("distribution", Primitive::Distribution),
    ("parts", Primitive::Parts),
    ("noteShares", Primitive::NoteShares),
    ("notedShares", Primitive::Shares),
];

const MODULES: [&str; 8] = ["Array", "List", "Seq", "Array2D", "Map", "Set", "Option", "Math"];

/// The names that a program can use without defining them, apart from those of the prelude.
pub(crate) fn built_in_names<'n>() -> impl Iterator<Item = &'n str> {
    let operators = Operator::NAMED.into_iter().map(Operator::symbol);
    let distributions = Distribution::names().map(|(name, _)| name);
    let modules = MODULES.into_iter();
    BUILT_INS
        .into_iter()
        .map(|(name, _)| name)
        .chain(operators)
        .chain(distributions)
        .chain(modules)
        .map(|name| name as &str)
}

fn find<T: Clone>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| *known == name).map(|(_, found)| found.clone())
}

/// How a message refers to the thing called.
pub(super) fn title(expr: &Expr) -> String {
    match &expr.node {
        ExprKind::Name(name) => format!("`{name}`"),
        ExprKind::Member(owner, name) => match &owner.node {
            ExprKind::Name(owner) => format!("`{owner}.{name}`"),
            _ => "this".to_owned(),
        },
        _ => "this".to_owned(),
    }
}

impl Checker {
    /// `None` if the expression is a value, rather than the name of something to call.
    pub(super) fn callee(&mut self, expr: &Expr, is_called: bool) -> Result<Option<Callee>> {
        match &expr.node {
            ExprKind::Name(name) => self.named_callee(name, expr.span, is_called),
            ExprKind::Member(owner, member) => self.qualified_callee(owner, member, expr.span),
            ExprKind::Section(Infix::Operator(operator)) => Ok(Some(Callee::Operator(*operator))),
            ExprKind::Section(Infix::Connective(connective)) => Ok(Some(self.connective(*connective))),
            _ => Ok(None),
        }
    }

    pub(super) fn connective(&mut self, connective: Connective) -> Callee {
        match connective {
            Connective::Pipe => self.library("Core", "pipe"),
            Connective::PipePair => self.library("Core", "pipePair"),
            Connective::PipeBack => self.library("Core", "pipeBack"),
            Connective::Compose => self.library("Core", "compose"),
            Connective::ComposeBack => self.library("Core", "composeBack"),
            Connective::Append => self.library("Array", "append"),
            Connective::Cons => self.library("Core", "cons"),
        }
    }

    /// A function of the prelude that some form of the language stands for.
    pub(super) fn library(&mut self, module: &'static str, name: &str) -> Callee {
        self.in_prelude(module, name).expect("the prelude has what the checker needs")
    }

    fn in_prelude(&mut self, module: &'static str, name: &str) -> Option<Callee> {
        let entry = prelude::find(module, name)?;
        let define = || {
            let name =
                if matches!(module, "" | "Core") { name.into() } else { format!("{module}.{name}").into() };
            let function = entry.function().clone();
            self.definitions.push(Definition {
                name,
                function,
                view: None,
                is_used: false,
                instances: Default::default(),
            });
            self.definitions.len() - 1
        };
        Some(Callee::Function(*self.prelude.entry((module, entry.name)).or_insert_with(define)))
    }

    fn named_callee(&mut self, name: &str, span: Span, is_called: bool) -> Result<Option<Callee>> {
        match self.scope.lookup(name) {
            Some(Binding::Variable(..)) => return Ok(None),
            Some(Binding::Function(definition)) => return Ok(Some(Callee::Function(*definition))),
            Some(Binding::Case(case)) => return Ok(Some(Callee::Case(case.clone()))),
            None => {}
        }
        let may_be_data = !is_called && !span.is_prelude() && !BEFORE_DATA.contains(&name);
        may_be_data
            .then(|| self.drawn_case(name).map(Callee::Case))
            .flatten()
            .or_else(|| find(&BUILT_INS, name))
            .or_else(|| Operator::NAMED.into_iter().find(|op| op.symbol() == name).map(Callee::Operator))
            .or_else(|| Distribution::named(name).map(Callee::Distribution))
            .or_else(|| self.in_prelude("", name))
            .map(Some)
            .ok_or_else(|| self.unknown_name(name, span))
    }

    fn qualified_callee(&mut self, owner: &Expr, member: &str, span: Span) -> Result<Option<Callee>> {
        let is_variable = |name: &str| matches!(self.scope.lookup(name), Some(Binding::Variable(..)));
        let owner = match &owner.node {
            ExprKind::Name(name) if !is_variable(name) => &**name,
            ExprKind::Member(outer, name) if matches!(&outer.node, ExprKind::Name(system) if &**system == "System" && !is_variable(system)) => {
                name
            }
            _ => return Ok(None),
        };
        if span.is_prelude() && owner == "Core" {
            return Ok(find(&PRIMITIVES, member)
                .map(Callee::Primitive)
                .or_else(|| self.in_prelude("Core", member)));
        }
        let (module, declared) = (
            MODULES.into_iter().find(|module| *module == owner),
            self.sums.get(owner).filter(|_| !span.is_prelude()),
        );
        if declared.is_some_and(|sum| module.is_none() || sum.case_named(member).is_some()) {
            return self.qualified_case(owner, member, span).map(|case| Some(Callee::Case(case)));
        }
        let Some(module) = module else {
            return match owner {
                "System" => Err(self.unknown_name(member, span)),
                _ if self.scope.lookup(owner).is_none() => Err(self.unknown_name(owner, span)),
                _ => Ok(None),
            };
        };
        let constructor = find(&BUILT_INS, member)
            .filter(|found| module == "Option" && matches!(found, Callee::Some | Callee::None));
        constructor.or_else(|| self.in_prelude(module, member)).map(Some).ok_or_else(|| {
            let nearby =
                nearest(member, prelude::names(module)).map(|near| format!("did you mean `{owner}.{near}`?"));
            let help = lacking::advice(member).map(str::to_owned).or(nearby);
            Error::typing(span, format!("unknown name `{owner}.{member}`"))
                .help(help.unwrap_or_else(|| "`docs/language.md` lists the functions".to_owned()))
        })
    }

    fn unknown_name(&self, name: &str, span: Span) -> Error {
        if let Some((what, help)) = lacking::construct(name) {
            return Error::typing(span, format!("unknown name `{name}`: Fun has no {what}")).help(help);
        }
        let own = || self.scope.visible_names().chain(self.sums.keys().map(|name| &**name));
        let help = if self.open_functions.iter().any(|open| &**open == name) {
            "a function cannot call itself, because each call is expanded: use `for` or `Array.fold`"
                .to_owned()
        } else if self.sums.contains_key(name) {
            "it is a type, which can stand only after the `in` of a `for`".to_owned()
        } else if let Some(advice) = lacking::advice(name) {
            advice.to_owned()
        } else if let Some(near) = nearest(name, own()) {
            format!("did you mean `{near}`?")
        } else if prelude::find("Array", name).is_some() {
            format!("did you mean `Array.{name}`?")
        } else {
            suggestion(
                name,
                built_in_names().chain(prelude::names("")),
                "define it with `let` before this line",
            )
        };
        Error::typing(span, format!("unknown name `{name}`")).help(help)
    }
}
