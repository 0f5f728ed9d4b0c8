//! Holds each semantics against the others, and case files against their stated answers.

pub(crate) mod case;
