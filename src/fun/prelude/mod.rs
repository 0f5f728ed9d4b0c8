//! The functions that are written in Fun itself. Each is parsed when a program first names it.

use std::sync::{Arc, LazyLock, OnceLock};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::parse;
use super::syntax::{Function, Statement};

/// Each module's name and text. A definition runs from a `let` in the first column to the next.
const MODULES: [(&str, &str); 10] = [
    ("", include_str!("top.fun")),
    ("", include_str!("families.fun")),
    ("Array", include_str!("array.fun")),
    ("Seq", include_str!("seq.fun")),
    ("Array2D", include_str!("array2d.fun")),
    ("Map", include_str!("map.fun")),
    ("Set", include_str!("set.fun")),
    ("Option", include_str!("option.fun")),
    ("Math", include_str!("math.fun")),
    ("Core", include_str!("core.fun")),
];

pub(super) struct Entry {
    pub module: &'static str,
    pub name: &'static str,
    text: &'static str,
    function: OnceLock<Arc<Function>>,
}

type Entries = IndexMap<(&'static str, &'static str), Entry, FxBuildHasher>;

static ENTRIES: LazyLock<Entries> = LazyLock::new(|| {
    let mut entries = Entries::default();
    for (module, whole) in MODULES {
        let starts: Vec<_> =
            whole.match_indices("\nlet ").map(|(at, _)| at + 1).chain([whole.len()]).collect();
        for text in starts.windows(2).map(|ends| &whole[ends[0]..ends[1]]) {
            let name = text.split(' ').nth(1).unwrap_or_default();
            entries.insert((module, name), Entry { module, name, text, function: OnceLock::new() });
        }
    }
    entries
});

impl Entry {
    /// A constant is a function with no parameters.
    pub fn function(&self) -> &Arc<Function> {
        self.function.get_or_init(|| match parse::definition(self.text) {
            Ok(Statement::Function(_, function)) => function,
            Ok(Statement::Let(binding)) => {
                Arc::new(Function { parameters: Vec::new(), result: None, body: binding.1 })
            }
            other => unreachable!("the prelude's `{}` is no definition: {other:?}", self.name),
        })
    }
}

/// Where a module's names come from. `List` and `Seq` have all that `Array` has.
fn sources(module: &str) -> impl Iterator<Item = &str> {
    [module].into_iter().chain(matches!(module, "List" | "Seq").then_some("Array"))
}

pub(super) fn find(module: &str, name: &str) -> Option<&'static Entry> {
    let entries: &IndexMap<(&str, &str), Entry, FxBuildHasher> = &ENTRIES;
    sources(module).find_map(|module| entries.get_index_of(&(module, name))).map(|index| &ENTRIES[index])
}

pub(super) fn names(module: &str) -> impl Iterator<Item = &'static str> {
    ENTRIES
        .values()
        .filter(move |entry| sources(module).any(|source| source == entry.module))
        .map(|entry| entry.name)
}

#[cfg(test)]
mod tests {
    use super::ENTRIES;
    use crate::base::Source;
    use crate::fun::{Data, compile};

    #[test]
    fn every_definition_is_well_typed() {
        for entry in ENTRIES.values().filter(|entry| entry.module != "Core") {
            let path = [entry.module, entry.name].join(".");
            let source = Source::new("", format!("let f = {}\n0", path.trim_start_matches('.')));
            assert_eq!(compile(&source, &Data::new()).err(), None, "{path}");
        }
    }
}
