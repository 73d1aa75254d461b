//! How threads enter scopes and leave them.

use super::advance::{Advance, Exit, Input, NO_CEILING, Runner, Stop, Task};
use super::threads::{Family, Kind, Place, ScopeId, Thread, Threads, UNKNOWN_LEVEL};
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::table::{Outline, ShapeNode, ShapePosition};

/// In place of a rule, it marks the end of a scope.
const END: u32 = u32::MAX;

/// The threads of the items of `state`, with nothing known of their callers.
pub fn base_threads(outline: Outline, state: StateId) -> Result<Threads, Stop> {
    let mut threads = Threads::default();
    for (_, dots) in outline.items(state) {
        let head = outline.rule(outline.dots(dots).next().ok_or(Stop::NeedsContext)?.rule).head;
        let base = threads.open(Kind::Base(head), None, outline.symbol(head).is_ranked);
        add_item(outline, &mut threads, (base, UNKNOWN_LEVEL), dots, Family(0))?;
    }
    Ok(threads)
}

/// Adds a thread for each of `dots`, in the scope of a call that takes rounds of `level`.
fn add_item(
    outline: Outline,
    threads: &mut Threads,
    (mut call, level): (ScopeId, u16),
    dots: usize,
    family: Family,
) -> Result<(), Stop> {
    let mut dots: Vec<_> = outline.dots(dots).collect();
    let head = outline.rule(dots[0].rule).head;
    let known = outline.symbol(head);
    if known.is_opaque {
        return Err(Stop::GivesUp);
    } else if known.rounds != 0 {
        call = threads.open(Kind::Rounds { head, level }, Some(call), known.is_ranked);
        let rank = |rule: RuleId| outline.list(known.rounds).position(|round| round == rule.index());
        dots.retain(|dot| level == UNKNOWN_LEVEL || rank(dot.rule).is_none() || outline.rule(dot.rule).level >= level);
        dots.sort_by_key(|dot| rank(dot.rule));
    }

    for of_rule in dots.chunk_by(|one, other| one.rule == other.rule) {
        for (dot, index) in of_rule.iter().zip(0..) {
            let mut scope = call;
            if known.rounds != 0 {
                scope = threads.open(Kind::Root(dot.rule), Some(scope), known.is_ranked);
            }
            for _ in 0..dot.parts {
                scope = threads.open(Kind::Part, Some(scope), known.is_ranked);
            }
            let family = if outline.is_ordered { family } else { family.divided(index).ok_or(Stop::GivesUp)? };
            threads.list.push(Thread { scope, place: Place::At(dot.rule, dot.node), family, action: None });
        }
    }
    Ok(())
}

/// Whether a match whose root is `one` wins over one of the same text whose root is `other`, as `first` ranks them.
///
/// Of two by the same round, that with the longer left operand wins. `is_later` tells that this is `one`.
pub fn is_better_root(outline: Outline, one: RuleId, other: RuleId, is_later: bool) -> bool {
    let (level, other_level) = (outline.rule(one).level, outline.rule(other).level);
    (level == 0) == (other_level == 0) && ((level, one) < (other_level, other) || one == other && is_later)
}

impl Advance<'_> {
    pub(super) fn enter(&mut self, call: ScopeId, symbol: SymbolId, runner: Runner) -> Result<(), Stop> {
        let known = self.outline.symbol(symbol);
        let level = if let Kind::Call { level, .. } = self.threads.scope(call).kind { level } else { 0 };
        if known.is_opaque {
            return Err(Stop::GivesUp);
        } else if let Input::Item { head, dots } = self.input
            && head == symbol
        {
            return add_item(self.outline, &mut self.threads, (call, level), dots, runner.family);
        }

        let mut scope = call;
        if known.rounds != 0 {
            scope = self.open(Kind::Rounds { head: symbol, level }, call, known.is_ranked, runner);
        }
        if self.input.symbol() == symbol {
            self.threads.list.push(Thread { scope, place: Place::AfterOperand, family: runner.family, action: None });
        } else {
            self.push_alternatives(scope, &mut self.outline.list(known.primaries).map(RuleId::new), runner);
        }
        Ok(())
    }

    fn push_alternatives(&mut self, scope: ScopeId, rules: &mut dyn Iterator<Item = RuleId>, runner: Runner) {
        let first = self.tasks.len();
        self.tasks.extend(rules.map(|rule| (scope, Task::Begin(rule), Runner { ceiling: NO_CEILING, ..runner })));
        self.tasks[first..].reverse();
    }

    pub(super) fn begin(&mut self, mut scope: ScopeId, rule: RuleId, runner: Runner) {
        let outer = self.threads.scope(scope);
        if matches!(outer.kind, Kind::Rounds { .. }) {
            scope = self.open(Kind::Root(rule), scope, outer.is_ranked, runner);
        }
        self.tasks.push((scope, Task::Walk(rule, ShapePosition::new(self.outline.rule(rule).start)), runner));
    }

    pub(super) fn try_rounds(&mut self, scope: ScopeId, runner: Runner) {
        let first = self.tasks.len();
        self.tasks.push((scope, Task::Return, runner));
        self.push_rounds(scope, 0, runner);
        if matches!(self.threads.scope(scope).kind, Kind::Rounds { head, .. } if self.outline.symbol(head).is_lazy) {
            self.tasks[first..].rotate_left(1);
        }
    }

    /// Begins those rounds that `scope` and `runner` allow, and that are no looser than `loosest`.
    fn push_rounds(&mut self, scope: ScopeId, loosest: u16, runner: Runner) {
        let Kind::Rounds { head, level } = self.threads.scope(scope).kind else { return };
        let outline = self.outline;
        let rounds = outline.list(outline.symbol(head).rounds).map(RuleId::new);
        let fits = |&round: &RuleId| (level.max(loosest)..runner.ceiling).contains(&outline.rule(round).level);
        self.push_alternatives(scope, &mut rounds.filter(fits), runner);
    }

    pub(super) fn leave_rounds(&mut self, scope: ScopeId, runner: Runner) -> Result<(), Stop> {
        let scope = self.threads.scope(scope).outer.unwrap_or_default();
        self.exit(Exit { scope, rule: RuleId::default(), next: ShapePosition::new(0), runner })
    }

    pub(super) fn exit(&mut self, exit: Exit) -> Result<(), Stop> {
        let scope = self.threads.scope(exit.scope);
        let is_ranked_by_root = !self.outline.is_ordered && matches!(scope.kind, Kind::Rounds { .. });
        if !is_ranked_by_root && !self.is_first(exit.scope, [END, 0], exit.runner, scope.is_ranked)? {
            return Ok(());
        }
        if self.outline.is_ordered {
            return self.go_on(exit);
        }
        self.exits.push(exit);
        Ok(())
    }

    pub(super) fn release(&mut self, scope: ScopeId) -> Result<(), Stop> {
        let exits: Vec<_> = self.exits.extract_if(.., |exit| exit.scope == scope).collect();
        // Each pushes tasks, of which the last is done first.
        for (index, &exit) in exits.iter().enumerate().rev() {
            let Kind::Rounds { level, .. } = self.threads.scope(scope).kind else {
                self.go_on(exit)?;
                continue;
            };
            match self.ceiling_of_better_operands(&exits, index)? {
                None => self.go_on(exit)?,
                Some(ceiling) if ceiling >= exit.runner.ceiling => {}
                // It could be a left operand outside this scope too, where the better ones cannot.
                Some(ceiling) if ceiling < level && level != UNKNOWN_LEVEL => return Err(Stop::GivesUp),
                Some(ceiling) => self.push_rounds(scope, ceiling, exit.runner),
            }
        }
        Ok(())
    }

    /// The highest ceiling among the `exits` that win over the one at `index`. All have matched one rule over the same text.
    fn ceiling_of_better_operands(&self, exits: &[Exit], index: usize) -> Result<Option<u16>, Stop> {
        let exit = exits[index];
        let rivals =
            || exits.iter().enumerate().filter(|other| self.rivals_of(other.1.runner) == self.rivals_of(exit.runner));
        let is_contested = rivals().any(|other| other.1.runner.action != exit.runner.action);

        let mut ceiling = None;
        for (other_index, other) in rivals().filter(|other| other.0 != index) {
            let mut wins = other_index < index;
            if is_contested {
                wins = is_better_root(self.outline, other.rule, exit.rule, other_index > index);
                let loses = is_better_root(self.outline, exit.rule, other.rule, index > other_index);
                if !self.threads.scope(exit.scope).is_ranked || !wins && !loses {
                    return Err(Stop::GivesUp);
                }
            }
            if wins {
                ceiling = ceiling.max(Some(other.runner.ceiling));
            }
        }
        Ok(ceiling)
    }

    /// Goes on after the scope of `exit`.
    fn go_on(&mut self, exit: Exit) -> Result<(), Stop> {
        let Exit { scope, mut runner, .. } = exit;
        let outer = self.threads.scope(scope).outer.unwrap_or_default();
        match self.threads.scope(scope).kind {
            Kind::Part => self.tasks.push((outer, Task::Walk(exit.rule, exit.next), runner)),
            Kind::Root(_) => self.exit(Exit { scope: outer, ..exit })?,
            Kind::Rounds { .. } => self.tasks.push((scope, Task::Rounds, runner)),
            Kind::Call { rule, next, level } => {
                runner.ceiling = if level == 0 { NO_CEILING } else { runner.ceiling.min(level) };
                self.tasks.push((outer, Task::Walk(rule, next), runner));
            }
            Kind::Base(head) if self.guesses => self.guess_callers(head, runner),
            Kind::Base(_) => return Err(Stop::NeedsContext),
        }
        Ok(())
    }

    /// Goes on after each use of `head` in the grammar.
    fn guess_callers(&mut self, head: SymbolId, runner: Runner) {
        let action = runner.action.map_or(0, |action| action.code() as u32);
        if !self.seen.insert([END, head.index() as u32, runner.ceiling.into(), action]) {
            return;
        }
        let outline = self.outline;
        for rule in outline.rules() {
            let (caller, shape) = (outline.rule(rule), outline.shape(rule));
            for node in 0..shape.size() {
                let ShapeNode::Symbol { ranges, next } = shape.node(node) else { continue };
                let is_left_operand = next == caller.start && caller.start != shape.start();
                if !outline.holds(ranges, head) || is_left_operand && caller.level >= runner.ceiling {
                    continue;
                }
                let is_right_operand = node == caller.operand_node;
                let ceiling = if is_right_operand { runner.ceiling.min(caller.operand_level) } else { NO_CEILING };
                let runner = Runner { family: Family::GUESSES, ceiling, ..runner };
                let base = self.threads.open(Kind::Base(caller.head), None, false);
                if !outline.is_ordered {
                    self.tasks.push((base, Task::Release, runner));
                }
                self.tasks.push((base, Task::Walk(rule, ShapePosition::new(next)), runner));
            }
        }
    }
}
