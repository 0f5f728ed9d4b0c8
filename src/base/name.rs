//! Names from programs: how they are spelt in Fun, and which one a slip was meant to be.

use std::borrow::Cow;
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A shared name, so that a clone is a pointer.
pub(crate) type Name = Arc<str>;

/// A hash that puts `x10` to `x19` side by side. With a million numbered names, most of the time is in missing the cache.
pub(crate) type NameHash = BuildHasherDefault<NameHasher>;

#[derive(Default)]
pub(crate) struct NameHasher(u64);

impl Hasher for NameHasher {
    fn write(&mut self, bytes: &[u8]) {
        let (last, stem) = bytes.split_last().unwrap_or((&0, bytes));
        // A table finds the place by the low bits, and tells neighbours apart by the top seven.
        self.0 =
            FxBuildHasher.hash_one((self.0, stem)).wrapping_add(u64::from(*last).wrapping_mul(1 << 57 | 1));
    }

    /// The mark that ends every string.
    fn write_u8(&mut self, _: u8) {}

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Words that cannot be names unless quoted.
pub(crate) const KEYWORDS: [&str; 22] = [
    "inline", "let", "rec", "in", "if", "then", "elif", "else", "match", "with", "when", "for", "do", "fun",
    "type", "of", "true", "false", "mutable", "while", "function", "yield",
];

#[inline]
pub(crate) fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || (!c.is_ascii() && unicode_ident::is_xid_start(c))
}

#[inline]
pub(crate) fn continues_name(c: char) -> bool {
    match c.is_ascii() {
        true => c.is_ascii_alphanumeric() || c == '_' || c == '\'',
        false => unicode_ident::is_xid_continue(c) || ('₀'..='₉').contains(&c),
    }
}

/// The name as Fun source, between double backticks if it is not a plain identifier.
pub(crate) fn spelt(name: &str) -> Cow<'_, str> {
    let mut chars = name.chars();
    let plain = chars.next().is_some_and(starts_name) && chars.all(continues_name);
    if plain && name != "_" && !KEYWORDS.contains(&name) { name.into() } else { format!("``{name}``").into() }
}

/// The text as a string of Fun.
pub(crate) fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if c.is_control() => format!("\\u{:04X}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// What a string says, given what stands between its quotes. `None` if an escape names no character.
pub(crate) fn unescaped(inside: &str) -> Option<String> {
    let (mut text, mut rest) = (String::new(), inside);
    while let Some((plain, escape)) = rest.split_once('\\') {
        let code = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
        let (c, length) = match escape.chars().next()? {
            c @ ('"' | '\'' | '\\') => (c, 1),
            'n' => ('\n', 1),
            'r' => ('\r', 1),
            't' => ('\t', 1),
            'u' => (code(escape.get(1..5)?)?, 5),
            _ => return None,
        };
        text.extend(plain.chars().chain([c]));
        rest = &escape[length..];
    }
    Some(text + rest)
}

/// The length of the string at the start of a text, with its quotes. `None` if its line does not close it.
pub(crate) fn string_length(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        at += match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => 2,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => 1,
        };
    }
}

/// The start of a text that may be too long for a message.
pub(crate) fn excerpt(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}…", &text[..cut]).into(),
        None => text.into(),
    }
}

/// The candidate that `name` most likely misspells, if any is close.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 100;
    let lower = name.to_lowercase();
    let allowed = (name.chars().count() / 3).max(1);
    let candidates = candidates
        .into_iter()
        .filter(|other| other.len() <= LONGEST_COMPARED && other.len().abs_diff(name.len()) <= 4 * allowed)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    let (_, _, best) = candidates
        .filter(|&(distance, _)| distance <= allowed)
        .map(|(distance, other)| (distance, strsim::osa_distance(name, other), other))
        .min()?;
    Some(best)
}

/// "did you mean …?" if a candidate is close, and `otherwise` if none is.
pub(crate) fn suggestion<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    nearest(name, candidates).map_or_else(|| otherwise.to_owned(), |near| format!("did you mean `{near}`?"))
}

/// Hands out names that differ from each other and from those it was collected from.
#[derive(Default)]
pub(crate) struct NameSupply {
    taken: HashSet<Name, NameHash>,
    /// The last number tried after each stem.
    counters: FxHashMap<Name, u32>,
}

impl FromIterator<Name> for NameSupply {
    fn from_iter<I: IntoIterator<Item = Name>>(reserved: I) -> Self {
        Self { taken: reserved.into_iter().collect(), counters: FxHashMap::default() }
    }
}

impl NameSupply {
    /// Growing would hash every name again.
    pub fn make_room(&mut self, names: usize) {
        self.taken.reserve(names);
    }

    /// Whether the name was still free.
    pub fn reserve(&mut self, name: Name) -> bool {
        self.taken.insert(name)
    }

    /// `x`, then `x_2`, `x_3`; with no stem, the prefix and a number from 1.
    pub fn fresh(&mut self, stem: Option<Name>, prefix: &str) -> Name {
        let (prefix, first): (Name, _) = match stem {
            Some(stem) if self.reserve(stem.clone()) => return stem,
            Some(stem) => (format!("{stem}_").into(), 2),
            None => (prefix.into(), 1),
        };
        let counter = self.counters.entry(prefix.clone()).or_insert(first);
        loop {
            let name = Name::from(format!("{prefix}{counter}"));
            *counter += 1;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
