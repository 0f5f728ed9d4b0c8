//! The grammar of one statement, on the kinds of its tokens.

#[derive(pest_derive::Parser)]
#[grammar = "fun/parse/grammar.pest"]
pub(super) struct Grammar;
