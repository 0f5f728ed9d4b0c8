//! Reads Bayesian networks in the interchange format BIF.
//!
//! The files are mostly rows of numbers, many of them repeated, and reading them is most of a query's time.
//! So this is a scanner that knows a repeated row by its text, rather than a grammar.

mod scanner;
mod table;

use rustc_hash::FxHashMap;

use crate::base::limits::{self, grouped};
use crate::base::name::suggestion;
use crate::base::{Error, ErrorKind, Result, Source, Span, Warning};
use crate::infer::Network;
use crate::infer::exact::tables::{Factor, Tables, Var};
use crate::infer::network::Variable;
use scanner::{PUNCTUATION, Scanner, Word};

struct Declared<'a> {
    name: Word<'a>,
    states: Vec<&'a str>,
    positions: FxHashMap<&'a str, usize>,
    /// Its table, and where that starts.
    definition: Option<(Factor, Span)>,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    variables: Vec<Declared<'a>>,
    indices: FxHashMap<&'a str, Var>,
    tables: Tables,
    /// The row made from each text that has been read, and how many numbers it has.
    known_rows: FxHashMap<&'a str, (u32, usize)>,
    words: Vec<Word<'a>>,
    cells: usize,
    warnings: Vec<Warning>,
}

pub(crate) fn is_bif(source: &Source) -> bool {
    let name = source.name().to_ascii_lowercase();
    name.strip_suffix(".gz").unwrap_or(&name).ends_with(".bif")
}

fn invalid(span: Span, message: String, help: impl Into<String>) -> Error {
    Error::new(ErrorKind::Data, message).at(span).help(help)
}

impl Network {
    /// Reads a network in BIF. Each row of a table is divided by its sum.
    pub fn parse(source: &Source) -> Result<Self> {
        let scanner = Scanner { text: source.text(), offset: 0 };
        let (variables, indices, tables, known_rows, words, warnings) = Default::default();
        let mut reader =
            Reader { scanner, variables, indices, tables, known_rows, words, cells: 0, warnings };
        // A table that comes before one of its variables is read at the end.
        let mut postponed = Vec::new();
        while reader.scanner.peek()?.is_some() {
            let start = reader.scanner.clone();
            match &*reader.scanner.word(PUNCTUATION, "`variable` or `probability`")?.text.to_ascii_lowercase()
            {
                "network" => reader.header()?,
                "variable" => reader.variable()?,
                "probability" => postponed.extend(reader.table_or_skip()?),
                _ => return Err(start.unexpected("`network`, `variable` or `probability`")),
            }
            reader.scanner.accept(b';')?;
        }
        for scanner in postponed {
            reader.scanner = scanner;
            reader.table()?;
        }
        reader.finish()
    }
}

impl<'a> Reader<'a> {
    fn header(&mut self) -> Result<()> {
        while !self.scanner.accept(b'{')? {
            self.scanner.word(b"{}", "`{`")?;
        }
        while !self.scanner.accept(b'}')? {
            self.entry(&[], "`property` or `}`")?;
        }
        Ok(())
    }

    /// The keyword that starts an entry of a block, or `None` after passing a `property`.
    fn entry(&mut self, keywords: &[&'static str], wanted: &str) -> Result<Option<&'static str>> {
        self.scanner.peek()?;
        let (start, word) = (self.scanner.clone(), self.scanner.word(b",;(){}[]|\"", wanted)?);
        if word.text.eq_ignore_ascii_case("property") {
            return self.scanner.skip_property().map(|()| None);
        }
        keywords
            .iter()
            .find(|keyword| word.text.eq_ignore_ascii_case(keyword))
            .map(|keyword| Some(*keyword))
            .ok_or_else(|| start.unexpected(wanted))
    }

    fn variable(&mut self) -> Result<()> {
        let (name, mut states) = (self.scanner.word(PUNCTUATION, "the variable's name")?, None);
        self.scanner.expect(b'{')?;
        while !self.scanner.accept(b'}')? {
            if self
                .entry(if states.is_none() { &["type"] } else { &[] }, "`type`, `property` or `}`")?
                .is_some()
            {
                states = Some(self.states()?);
            }
        }
        let states = states.ok_or_else(|| {
            invalid(
                name.span,
                format!("`{}` has no states", name.text),
                "add `type discrete [ 2 ] { yes, no };`",
            )
        })?;
        let mut positions = FxHashMap::default();
        if let Some((_, twice)) = states
            .iter()
            .enumerate()
            .find(|(position, state)| positions.insert(state.text, *position).is_some())
        {
            return Err(invalid(
                twice.span,
                format!("`{}` has the state `{}` twice", name.text, twice.text),
                "rename one of the two",
            ));
        }
        if self.indices.insert(name.text, self.variables.len()).is_some() {
            return Err(invalid(
                name.span,
                format!("`{}` is declared twice", name.text),
                "rename one of the two",
            ));
        }
        if self.variables.len() == limits::NETWORK_VARIABLES {
            let message =
                format!("the network has more than {} variables", grouped(limits::NETWORK_VARIABLES));
            return Err(Error::new(ErrorKind::Limit, message)
                .at(name.span)
                .help("write it in Fun, with loops"));
        }
        self.variables.push(Declared {
            name,
            states: states.iter().map(|state| state.text).collect(),
            positions,
            definition: None,
        });
        Ok(())
    }

    fn states(&mut self) -> Result<Vec<Word<'a>>> {
        let kind = self.scanner.word(PUNCTUATION, "`discrete`")?;
        if !kind.text.eq_ignore_ascii_case("discrete") {
            return Err(Error::new(ErrorKind::Unsupported, "only discrete variables can be read")
                .at(kind.span)
                .help("write the model in Fun"));
        }
        self.scanner.expect(b'[')?;
        let (stated, mut states) = (self.scanner.word(PUNCTUATION, "the number of states")?, Vec::new());
        self.scanner.expect(b']')?;
        self.scanner.expect(b'{')?;
        self.scanner.list(b'}', b",;{}", "a state or `}`", &mut states)?;
        self.scanner.accept(b';')?;
        let count = stated.text.parse().unwrap_or(usize::MAX);
        self.scanner.regrouped(&mut states, count);
        self.scanner.rejoin_intervals(&mut states, count);
        if states.len() != count || count == 0 {
            return Err(invalid(
                stated.span,
                format!("this says {} states, and {} are listed", stated.text, states.len()),
                "list at least one, and as many as it says; put a name with a comma in quotes",
            ));
        }
        Ok(states)
    }

    fn index(&self, name: &Word) -> Result<Var> {
        self.indices.get(name.text).copied().ok_or_else(|| {
            let help = suggestion(
                name.text,
                self.variables.iter().map(|variable| variable.name.text),
                "declare it with `variable`",
            );
            invalid(name.span, format!("unknown variable `{}`", name.text), help)
        })
    }

    /// The variables, each after its parents.
    fn topological_order(&self, definitions: &[(Factor, Span)]) -> Result<Vec<Var>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            No,
            Open,
            Done,
        }
        let (mut visits, mut order) =
            (vec![Visit::No; definitions.len()], Vec::with_capacity(definitions.len()));
        for root in 0..definitions.len() {
            let mut path = vec![root];
            while let Some(&variable) = path.last().filter(|variable| visits[**variable] != Visit::Done) {
                visits[variable] = Visit::Open;
                match definitions[variable].0.parents.iter().find(|parent| visits[**parent] != Visit::Done) {
                    Some(parent) if visits[*parent] == Visit::Open => {
                        let cycle = path.iter().skip_while(|own| *own != parent).take(12).chain([parent]);
                        let names: Vec<_> = cycle.map(|own| self.variables[*own].name.text).collect();
                        let message = format!("the network has a cycle: {}", names.join(" depends on "));
                        return Err(invalid(definitions[variable].1, message, "remove one of these parents"));
                    }
                    Some(parent) => path.push(*parent),
                    None => {
                        visits[variable] = Visit::Done;
                        order.extend(path.pop());
                    }
                }
            }
        }
        Ok(order)
    }

    fn finish(mut self) -> Result<Network> {
        if self.variables.is_empty() {
            return Err(Error::syntax(Span::default(), "the file declares no variable")
                .help("check that it is a network in BIF"));
        }
        let definition = |Declared { name, definition, .. }: &mut Declared| {
            definition.take().ok_or_else(|| {
                invalid(
                    name.span,
                    format!("`{}` has no table", name.text),
                    "add a `probability` block for it",
                )
            })
        };
        let definitions = self.variables.iter_mut().map(definition).collect::<Result<Vec<_>>>()?;
        let order = self.topological_order(&definitions)?;
        self.tables.sizes = self.variables.iter().map(|variable| variable.states.len()).collect();
        self.tables.definitions = definitions.into_iter().map(|(factor, _)| factor).collect();
        let variable = |declared: &Declared| Variable {
            name: declared.name.text.into(),
            states: declared.states.iter().map(|state| (*state).into()).collect(),
        };
        Ok(Network::new(self.variables.iter().map(variable).collect(), self.tables, order, self.warnings))
    }
}
