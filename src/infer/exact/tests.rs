//! The choices that change no answer, but decide whether one comes in time.

use std::collections::BTreeSet;

use super::{Compiled, Context, Numbers, Technique};
use crate::base::{ErrorKind, Rational, Result, Source};
use crate::fun::Data;
use crate::graph::semantics::Assignment;
use crate::infer::answer::Answer;
use crate::infer::{Model, Options};

fn answer(text: &str, numbers: Numbers, context: &Context) -> Result<Answer> {
    let graph = Model::compile(&Source::new("", text), &Data::new())?.to_graph()?;
    Compiled::new(&graph, &Assignment::empty(), context)?.answer(&Options::default(), numbers)
}

fn techniques(text: &str, numbers: Numbers) -> BTreeSet<Technique> {
    let context = Context::default();
    answer(text, numbers, &context).unwrap();
    context.used.take()
}

/// `1 + 10^-digits`
fn long_weight(digits: usize) -> String {
    format!("1.{:0>digits$}", 1)
}

/// Fair coins, with a weight for each pair that agrees.
fn clique(coins: i64, weight: &str) -> String {
    format!(
        "let c = [| for _ in 1 .. {coins} -> sample (Bernoulli(0.5)) |]
for i in 1 .. {coins} - 1 do for j in 0 .. i - 1 do score (if c[i] = c[j] then {weight} else 1.0)
c[0]"
    )
}

#[test]
fn hurry_is_not_blamed_where_the_tables_were_filled() {
    let context = Context { is_hurried: true, ..Context::default() };
    answer(&clique(3, "2.0"), Numbers::Best, &context).unwrap();
    assert!(!context.gave_up.get());
}

#[test]
fn draws_are_fused_only_if_they_have_few_outcomes() {
    let is_fused = |sides: u32| {
        let sum = format!("sample (DiscreteUniform({sides})) + sample (DiscreteUniform({sides}))");
        techniques(&sum, Numbers::Best).contains(&Technique::FusedDraws)
    };
    assert!(is_fused(2) && !is_fused(100));
}

#[test]
fn residues_are_for_large_tables_of_long_numbers() {
    let (coins, weight, context) = (14, long_weight(5), Context::default());
    let found = answer(&clique(coins, &weight), Numbers::Fractions, &context).unwrap();
    // With k heads, the pairs that agree are those among the heads and those among the tails.
    let (weight, mut ways, mut total) = (weight.parse::<Rational>().unwrap(), 1, Rational::ZERO);
    for k in 0..=coins {
        let pairs = (k * (k - 1) + (coins - k) * (coins - k - 1)) / 2;
        total = &total + &(&weight.pow(pairs as _) * &Rational::new(ways, 1 << coins));
        ways = ways * (coins - k) / (k + 1);
    }
    assert_eq!(found.evidence.unwrap().exact, Some(total));
    assert!(context.used.take().contains(&Technique::Residues));
    assert!(!techniques(&clique(3, "2.0"), Numbers::Fractions).contains(&Technique::Residues));
}

#[test]
fn dearer_multiplications_earn_a_longer_search_for_an_order() {
    let text = clique(14, &long_weight(40));
    let is_searched = |numbers| techniques(&text, numbers).contains(&Technique::SearchedOrder);
    assert!(!is_searched(Numbers::Doubles) && is_searched(Numbers::Fractions));
}

#[test]
fn fractions_that_would_fill_the_memory_are_refused() {
    // 100,000 masses of 12,000 digits take 500 MB, and their share of the limit is 400 MB.
    let weight = long_weight(12_000);
    let text =
        format!("let k = sample (DiscreteUniform(100000))\nscore (if k = 0 then 1.0 else {weight})\nk");
    let outcome = answer(&text, Numbers::Fractions, &Context::default());
    assert!(
        outcome.is_err_and(|error| error.kind() == ErrorKind::Limit && error.note.message.contains("digits"))
    );
}
