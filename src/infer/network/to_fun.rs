//! A network as a Fun program: a type for each list of states, and a nest of `match`es for each table.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Network;
use crate::base::name::{NameSupply, spelt};
use crate::base::{Constant, Name, Rational};
use crate::fun::typing::built_in_names;
use crate::infer::exact::tables::Var;

/// The result is split into tuples of this many variables, to stay within the nesting limit.
const LONGEST_TUPLE: usize = 1000;

struct Writer<'a> {
    network: &'a Network,
    names: Vec<String>,
    /// For each variable: its type, and how each state is written in a pattern and in an expression.
    types: Vec<(String, Vec<[String; 2]>)>,
    /// The text of each row that has been drawn from, since rows recur.
    draws: FxHashMap<u32, String>,
    /// Names for a state and for its position, which no state or variable has.
    binders: [Name; 2],
    text: String,
}

/// A name that Fun can spell. A state named like a word that the program needs gets a prime.
fn usable(name: &str) -> Name {
    let name = name.replace('`', "'").replace(char::is_control, " ");
    if ["sample", "observe", "Categorical", ""].contains(&&*name) {
        format!("{name}'").into()
    } else {
        name.into()
    }
}

impl Network {
    /// The network as a Fun program with the same answer. Its result is the variables asked for, or all of them.
    pub fn to_fun(&self) -> String {
        self.program(&self.order)
    }

    /// The same without the variables that nothing given or asked depends on.
    pub(crate) fn relevant_fun(&self) -> String {
        let mut needed: FxHashSet<_> =
            self.results().into_iter().chain(self.given.iter().map(|(variable, _)| *variable)).collect();
        for variable in self.order.iter().rev() {
            if needed.contains(variable) {
                needed.extend(&self.tables.definitions[*variable].parents);
            }
        }
        self.program(
            &self.order.iter().copied().filter(|variable| needed.contains(variable)).collect::<Vec<_>>(),
        )
    }

    fn program(&self, order: &[Var]) -> String {
        let mut writer = Writer::new(self);
        for &variable in order {
            writer.definition(variable);
            for (_, state) in self.given.iter().filter(|(given, _)| *given == variable) {
                writer.text += &format!(
                    "observe ({} = {})\n",
                    writer.names[variable], writer.types[variable].1[*state][1]
                );
            }
        }
        let results: Vec<_> = self.results().into_iter().map(|variable| &*writer.names[variable]).collect();
        let tuples: Vec<_> = results
            .chunks(LONGEST_TUPLE)
            .map(|names| names.chunks(8).map(|line| line.join(", ")).collect::<Vec<_>>().join(",\n "))
            .collect();
        format!("{}\n({})\n", writer.text, tuples.join("),\n("))
    }
}

impl<'a> Writer<'a> {
    fn new(network: &'a Network) -> Self {
        let mut lists: IndexMap<&[Name], (Name, Vec<Name>)> = IndexMap::new();
        for variable in &network.variables {
            lists.entry(&variable.states).or_insert_with(|| {
                let mut own = NameSupply::default();
                (
                    usable(&format!("{}State", variable.name)),
                    variable.states.iter().map(|state| own.fresh(Some(usable(state)), "")).collect(),
                )
            });
        }
        let mut owners: FxHashMap<Name, usize> = FxHashMap::default();
        lists
            .values()
            .flat_map(|(_, states)| states)
            .for_each(|state| *owners.entry(state.clone()).or_default() += 1);
        let mut supply: NameSupply = owners
            .keys()
            .cloned()
            .chain(built_in_names().filter(|name| usable(name).ends_with('\'')).map(Name::from))
            .collect();
        let names = network
            .variables
            .iter()
            .map(|variable| spelt(&supply.fresh(Some(usable(&variable.name)), "")).into_owned())
            .collect();
        let mut text = String::new();
        for (name, states) in lists.values_mut() {
            *name = supply.fresh(Some(name.clone()), "");
            text += &format!(
                "type {} = {}\n",
                spelt(name),
                states.iter().map(|state| spelt(state)).collect::<Vec<_>>().join(" | ")
            );
        }
        let written = |(name, states): &(Name, Vec<Name>)| {
            let qualified = |state: &Name| {
                if owners[state] > 1 {
                    format!("{}.{}", spelt(name), spelt(state))
                } else {
                    spelt(state).into_owned()
                }
            };
            (
                spelt(name).into_owned(),
                states.iter().map(|state| [spelt(state).into_owned(), qualified(state)]).collect(),
            )
        };
        let types = network.variables.iter().map(|variable| written(&lists[&variable.states[..]])).collect();
        let binders = ["state", "position"].map(|name| supply.fresh(Some(name.into()), ""));
        Self { network, names, types, binders, draws: FxHashMap::default(), text }
    }

    /// The position of the state is drawn inside the `match`es, and is turned into the state after them.
    fn definition(&mut self, variable: Var) {
        let definition = &self.network.tables.definitions[variable];
        let [state, position] = self.binders.clone();
        self.text += &format!("\nlet {} =\n    let {position} =", self.names[variable]);
        self.table(&definition.parents, &definition.rows, "        ");
        self.text +=
            &format!("    [| for {state} in {} -> {state} |].[{position}]\n", self.types[variable].0);
    }

    fn table(&mut self, parents: &[Var], rows: &[u32], indent: &str) {
        let Some((&parent, others)) = parents.split_first() else { return self.draw(rows[0]) };
        let parts: Vec<_> = rows.chunks(rows.len() / self.types[parent].1.len()).collect();
        let mut counts: IndexMap<&[u32], usize> = IndexMap::new();
        parts.iter().for_each(|part| *counts.entry(part).or_default() += 1);
        let commonest = counts
            .iter()
            .max_by_key(|(_, count)| **count)
            .filter(|(_, count)| **count > 1)
            .map(|(part, _)| *part);
        if counts.len() == 1 {
            return self.table(others, parts[0], indent);
        }
        self.text += &format!("\n{indent}match {} with\n", self.names[parent]);
        let rules = parts
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, part)| Some(*part) != commonest)
            .map(|(state, part)| (Some(state), part));
        for (state, part) in rules.chain(commonest.map(|part| (None, part))) {
            self.text +=
                &format!("{indent}| {} ->", state.map_or("_", |state| &self.types[parent].1[state][0]));
            self.table(others, part, &format!("{indent}    "));
        }
    }

    /// Positions of weight zero are left out where they would be most of the row.
    fn draw(&mut self, row: u32) {
        let entries = &self.network.tables.rows[row as usize].entries;
        self.text += self.draws.entry(row).or_insert_with(|| {
            let (length, weight) = (entries[entries.len() - 1].0 as usize + 1, |weight: &Rational| {
                Constant::Real(weight.clone()).to_string()
            });
            let categorical =
                |weights: Vec<String>| format!("sample (Categorical([| {} |]))", weights.join("; "));
            if let [(only, _)] = entries[..] {
                return format!(" {only}\n");
            }
            if 2 * entries.len() < length {
                let positions: Vec<_> = entries.iter().map(|(position, _)| position.to_string()).collect();
                return format!(
                    " [| {} |].[{}]\n",
                    positions.join("; "),
                    categorical(entries.iter().map(|(_, own)| weight(own)).collect())
                );
            }
            let mut weights = vec!["0.0".to_owned(); length];
            entries.iter().for_each(|(position, own)| weights[*position as usize] = weight(own));
            format!(" {}\n", categorical(weights))
        });
    }
}
