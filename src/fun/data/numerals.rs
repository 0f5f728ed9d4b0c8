//! Numbers as spreadsheets write them, with decimal commas or with their thousands grouped.

use std::borrow::Cow;

use crate::base::BaseType;
use crate::base::name::excerpt;

/// What a column's cells show about its decimal separator.
#[derive(Clone)]
pub(super) struct Separators {
    has_semicolons: bool,
    /// Whether some cell can only be read with a decimal point, and whether some only with a decimal comma.
    is_sure: [bool; 2],
}

const MARKS: [char; 2] = ['.', ','];

/// Whether the digits stand in groups of three after the first, as in `1,234,567`.
fn is_grouped(text: &str, mark: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = text.trim_start_matches(['-', '+', '−']).split(mark);
    let first = groups.next().unwrap_or("");
    (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The text with a decimal point and no grouping, if it can be read with this mark for its decimals.
fn read_with(text: &str, decimal: usize) -> Option<String> {
    let (whole, rest) =
        text.split_once(MARKS[decimal]).map_or((text, None), |(whole, rest)| (whole, Some(rest)));
    let grouping = MARKS[1 - decimal];
    let is_valid = !rest.is_some_and(|rest| rest.contains(MARKS))
        && (!whole.contains(grouping) || is_grouped(whole, grouping));
    is_valid.then(|| whole.replace(grouping, "") + &rest.map_or(String::new(), |rest| format!(".{rest}")))
}

impl Separators {
    pub fn new(has_semicolons: bool) -> Self {
        Self { has_semicolons, is_sure: [false; 2] }
    }

    pub fn notice(&mut self, text: &str) {
        if text.contains(MARKS) {
            let readings = [0, 1].map(|decimal| read_with(text, decimal).is_some());
            (0..2).for_each(|own| self.is_sure[own] |= readings[own] && !readings[1 - own]);
        }
    }

    /// The number as Fun writes it. An error is a problem and what to do about it.
    pub fn plain<'t>(&self, text: &'t str, base: BaseType) -> Result<Cow<'t, str>, (String, String)> {
        if !text.contains(['.', ',', '−']) {
            return Ok(text.into());
        }
        let text = text.replace('−', "-");
        let ambiguous = || {
            let problem = format!("`{}` may have a decimal separator or one for thousands", excerpt(&text));
            (problem, "save the numbers with a decimal point and no grouping".to_owned())
        };
        let number = match ([0, 1].map(|decimal| read_with(&text, decimal)), self.is_sure) {
            ([Some(a), Some(b)], _) if a == b => a,
            ([Some(only), None] | [None, Some(only)], _) => only,
            ([None, None], _) => text,
            _ if base == BaseType::Int => return Err(ambiguous()),
            (_, [true, true]) => return Err(ambiguous()),
            ([Some(with_point), _], [is_sure, false])
                if !text.contains(',') && (is_sure || !self.has_semicolons) =>
            {
                with_point
            }
            ([Some(with_point), _], [true, false]) if !self.has_semicolons => with_point,
            ([_, Some(with_comma)], [false, is_sure])
                if text.contains(',') && (is_sure || self.has_semicolons) =>
            {
                with_comma
            }
            _ => return Err(ambiguous()),
        };
        // A program that keeps a column of ints in doubles writes `3.0`.
        Ok(match number.split_once('.') {
            Some((whole, zeros)) if base == BaseType::Int && zeros.bytes().all(|byte| byte == b'0') => {
                whole.to_owned().into()
            }
            _ => number.into(),
        })
    }
}
