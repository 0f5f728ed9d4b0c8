//! `ρ ⊢ M ⇒ C, p`: a core term becomes statements `C` and a pattern `p` for its value.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::pattern::{Pattern, SumPattern};
use super::syntax::{Branch, Command, Interface, Loc, Program, Statement};
use crate::base::{BaseType, Constant, Numbered, Operator, Result, Shape, Span, limits, stack};
use crate::fun::core::{self, Arm, Atom, Block, Expr, Label, Operand, Var};

/// Up to this many arms of a `match` are tested one after the other, and more by bisection.
const LONGEST_CHAIN: usize = 8;

struct Translator<'a> {
    program: &'a core::Program,
    /// The layout `ρ`.
    layout: Vec<Pattern>,
    /// The innermost open branch.
    branch: Branch,
    types: Vec<BaseType>,
    labels: BTreeMap<Loc, Label>,
    span: Span,
    depth: usize,
}

/// Compiles a core program. Each free variable gets locations of its own.
pub fn translate(program: &core::Program) -> Result<Program> {
    stack::with_room(|| {
        let mut translator = Translator {
            program,
            layout: vec![Pattern::Unit; program.shapes.len()],
            branch: Branch::default(),
            types: Vec::with_capacity(program.shapes.len()),
            labels: BTreeMap::new(),
            span: Span::default(),
            depth: 0,
        };
        let input =
            |(x, declaration): &(Var, _)| (translator.variable_of_its_own(*x), Clone::clone(declaration));
        let inputs = program.inputs.iter().map(input).collect();
        let result = translator.block(&program.body)?;
        let interface = Interface {
            inputs,
            result,
            result_span: program.result_span,
            result_type: program.result_type.clone(),
            naming: program.naming.clone(),
            sums: program.sums.clone(),
            types: translator.types,
            labels: translator.labels,
            warnings: program.warnings.clone(),
        };
        let mut translated = Program { body: translator.branch.body, interface };
        translated.body.shrink_to_fit();
        translated.renumber();
        Ok(translated)
    })
}

impl<'a> Translator<'a> {
    fn fresh(&mut self, base: BaseType) -> Loc {
        let location = Loc(self.types.len() as u32);
        self.types.push(base);
        if self.depth > 0 {
            self.branch.locals.push(location);
        }
        location
    }

    fn fresh_pattern(&mut self, shape: &Shape) -> Pattern {
        Pattern::of_shape(shape, &mut |base| self.fresh(base))
    }

    fn variable_of_its_own(&mut self, x: Var) -> Pattern {
        let pattern = self.fresh_pattern(&self.program.shapes[x.index()]);
        self.bind(x, pattern.clone());
        pattern
    }

    /// `ρ{x ↦ p}`
    fn bind(&mut self, x: Var, pattern: Pattern) {
        if let Some(label) = self.program.labels.get(x) {
            for location in pattern.locations() {
                self.labels.entry(location).or_insert_with(|| label.clone());
            }
        }
        self.layout[x.index()] = pattern;
    }

    fn emit(&mut self, command: Command) {
        self.branch.body.push(Statement::new(command, self.span));
    }

    fn assign(&mut self, base: BaseType, command: impl FnOnce(Loc) -> Command) -> Loc {
        let location = self.fresh(base);
        self.emit(command(location));
        location
    }

    /// (TRANS CONST)
    fn constant(&mut self, constant: Constant) -> Loc {
        self.assign(constant.base_type(), |l| Command::Constant(l, constant))
    }

    fn location(&self, x: Var) -> Loc {
        let Pattern::Location(location) = self.layout[x.index()] else {
            unreachable!("a scalar lies in one location")
        };
        location
    }

    fn operand(&mut self, operand: &Operand) -> Loc {
        match operand {
            Operand::Variable(x) => self.location(*x),
            Operand::Constant(constant) => self.constant(constant.clone()),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Box<[Loc]> {
        operands.iter().map(|operand| self.operand(operand)).collect()
    }

    /// (TRANS UNIT), (TRANS VAR), (TRANS PAIR), and the like for arrays and constructors
    fn value(&mut self, atom: &Atom) -> Pattern {
        match atom {
            Atom::Unit => Pattern::Unit,
            Atom::Scalar(Operand::Variable(x)) => self.layout[x.index()].clone(),
            Atom::Scalar(Operand::Constant(constant)) => Pattern::Location(self.constant(constant.clone())),
            Atom::Pair(pair) => Pattern::pair(self.value(&pair.0), self.value(&pair.1)),
            Atom::Array(elements) => {
                Pattern::Array(elements.iter().map(|element| self.value(element)).collect())
            }
            Atom::Case(case, payload) => {
                let tag = self.constant(Constant::index(case.index()));
                let payloads = payload.iter().map(|payload| (case.clone(), self.value(payload))).collect();
                Pattern::Sum(Arc::new(SumPattern { sum: case.sum.clone(), tag, payloads }))
            }
        }
    }

    /// The pattern's locations in the full layout of a shape, with zeros for the payloads that it lacks.
    fn widen(&mut self, pattern: Option<&Pattern>, shape: &Shape, locations: &mut Vec<Loc>) {
        match (pattern, shape) {
            (Some(Pattern::Location(location)), _) => locations.push(*location),
            (Some(Pattern::Pair(pair)), Shape::Pair(shapes)) => {
                self.widen(Some(&pair.0), &shapes.0, locations);
                self.widen(Some(&pair.1), &shapes.1, locations);
            }
            (Some(Pattern::Array(elements)), _) => {
                elements
                    .iter()
                    .zip(shape.elements())
                    .for_each(|(element, shape)| self.widen(Some(element), shape, locations));
            }
            (Some(Pattern::Sum(layout)), _) => {
                locations.push(layout.tag);
                shape
                    .payloads()
                    .for_each(|(case, payload)| self.widen(layout.payload(&case), &payload, locations));
            }
            _ => locations.extend(self.zeros(shape).locations()),
        }
    }

    fn zeros(&mut self, shape: &Shape) -> Pattern {
        Pattern::of_shape(shape, &mut |base| self.constant(Constant::zero(base)))
    }

    /// (TRANS LET)
    fn block(&mut self, block: &'a Block) -> Result<Pattern> {
        for statement in &block.statements {
            self.span = statement.span;
            let pattern = self.expression(&statement.expr, &self.program.shapes[statement.variable.index()]);
            self.bind(statement.variable, pattern.map_err(|error| error.at(statement.span))?);
        }
        Ok(self.value(&block.result))
    }

    fn expression(&mut self, expr: &'a Expr, shape: &'a Shape) -> Result<Pattern> {
        let base = if let Shape::Base(base) = shape { *base } else { BaseType::Int };
        Ok(match expr {
            Expr::Value(atom) => self.value(atom),
            // (TRANS PROJ1), (TRANS PROJ2)
            Expr::Project(x, side) => match &self.layout[x.index()] {
                Pattern::Pair(pair) => side.of(pair).clone(),
                _ => unreachable!("a pair lies in a pair of patterns"),
            },
            Expr::Apply(operator, operands) => {
                let operands = self.operands(operands);
                Pattern::Location(self.assign(base, |l| Command::Apply(l, *operator, operands)))
            }
            // (TRANS SAMPLE)
            Expr::Sample(family, parameters) => {
                let parameters = self.operands(parameters);
                Pattern::Location(self.assign(base, |l| Command::Sample(l, *family, parameters)))
            }
            // (TRANS OBSERVE)
            Expr::Observe(subject) | Expr::Score(subject) => {
                let subject = self.operand(subject);
                self.emit(if matches!(expr, Expr::Observe(_)) {
                    Command::Observe(subject)
                } else {
                    Command::Score(subject)
                });
                Pattern::Unit
            }
            Expr::Index(parts) => self.index(&parts.0, &parts.1, shape),
            // (TRANS IF)
            Expr::If(x, blocks) => {
                let result = self.fresh_pattern(shape);
                let target = (&result.locations()[..], shape);
                self.conditional(self.location(*x), |t, side| t.block_into(&blocks[side], target))?;
                result
            }
            Expr::Match(x, rules) => {
                let Pattern::Sum(subject) = self.layout[x.index()].clone() else {
                    unreachable!("a sum lies in a tag")
                };
                let result = self.fresh_pattern(shape);
                self.arms(&subject, &rules.arms, rules.otherwise.as_ref(), (&result.locations(), shape))?;
                result
            }
        })
    }

    /// A known index picks a pattern. Any other takes a `select` for each location of an element.
    fn index(&mut self, array: &Atom, index: &Operand, shape: &Shape) -> Pattern {
        let Pattern::Array(elements) = self.value(array) else {
            unreachable!("an array lies in an array of patterns")
        };
        if let Some(position) = index.constant().and_then(|index| index.position(elements.len())) {
            return elements[position].clone();
        }
        let (index, width) = (self.operand(index), shape.width());
        if width == 0 {
            // There is nothing to select, but the index must still be in range.
            self.assign(BaseType::Int, |l| Command::Select(l, index, vec![index; elements.len()].into()));
        }
        let mut rows = Vec::with_capacity(elements.len() * width);
        elements.iter().for_each(|element| self.widen(Some(element), shape, &mut rows));
        let result = self.fresh_pattern(shape);
        for (column, target) in result.locations().into_iter().enumerate() {
            self.emit(Command::Select(
                target,
                index,
                rows.iter().skip(column).step_by(width).copied().collect(),
            ));
        }
        result
    }

    /// `C; p ← p'`
    fn block_into(&mut self, block: &'a Block, (targets, shape): (&[Loc], &Shape)) -> Result<()> {
        let (result, mut sources) = (self.block(block)?, Vec::with_capacity(targets.len()));
        self.widen(Some(&result), shape, &mut sources);
        targets.iter().zip(sources).for_each(|(target, source)| self.emit(Command::Copy(*target, source)));
        Ok(())
    }

    /// An `if` whose branches, 0 for `then` and 1 for `else`, are written by `fill`.
    fn conditional(
        &mut self,
        condition: Loc,
        mut fill: impl FnMut(&mut Self, usize) -> Result<()>,
    ) -> Result<()> {
        let (outer, span) = (std::mem::take(&mut self.branch), self.span);
        self.depth += 1;
        limits::check_nesting(self.depth / 2)?;
        let mut branch = |side| {
            self.span = span;
            fill(self, side).map(|()| std::mem::take(&mut self.branch))
        };
        let branches = Box::new([branch(0)?, branch(1)?]);
        (self.branch, self.span, self.depth) = (outer, span, self.depth - 1);
        self.emit(Command::If(condition, branches));
        Ok(())
    }

    /// A `match` is a nest of `if`s on the tag.
    fn arms(
        &mut self,
        subject: &SumPattern,
        arms: &'a [Arm],
        otherwise: Option<&'a Block>,
        target: (&[Loc], &Shape),
    ) -> Result<()> {
        let (split, operator, compared) = match (arms, otherwise) {
            ([], Some(block)) => return self.block_into(block, target),
            ([arm], None) => {
                if let Some(y) = arm.payload {
                    let payload = subject
                        .payload(&arm.case)
                        .cloned()
                        .unwrap_or_else(|| self.zeros(&self.program.shapes[y.index()]));
                    self.bind(y, payload);
                }
                return self.block_into(&arm.body, target);
            }
            (_, None) if arms.len() > LONGEST_CHAIN => {
                (arms.len() / 2, Operator::Less, &arms[arms.len() / 2])
            }
            _ => (1, Operator::Equal, &arms[0]),
        };
        let position = self.constant(Constant::index(compared.case.index()));
        let test =
            self.assign(BaseType::Bool, |l| Command::Apply(l, operator, Box::new([subject.tag, position])));
        let halves = [(&arms[..split], None), (&arms[split..], otherwise)];
        self.conditional(test, |t, side| t.arms(subject, halves[side].0, halves[side].1, target))
    }
}
