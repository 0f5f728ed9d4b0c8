//! The last use of each variable in a program made of nested blocks of statements.

/// A variable numbered from 0.
pub(crate) trait Numbered: Copy {
    fn index(self) -> usize;
}

/// The variables to drop after each statement. Any other is dropped where its block ends.
pub(crate) struct Lifetimes<V> {
    /// Statement numbers with the variables that end there, sorted by statement.
    endings: Vec<(u32, V)>,
    ends_early: Vec<bool>,
    /// A bound on the scalars alive at once.
    pub widest: usize,
}

impl<V> Default for Lifetimes<V> {
    fn default() -> Self {
        Self { endings: Vec::new(), ends_early: Vec::new(), widest: 0 }
    }
}

impl<V: Numbered> Lifetimes<V> {
    pub fn ending_after(&self, statement: usize) -> impl Iterator<Item = V> + Clone {
        let first = self.endings.partition_point(|&(at, _)| (at as usize) < statement);
        self.endings[first..]
            .iter()
            .take_while(move |&&(at, _)| at as usize == statement)
            .map(|&(_, variable)| variable)
    }

    pub fn outlives_its_block(&self, variable: V) -> bool {
        self.ends_early.get(variable.index()) != Some(&true)
    }
}

#[derive(Clone, Copy)]
struct Life<V> {
    variable: V,
    width: usize,
    /// How many blocks enclose the definition.
    depth: usize,
    /// The last statement at that depth to use it, or `None` for the end of the block.
    last_statement: Option<u32>,
    /// The clock at its definition and at its last use.
    span: (u32, u32),
}

/// Is told of each block, statement, definition and read, in the order of the text.
pub(crate) struct LifetimesBuilder<V> {
    lives: Vec<Option<Life<V>>>,
    /// The current statement of each open block.
    path: Vec<Option<u32>>,
    clock: u32,
}

impl<V: Numbered> LifetimesBuilder<V> {
    pub fn new(variables: usize) -> Self {
        Self { lives: vec![None; variables], path: Vec::new(), clock: 0 }
    }

    pub fn open_block(&mut self) {
        self.path.push(None);
    }

    pub fn close_block(&mut self) {
        self.path.pop();
    }

    /// `None` stands for the block's result, which is read after its last statement.
    pub fn at_statement(&mut self, number: Option<usize>) {
        self.clock += 1;
        *self.path.last_mut().expect("a statement lies in a block") = number.map(|number| number as u32);
    }

    pub fn define(&mut self, variable: V, width: usize) {
        self.define_at(self.path.len() - 1, variable, width);
    }

    /// Defines a variable that belongs to the enclosing block at `depth`.
    pub fn define_at(&mut self, depth: usize, variable: V, width: usize) {
        let span = (self.clock, self.clock);
        self.lives[variable.index()] =
            Some(Life { variable, width, depth, last_statement: self.path[depth], span });
    }

    /// A variable that was never defined is free, and is never dropped.
    pub fn read(&mut self, variable: V) {
        if let Some(life) = &mut self.lives[variable.index()] {
            (life.last_statement, life.span.1) = (self.path[life.depth], self.clock);
        }
    }

    pub fn finish(self) -> Lifetimes<V> {
        let lives = || self.lives.iter().flatten();
        let mut changes = vec![0; self.clock as usize + 2];
        for life in lives() {
            changes[life.span.0 as usize] += life.width as isize;
            changes[life.span.1 as usize + 1] -= life.width as isize;
        }
        let alive = changes.iter().scan(0, |alive, change| {
            *alive += change;
            Some(*alive as usize)
        });
        let mut endings: Vec<_> =
            lives().filter_map(|life| Some((life.last_statement?, life.variable))).collect();
        endings.sort_by_key(|&(statement, _)| statement);
        let ends_early =
            self.lives.iter().map(|life| life.is_some_and(|life| life.last_statement.is_some())).collect();
        Lifetimes { endings, ends_early, widest: alive.max().unwrap_or(0) }
    }
}
