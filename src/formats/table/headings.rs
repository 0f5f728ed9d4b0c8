//! Which column a field's name means.

use crate::base::name::{excerpt, suggestion};
use crate::base::{Error, ErrorKind, Result};

/// A heading without its case, spaces and punctuation.
pub(super) fn bare(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The positions of the headings that a field may mean. One that is spelt exactly like it excludes the others.
pub(super) fn matching<'h>(field: &str, headings: impl Iterator<Item = &'h str> + Clone) -> Vec<usize> {
    let find = |is_match: &dyn Fn(&str) -> bool| {
        headings.clone().enumerate().filter(|(_, heading)| is_match(heading)).map(|(at, _)| at).collect()
    };
    Some(find(&|heading| heading.trim() == field))
        .filter(|exact: &Vec<_>| !exact.is_empty())
        .unwrap_or_else(|| find(&|heading| bare(heading) == bare(field)))
}

/// The position of the one heading that a field means. `place` is for messages.
pub(super) fn column<'h>(
    field: &str,
    headings: impl Iterator<Item = &'h str> + Clone,
    place: &str,
) -> Result<usize> {
    match matching(field, headings.clone())[..] {
        [only] => Ok(only),
        [] => {
            let listed: Vec<_> =
                headings.clone().take(30).map(|heading| format!("`{}`", excerpt(heading.trim()))).collect();
            let help = suggestion(field, headings, &format!("it has {}", listed.join(", ")));
            Err(Error::new(ErrorKind::Data, format!("{place} has no column `{field}`")).help(help))
        }
        _ => Err(Error::new(ErrorKind::Data, format!("{place} has more than one column `{field}`"))
            .help("rename all but one")),
    }
}
