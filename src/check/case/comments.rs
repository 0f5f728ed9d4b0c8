//! The comments of a file, each as a first word and the rest.

use crate::base::Span;

/// One line of a comment.
pub(super) struct Comment<'a> {
    pub span: Span,
    pub word: &'a str,
    /// With plain spaces and minus signs.
    pub rest: String,
    /// Whether it follows `//`, and its first word stands apart, as in a directive.
    pub is_regular: bool,
}

impl<'a> Comment<'a> {
    fn new(text: &'a str, span: Span, follows_slashes: bool) -> Self {
        let marked = text.trim_start_matches('/').trim_start();
        let text = marked.trim_start_matches(['*', '!', '@', '#', ' ', '\t']);
        let (word, after) = text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len()));
        let stands_apart = after.trim_start_matches(':').chars().next().is_none_or(char::is_whitespace);
        let rest = after.trim_start_matches(':').replace(char::is_whitespace, " ").replace('−', "-");
        let is_regular = follows_slashes && stands_apart && text.len() == marked.len();
        Self { span, word, rest: rest.trim().to_owned(), is_regular }
    }
}

/// Each line with its offset in the text.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split('\n').scan(0, |next, line| Some((std::mem::replace(next, *next + line.len() + 1), line)))
}

/// What stands between `(*` and `*)`, or between BIF's `/*` and `*/`, with its offset. A nested comment stands apart.
fn blocks(text: &str) -> Vec<(usize, &str)> {
    let (bytes, mut blocks) = (text.as_bytes(), Vec::new());
    let (mut at, mut start, mut depth) = (0, 0, 0_usize);
    while let Some(pair) = bytes.get(at..at + 2) {
        let opens = pair == b"/*" && depth == 0 || pair == b"(*" && bytes.get(at + 2) != Some(&b')');
        if opens || depth > 0 && (pair == b"*)" || pair == b"*/") {
            blocks.extend((depth > 0).then(|| (start, &text[start..at])));
            depth = if opens { depth + 1 } else { depth - 1 };
            at += 2;
            start = at;
        } else if pair == b"//" && depth == 0 {
            at += text[at..].find('\n').unwrap_or(text.len());
        } else {
            at += 1;
        }
    }
    blocks
}

/// In the order of the text.
pub(super) fn comments(text: &str) -> Vec<Comment<'_>> {
    let span = |start: usize, line: &str| Span::new(start, start + line.len());
    let after_slashes = lines(text)
        .filter_map(|(start, line)| Some(Comment::new(line.split_once("//")?.1, span(start, line), true)));
    let in_blocks = blocks(text).into_iter().flat_map(|(offset, block)| {
        lines(block)
            .filter(|(_, line)| !line.contains("//"))
            .map(move |(start, line)| Comment::new(line, span(offset + start, line), false))
    });
    let mut comments: Vec<_> = after_slashes.chain(in_blocks).collect();
    comments.sort_by_key(|comment| comment.span);
    comments
}
