//! Property tests, a file for each property. All are seeded, so a failure comes back on every run.

mod closed_forms;
mod combinators;
mod dead_variables;
mod edge_order;
mod elaboration;
mod end_to_end;
mod ep;
mod exact_engine;
mod generator;
mod lemma_1;
mod lemma_2;
mod numbers;
mod parser;
mod printing;
mod programs;
mod proposition_1;
mod quadrature;
mod sampling;
mod theorem_1;
mod theorem_2;
mod theorem_3;
