//! Printers whose output parses again: one for surface syntax and one for the core calculus.

mod core;
mod syntax;

const INDENT: &str = "    ";
