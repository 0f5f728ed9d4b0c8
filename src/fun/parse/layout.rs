//! F#'s offside rule: marks the blocks and statement ends that indentation implies.
//!
//! `=`, `then`, `else`, `do` and `->` open a block at the column of the next token. A line that starts
//! at that column starts a statement, one further right continues, and one further left ends the block.

use super::token::{Bracket, Kind, Token};
use crate::base::{Error, Operator, Result, Span, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    File,
    Brackets(Bracket),
    /// Between a keyword and the word that must follow it, such as `if` and `then`.
    Head(Kind, Kind),
    /// The rules of a `match`.
    Rules,
    /// What follows the `in` of a `let`: it sets a column, but its statements join the enclosing block.
    AfterIn,
    /// The same for what follows the `with` of a record.
    Fields,
    Definition,
    Then,
    Else,
    RuleBody,
    LoopBody,
    Body,
}

const EQUALS: Kind = Kind::Infix(Operator::Equal);
const RULE_HEAD: Role = Role::Head(Kind::Bar, Kind::Arrow);
const MATCH_HEAD: Role = Role::Head(Kind::Match, Kind::With);
const LOOP_START: Role = Role::Head(Kind::For, Kind::To);
const LOOP_SOURCE: Role = Role::Head(Kind::For, Kind::Do);

impl Role {
    fn is_block(self) -> bool {
        matches!(
            self,
            Self::Definition | Self::Then | Self::Else | Self::RuleBody | Self::LoopBody | Self::Body
        )
    }

    /// Whether it ends without a word of its own.
    fn closes_silently(self) -> bool {
        self.is_block() || matches!(self, Self::Rules | Self::AfterIn | Self::Fields)
    }

    fn has_column(self) -> bool {
        !matches!(self, Self::Head(..) | Self::Rules)
    }
}

/// Where the keyword that began a construct stands.
#[derive(Clone, Copy, Default)]
struct Anchor {
    span: Span,
    column: u32,
    line: u32,
    line_indent: u32,
}

struct Context {
    role: Role,
    anchor: Anchor,
    column: u32,
    /// Whether its first token is the first on its line.
    starts_line: bool,
    /// The index of a block's `Kind::Block` token.
    marker: usize,
}

#[derive(Default)]
pub(super) struct Layout {
    /// Whole statements of the program, which the parser can take, and the tokens after them.
    pub finished: Vec<Vec<Token>>,
    output: Vec<Token>,
    /// How many tokens are worth handing on together.
    batch: usize,
    contexts: Vec<Context>,
    /// A context that waits for the next token to give it a column.
    pending: Option<(Role, Anchor)>,
    line: u32,
    line_indent: u32,
    /// Whether the statement so far is a `type`.
    declares_type: bool,
    /// Whether `done` and `open` have been met as names, which they then stay.
    names_done: bool,
    names_open: bool,
    /// Whether some `case` has stood for `match`.
    has_case: bool,
}

/// What layout makes of a name.
enum Word {
    Stands(Kind),
    Vanishes { followers: usize },
}

/// Words that belong to a construct begun earlier, and find it whatever their column.
fn continues_construct(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Close(_) | In | Then | Elif | Else | With | When | Do | Bar | Arrow | Of | To | Downto)
}

fn needs_more(kind: Kind) -> bool {
    !kind.ends_operand() && !matches!(kind, Kind::Separator | Kind::Underscore)
}

fn misaligned(token: Token) -> Error {
    Error::syntax(token.span, "this line is not aligned with any block around it")
        .help("start it in the column of the statement before it, or indent it past the start of the expression it continues")
}

impl Layout {
    pub fn new(batch: usize) -> Self {
        Self { batch, pending: Some((Role::File, Anchor::default())), ..Self::default() }
    }

    /// Takes more lines of the text.
    pub fn extend(&mut self, mut rest: &[Token], text: &str) -> Result<()> {
        while let [first, after @ ..] = rest {
            let mut token = *first;
            rest = after;
            match (token.kind, after) {
                (Kind::Else, [next, after @ ..]) if next.kind == Kind::If && !next.starts_line => {
                    (token.kind, rest) = (Kind::Elif, after);
                }
                (Kind::Name, _) => match self.word(token, after, text) {
                    Word::Stands(kind) => token.kind = kind,
                    Word::Vanishes { followers } => {
                        rest = &after[followers..];
                        continue;
                    }
                },
                (Kind::Of, _) if self.awaits(MATCH_HEAD) => token.kind = Kind::With,
                _ => {}
            }
            if self.starts_rule_of_case(token, rest) {
                self.take_after_placing(Token { kind: Kind::Bar, ..token })?;
                (token.starts_line, self.line_indent) = (false, token.column);
            }
            self.take_after_placing(token)?;
        }
        Ok(())
    }

    fn awaits(&self, head: Role) -> bool {
        self.contexts.get(self.barrier()).is_some_and(|context| context.role == head)
    }

    fn top(&self) -> &Context {
        self.contexts.last().expect("the file's context is never closed")
    }

    fn previous(&self) -> Option<Kind> {
        self.output.last().map(|token| token.kind)
    }

    fn anchor(&self, token: Token) -> Anchor {
        Anchor { span: token.span, column: token.column, line: self.line, line_indent: self.line_indent }
    }

    /// Some words are keywords only where a variable of that name could not stand, so that they remain good names.
    fn word(&mut self, token: Token, after: &[Token], text: &str) -> Word {
        let line = || after.iter().take_while(|next| !next.starts_line && next.kind != Kind::Separator);
        let starts_statement =
            token.starts_line || self.previous().is_none_or(|kind| kind == Kind::Separator);
        let follows_operand = self.previous().is_some_and(Kind::ends_operand);
        Word::Stands(match token.word(text) {
            "data"
                if starts_statement
                    && matches!(after, [name, colon, ..] if name.kind.is_name() && colon.kind == Kind::Colon) =>
            {
                Kind::Data
            }
            "to" if follows_operand && self.awaits(LOOP_START) => Kind::To,
            "downto" if follows_operand && self.awaits(LOOP_START) => Kind::Downto,
            "case"
                if (token.starts_line || !follows_operand)
                    && (!self.declares_type
                        || token.starts_line && !line().take(1).any(|next| next.kind == Kind::Of))
                    && line().any(|next| next.kind == Kind::Of) =>
            {
                self.has_case = true;
                Kind::Match
            }
            "done" if !self.names_done => {
                if (follows_operand || self.previous() == Some(Kind::Separator)) && self.end_loop(token) {
                    return Word::Vanishes { followers: 0 };
                }
                self.names_done = true;
                Kind::Name
            }
            "open" if !self.names_open => {
                let is_system = |next: &Token| next.kind == Kind::Name && next.word(text) == "System";
                if token.starts_line && line().next().is_some_and(is_system) {
                    return Word::Vanishes { followers: line().count() };
                }
                self.names_open = true;
                Kind::Name
            }
            _ => Kind::Name,
        })
    }

    /// Closes the body of the loop that a `done` belongs to, if there is one.
    fn end_loop(&mut self, done: Token) -> bool {
        let is_open = !self.contexts.is_empty() && self.return_to(Role::LoopBody, done);
        is_open.then(|| self.pop()).is_some()
    }

    fn block_column(&self) -> u32 {
        self.contexts
            .iter()
            .rev()
            .find(|context| context.role.has_column())
            .map_or(0, |context| context.column)
    }

    /// The column of the innermost block that begins on a line of its own. What is inside must stand further right.
    fn floor(&self) -> u32 {
        self.contexts.iter().rev().find(|context| context.starts_line).map_or(0, |context| context.column)
    }

    fn push(&mut self, role: Role, anchor: Anchor, first: Token) -> Result<()> {
        let starts_line = first.starts_line && role.has_column();
        self.contexts.push(Context {
            role,
            anchor,
            column: first.column,
            starts_line,
            marker: self.output.len(),
        });
        if role.is_block() {
            self.output.push(Token { kind: Kind::Block, ..first });
        }
        limits::check_nesting(self.contexts.len()).map_err(|error| error.at(first.span))
    }

    fn pop(&mut self) -> Context {
        let context = self.contexts.pop().expect("the file's context is never closed");
        if context.role.is_block() {
            self.output[context.marker].value = self.output.len() as u32;
        }
        context
    }

    fn close_down_to(&mut self, index: usize) {
        while self.contexts.len() > index + 1 {
            self.pop();
        }
    }

    /// The index of the innermost context that needs a word to close it.
    fn barrier(&self) -> usize {
        self.contexts.iter().rposition(|context| !context.role.closes_silently()).unwrap_or(0)
    }

    fn separate(&mut self, token: Token) {
        self.output.push(Token { kind: Kind::Separator, ..token });
    }

    /// The rules of a `case` need no `|`, so a line that starts outside a rule's body and has an arrow starts another.
    fn starts_rule_of_case(&self, token: Token, after: &[Token]) -> bool {
        let is_pattern = |next: &&Token| {
            !next.starts_line
                && (next.kind.ends_operand()
                    || next.kind.opens().is_some()
                    || matches!(next.kind, Kind::Comma | Kind::Underscore))
        };
        self.has_case
            && token.starts_line
            && is_pattern(&&Token { starts_line: false, ..token })
            && self.contexts[self.barrier()..].iter().any(|context| context.role == Role::RuleBody)
            && after
                .get(after.iter().take_while(is_pattern).count())
                .is_some_and(|next| next.kind == Kind::Arrow)
    }

    fn take_after_placing(&mut self, token: Token) -> Result<()> {
        self.place(token)?;
        if self.contexts.len() == 1 && self.previous().is_none_or(|kind| kind == Kind::Separator) {
            self.declares_type = token.kind == Kind::Type;
            if self.output.len() >= self.batch {
                let separator = self.output[self.output.len() - 1..].to_vec();
                self.finished.push(std::mem::replace(&mut self.output, separator));
            }
        }
        self.take(token)
    }

    /// Opens and closes what the token's position implies.
    fn place(&mut self, token: Token) -> Result<()> {
        if token.starts_line {
            (self.line, self.line_indent) = (self.line + 1, token.column);
        }
        match self.pending.take() {
            Some((Role::AfterIn, anchor)) => self.place_after_in(anchor, token),
            Some((role, _)) if role.is_block() && !self.can_start(role, token) => Err(self.missing_block()),
            Some((role, anchor)) => self.push(role, anchor, token),
            // A value on lines of its own is a block, but `x <- 1; y <- 2` is two statements.
            None if token.starts_line
                && self.previous() == Some(Kind::Assign)
                && self.can_start(Role::Body, token) =>
            {
                self.push(Role::Body, self.anchor(token), token)
            }
            None if token.starts_line && !continues_construct(token.kind) => self.place_line(token),
            None => Ok(()),
        }
    }

    fn can_start(&self, block: Role, token: Token) -> bool {
        // As in F#, a last branch may take the rest of the enclosing block without indenting.
        let takes_the_rest =
            || matches!(block, Role::Else | Role::RuleBody) && token.column == self.block_column();
        !continues_construct(token.kind)
            && token.kind != Kind::Separator
            && (!token.starts_line || token.column > self.floor() || takes_the_rest())
    }

    fn missing_block(&self) -> Error {
        let opener = self.output.last().expect("a block follows its opener");
        Error::syntax(opener.span, format!("expected an expression after this `{}`", opener.kind.spelling()))
            .help("write it on the same line, or indented on the next")
    }

    fn place_after_in(&mut self, anchor: Anchor, token: Token) -> Result<()> {
        if self.top().role == Role::AfterIn && !token.starts_line {
            self.pop();
        }
        if !token.starts_line || token.column > self.floor() {
            self.push(Role::AfterIn, anchor, token)
        } else {
            self.place_line(token)
        }
    }

    fn place_line(&mut self, token: Token) -> Result<()> {
        if self.previous().is_some_and(needs_more)
            && (token.column >= self.block_column() || token.column > self.floor())
        {
            return Ok(());
        }
        // An infix operator may hang to the left of its block by its width and a space.
        let is_infix = matches!(
            token.kind,
            Kind::Infix(_) | Kind::Connective(_) | Kind::Comma | Kind::DotDot | Kind::Separator
        );
        let reach = token.column + if is_infix { token.kind.spelling().len() as u32 + 1 } else { 0 };
        let (mut closed_any, mut closed_definition) = (false, false);
        loop {
            let top = self.top();
            let continues_definition =
                is_infix && top.role == Role::Definition && token.column > top.anchor.column;
            if !top.role.closes_silently()
                || (top.role.has_column() && top.column <= reach)
                || continues_definition
            {
                break;
            }
            (closed_any, closed_definition) = (true, self.pop().role == Role::Definition);
        }
        let top = self.top();
        match top.role {
            Role::Head(..) if is_infix || token.column > self.floor() => {}
            Role::Head(..) => return Err(self.unfinished_head()),
            _ if is_infix && !closed_definition => {}
            _ if token.column == top.column => self.separate(token),
            _ if token.column > top.column && !closed_any => {}
            Role::Brackets(_) if self.previous() == Some(Kind::Separator) && !closed_definition => {}
            _ => return Err(misaligned(token)),
        }
        Ok(())
    }

    fn unfinished_head(&self) -> Error {
        let Context { role: Role::Head(keyword, awaited), anchor, .. } = self.top() else {
            unreachable!("called with a head on top")
        };
        let form = match keyword {
            Kind::Let => "`let name = value`",
            Kind::If => "`if condition then … else …`",
            Kind::For => "`for x in xs do …`, `for i in 1 .. n do …` or `for i = 1 to n do …`",
            Kind::Fun => "`fun x -> …`",
            _ => "`match value with | pattern -> …`",
        };
        let message = format!("this `{}` has no `{}`", keyword.spelling(), awaited.spelling());
        Error::syntax(anchor.span, message).help(format!("write {form}"))
    }

    /// Ends a head if it is the innermost open construct.
    fn end_head(&mut self, is_awaited: impl Fn(Role) -> bool) -> Option<Context> {
        let barrier = self.barrier();
        is_awaited(self.contexts[barrier].role).then(|| {
            self.close_down_to(barrier);
            self.pop()
        })
    }

    /// The `then` block or `match` that an `else` or a `|` belongs to, with all inside it closed.
    fn return_to(&mut self, role: Role, token: Token) -> bool {
        let barrier = self.barrier();
        let mut candidates = (barrier..self.contexts.len())
            .rev()
            .filter(|&index| self.contexts[index].role == role)
            .map(|index| (index, self.contexts[index].anchor))
            .filter(|(_, anchor)| !token.starts_line || anchor.line_indent <= token.column);
        let Some(mut owner) = candidates.next() else { return false };
        for outer in candidates {
            if !token.starts_line || owner.1.column <= token.column || outer.1.line != owner.1.line {
                break;
            }
            owner = outer;
        }
        self.close_down_to(owner.0);
        true
    }

    /// Opens and closes what the token itself implies, and writes it out.
    fn take(&mut self, mut token: Token) -> Result<()> {
        let here = self.anchor(token);
        match token.kind {
            Kind::Function => self.open_rules(here, token)?,
            Kind::With if matches!(self.top().role, Role::Brackets(Bracket::Brace | Bracket::Anonymous)) => {
                self.pending = Some((Role::Fields, here))
            }
            EQUALS if self.top().role == Role::Head(Kind::For, Kind::In) => {
                let anchor = self.pop().anchor;
                self.push(LOOP_START, anchor, token)?;
            }
            Kind::To | Kind::Downto => {
                let anchor = self.end_head(|role| role == LOOP_START).map_or(here, |head| head.anchor);
                self.push(LOOP_SOURCE, anchor, token)?;
            }
            Kind::Let => self.push(Role::Head(Kind::Let, EQUALS), here, token)?,
            Kind::If => self.push(Role::Head(Kind::If, Kind::Then), here, token)?,
            Kind::Match => self.push(MATCH_HEAD, here, token)?,
            Kind::For => self.push(Role::Head(Kind::For, Kind::In), here, token)?,
            Kind::Fun => self.push(Role::Head(Kind::Fun, Kind::Arrow), here, token)?,
            EQUALS if self.top().role == Role::Head(Kind::Let, EQUALS) => {
                self.pending = Some((Role::Definition, self.pop().anchor));
            }
            Kind::In if self.top().role == Role::Head(Kind::For, Kind::In) => {
                let anchor = self.pop().anchor;
                self.push(LOOP_SOURCE, anchor, token)?;
            }
            Kind::In if self.return_to(Role::Definition, Token { starts_line: false, ..token }) => {
                self.pop();
                (token.kind, self.pending) = (Kind::Separator, Some((Role::AfterIn, here)));
            }
            Kind::Then | Kind::Do | Kind::Arrow | Kind::With => self.take_end_of_head(token)?,
            Kind::Else | Kind::Elif if self.return_to(Role::Then, token) => {
                let first_if = self.pop().anchor;
                let anchor = Anchor { column: first_if.column.min(token.column), ..here };
                if token.kind == Kind::Elif {
                    self.push(Role::Head(Kind::If, Kind::Then), anchor, token)?;
                } else {
                    self.pending = Some((Role::Else, anchor));
                }
            }
            Kind::Bar => self.take_bar(token)?,
            Kind::Separator => self.end_array_element(),
            Kind::Open(_) | Kind::TightOpen => {
                self.pending = token.kind.opens().map(|b| (Role::Brackets(b), here))
            }
            Kind::Close(_) if self.end_head(|role| matches!(role, Role::Brackets(_))).is_none() => {
                self.close_down_to(self.barrier());
                return Err(self.unfinished_head());
            }
            _ => {}
        }
        self.output.push(token);
        Ok(())
    }

    fn take_end_of_head(&mut self, token: Token) -> Result<()> {
        let is_awaited = |role| {
            matches!(role, Role::Head(_, awaited) if awaited == token.kind)
                || (role == LOOP_SOURCE && token.kind == Kind::Arrow)
        };
        // A word that ends no head is left for the grammar to reject.
        let Some(head) = self.end_head(is_awaited) else { return Ok(()) };
        match token.kind {
            Kind::With => self.open_rules(head.anchor, token)?,
            Kind::Do => self.pending = Some((Role::LoopBody, head.anchor)),
            Kind::Then => self.pending = Some((Role::Then, head.anchor)),
            _ if head.role == RULE_HEAD => self.pending = Some((Role::RuleBody, head.anchor)),
            _ => self.pending = Some((Role::Body, head.anchor)),
        }
        Ok(())
    }

    fn open_rules(&mut self, anchor: Anchor, token: Token) -> Result<()> {
        self.push(Role::Rules, anchor, token)?;
        self.push(RULE_HEAD, self.anchor(token), token)
    }

    fn take_bar(&mut self, token: Token) -> Result<()> {
        if self.top().role == RULE_HEAD {
            self.pop();
        } else if !self.return_to(Role::Rules, token) {
            return Ok(());
        }
        let here = self.anchor(token);
        let rules = &mut self.contexts.last_mut().expect("a rule lies within its match").anchor;
        let line_indent = if token.starts_line { rules.column.min(token.column) } else { rules.line_indent };
        *rules = Anchor { column: rules.column.min(here.column), line_indent, ..here };
        self.push(RULE_HEAD, here, token)
    }

    /// In `[| if c then 1 else 2; 3 |]` the `;` ends the element, rather than continue the `else`.
    fn end_array_element(&mut self) {
        let is_inline_branch = |context: &Context| {
            matches!(context.role, Role::Then | Role::Else | Role::RuleBody | Role::Rules)
                && !context.starts_line
        };
        if let Some(index) = self.contexts.iter().rposition(|context| !is_inline_branch(context))
            && matches!(
                self.contexts[index].role,
                Role::Brackets(Bracket::Array | Bracket::List | Bracket::Brace | Bracket::Anonymous)
                    | Role::Fields
            )
        {
            self.close_down_to(index);
        }
    }

    pub fn finish(&mut self) -> Result<()> {
        if self.pending.is_some_and(|(role, _)| role.is_block()) {
            return Err(self.missing_block());
        }
        self.close_down_to(self.barrier());
        if self.contexts.len() > 1 {
            return Err(self.unfinished_head());
        }
        self.finished.push(std::mem::take(&mut self.output));
        Ok(())
    }
}
