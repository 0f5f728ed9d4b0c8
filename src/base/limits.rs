//! The bounds beyond which input is refused as `limit`. `docs/limits.md` lists them for users.

use super::{Error, ErrorKind, Result};

/// Bytes in an input file.
pub(crate) const FILE_BYTES: u64 = 128 << 20;
/// Bytes that another implementation may print for one program.
pub(crate) const REPLY_BYTES: u64 = 32 << 20;
/// Tokens of a program in Fun, and lines of one in Imp.
pub(crate) const TOKENS: usize = 30_000_000;
pub(crate) const IMP_LINES: usize = 10_000_000;
/// Bytes of a name in Fun.
pub(crate) const NAME_BYTES: usize = 1 << 20;
/// Cells of a table for `data`, as its delimiters and line ends count them.
pub(crate) const DATA_CELLS: usize = 25_000_000;
/// Depth of brackets, blocks, tuples, types and calls. The stack in `stack.rs` is sized for it.
pub(crate) const NESTING: usize = 2_000;
/// Depth of an expression in continuous samples.
pub(crate) const EXPRESSION_DEPTH: usize = 10_000;
/// Parts of one type.
pub(crate) const TYPE_SIZE: usize = 100_000;
/// Expressions that are type-checked again, for the second and later instances of functions.
pub(crate) const INSTANTIATED_EXPRESSIONS: u64 = 5_000_000;
/// Statements, operands and array elements after expanding functions and loops.
pub(crate) const EXPANDED_SIZE: u64 = 30_000_000;
/// Expressions visited while expanding functions and loops.
pub(crate) const EXPANSION_STEPS: u64 = 120_000_000;
/// Decimal digits in a number that a program writes or computes.
pub(crate) const DIGITS: u64 = 100_000;
/// Points of a measure that is held point by point.
pub(crate) const SUPPORT: usize = 1_000_000;
/// Scalars in all the points of such a measure.
pub(crate) const SUPPORT_SCALARS: usize = 20_000_000;
/// A component of a measure with densities counts as a point of this many scalars.
pub(crate) const COMPONENT_WIDTH: usize = 200;
/// Steps of a reference semantics, a step being one point through one combinator.
pub(crate) const REFERENCE_STEPS: u64 = 100_000_000;
/// Steps in which a program with densities must come to a first answer, however few its digits.
pub(crate) const DRAFT_STEPS: u64 = 10_500_000;
/// Entries of one table that the exact engine makes from a program, and of all of them.
pub(crate) const TERM_CELLS: usize = 8_000_000;
pub(crate) const ALL_TERM_CELLS: usize = 100_000_000;
/// Steps to fill those tables, with work on long numbers counted by their length.
pub(crate) const TABULATION_STEPS: u64 = 300_000_000;
/// Different values that the quantities of a program take, in the exact engine.
pub(crate) const DISTINCT_VALUES: usize = 8_000_000;
/// Memory for the tables of an elimination, and its work in multiplications of doubles.
pub(crate) const ELIMINATION_BYTES: u64 = 3 << 30;
pub(crate) const ELIMINATION_WORK: u64 = 200_000_000_000;
/// Parameters of the messages of expectation propagation, and entries of its tables.
pub(crate) const MESSAGE_PARAMETERS: usize = 40_000_000;
pub(crate) const MESSAGE_CELLS: usize = 20_000_000;
/// Events of an event structure. Under a smaller budget, each counts as this many points.
pub(crate) const EVENTS: usize = 2_500;
pub(crate) const EVENT_POINTS: usize = 60;
/// Numbers in all the draws that the sampler keeps.
pub(crate) const KEPT_VALUES: usize = 50_000_000;
/// The cells that `nuts` may read in summing out finite samples, those of one table, and its density's operands.
pub(crate) const SUMMED_CELLS: usize = 20_000_000;
pub(crate) const TABLE_CELLS: usize = 500_000;
pub(crate) const DENSITY_OPERANDS: usize = 40_000_000;
/// Variables of a network, and entries of all its tables.
pub(crate) const NETWORK_VARIABLES: usize = 100_000;
pub(crate) const NETWORK_CELLS: usize = 50_000_000;
/// Nodes, or links, in a picture that is laid out as SVG.
pub(crate) const DRAWN_PARTS: usize = 2_000;
/// Combinations of values for the free variables that `equiv` tries.
pub(crate) const INPUT_COMBINATIONS: usize = 100_000;
/// Values listed on each side of the mean, for an int of infinite range.
pub(crate) const LISTED_VALUES: usize = 50_000;
/// Rows of a joint posterior in an answer.
pub(crate) const POSTERIOR_ROWS: usize = 10_000;

/// A count with its thousands separated, for messages.
pub(crate) fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub(crate) fn check_digits(digits: u64) -> Result<()> {
    if digits <= DIGITS {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Limit, format!("this number would have more than {} digits", grouped(DIGITS)))
        .help("rescale the quantity, or work with its logarithm"))
}

pub(crate) fn check_bits(bits: u64) -> Result<()> {
    check_digits((bits as f64 * std::f64::consts::LOG10_2) as u64)
}

#[inline]
pub(crate) fn check_nesting(depth: usize) -> Result<()> {
    if depth <= NESTING {
        return Ok(());
    }
    Err(too_deep())
}

#[cold]
fn too_deep() -> Error {
    Error::new(ErrorKind::Limit, format!("this is nested more than {} levels deep", grouped(NESTING)))
        .help("name the inner parts with `let`, or use an array: length is not limited in this way")
}

/// `parts` says what there are too many of.
#[inline]
pub(crate) fn check_count(count: usize, most: usize, whole: &str, parts: &str, help: &str) -> Result<()> {
    if count <= most {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Limit, format!("{whole} has more than {} {parts}", grouped(most))).help(help))
}

pub(crate) fn file_too_large(name: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("{name} holds more than {} MiB", FILE_BYTES >> 20))
        .help("write what repeats as a loop or a function")
}

pub(crate) fn type_too_large() -> Error {
    Error::new(ErrorKind::Limit, format!("a type here has more than {} parts", grouped(TYPE_SIZE)))
        .help("use an array in place of nested tuples")
}
