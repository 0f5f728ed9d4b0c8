//! A network in ProbLog, with an annotated disjunction for each row of its tables.

use super::problog::atom;
use crate::infer::Network;
use crate::infer::exact::tables::{Var, advance};

/// Its queries give the marginal of each variable that is asked for.
pub(crate) fn in_problog(network: &Network) -> String {
    let variable = |own: Var| atom(&network.variables[own].name);
    let state = |own: Var, state: usize| {
        format!("state({}, {})", variable(own), atom(&network.variables[own].states[state]))
    };
    let mut text = String::new();
    for &child in &network.order {
        let definition = &network.tables.definitions[child];
        let mut states = vec![0; definition.parents.len()];
        for row in definition.rows.iter().map(|row| &network.tables.rows[*row as usize]) {
            let heads: Vec<_> = row
                .entries
                .iter()
                .map(|(own, weight)| format!("{}::{}", weight / &row.total, state(child, *own as usize)))
                .collect();
            let body: Vec<_> =
                definition.parents.iter().zip(&states).map(|(parent, own)| state(*parent, *own)).collect();
            text += &format!(
                "{}{}{}.\n",
                heads.join("; "),
                if body.is_empty() { "" } else { " :- " },
                body.join(", ")
            );
            advance(&mut states, |position| network.tables.sizes[definition.parents[position]]);
        }
        text.push('\n');
    }
    let evidence = network.given.iter().map(|(own, given)| format!("evidence({}).\n", state(*own, *given)));
    let queries = network.results().into_iter().map(|own| format!("query(state({}, _)).\n", variable(own)));
    text + &evidence.chain(queries).collect::<String>()
}
