//! Arguments that name one of a fixed list.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses the name of one of the options.
pub(super) fn one_of<T: Sync>(
    options: &'static [T],
    name: fn(&T) -> &'static str,
) -> impl TypedValueParser<Value = &'static T> {
    PossibleValuesParser::new(options.iter().map(name)).map(move |chosen| {
        options.iter().find(|option| name(option) == chosen).expect("one of the possible values")
    })
}
