//! A finite program in another language, with its own runtime for Fun's numbers, distributions and lost mass.
//!
//! `steps` is what both languages and the `tree` are written from. Nothing is worked out here, so their answers are their own.

pub(crate) mod network;
pub(crate) mod problog;
mod steps;
pub(crate) mod tree;
pub(crate) mod webppl;

use rustc_hash::FxHashSet;

pub(crate) use steps::Outline;

/// What a runtime says when it gives up on a number.
pub(crate) const BEYOND_DOUBLES: &str = "a number is beyond the range of doubles";

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The definitions of a prelude that a text needs, each paragraph with its comment. `defined` names what a line
/// starts to define, if it starts anything.
fn needed(prelude: &'static str, text: &str, defined: fn(&str) -> Option<&str>) -> String {
    let is_comment = |line: &str| line.starts_with(['%', '/']);
    let mut owner = None;
    let mut owned = |line: &'static str| {
        owner = if is_comment(line) || line.is_empty() { None } else { defined(line).or(owner) };
        (owner, line)
    };
    let lines: Vec<_> = prelude.lines().map(&mut owned).collect();
    let (mut used, mut count): (FxHashSet<_>, _) = (words(text).collect(), 0);
    while std::mem::replace(&mut count, used.len()) < used.len() {
        let kept = lines.iter().filter(|(owner, _)| owner.is_some_and(|name| used.contains(name)));
        used.extend(kept.flat_map(|(_, line)| words(line)).collect::<Vec<_>>());
    }
    let paragraph = |lines: &[(Option<&str>, &str)]| {
        let kept: Vec<_> =
            lines.iter().filter(|(owner, _)| owner.is_none_or(|name| used.contains(name))).collect();
        let text: String = kept.iter().map(|(_, line)| format!("{line}\n")).collect();
        kept.iter().any(|(owner, _)| owner.is_some()).then_some(text + "\n")
    };
    lines.split(|(_, line)| line.is_empty()).filter_map(paragraph).collect()
}
