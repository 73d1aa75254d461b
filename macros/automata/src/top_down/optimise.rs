//! The five optimisations of section 2.3. None changes what is accepted, or the reductions that are made for it.

use super::program::{Op, Program, Statement};
use crate::util::{CollectVec, Map, PushAll};

/// An action part is not made longer than this, as nested rules could double it again and again.
const MAX_PART: usize = 48;

/// One optimisation.
pub type Pass = fn(&mut Program);

/// The passes in the order in which they run. The last three make work for each other, so they run twice.
pub const PASSES: [Pass; 8] = [unify, postpone, use_matches, erase_sigmas, tidy, use_matches, erase_sigmas, tidy];

impl Program {
    /// Runs all passes.
    pub fn optimise(&mut self) {
        PASSES.iter().for_each(|pass| pass(self));
    }

    /// The program after the passes that leave each call of a rule in place, so that open rules can be counted. Direct
    /// code does the work of the others by itself.
    #[must_use]
    pub fn with_calls(&self) -> Program {
        let mut program = self.clone();
        unify(&mut program);
        postpone(&mut program);
        program
    }

    /// Has `change` edit the statements of each list.
    fn edit_lists(&mut self, change: impl Fn(&mut Vec<Statement>, bool)) {
        for list in std::mem::take(&mut self.lists) {
            let mut statements = list.statements.iter().map(|&index| self.statements[index].clone()).collect_vec();
            change(&mut statements, list.is_recursion);
            let list = self.chain(list, statements);
            self.lists.push(list);
        }
    }

    /// Has `change` edit each action part of the statements that there are now. It is given the tests that have held.
    fn edit_parts(&mut self, mut change: impl FnMut(&mut Self, &[crate::grammar::SymbolSet], Vec<Op>) -> Vec<Op>) {
        for index in 0..self.statements.len() {
            let Statement { tests, success, failure, .. } = self.statements[index].clone();
            self.statements[index].success = change(self, &tests, success);
            self.statements[index].failure = change(self, &[], failure);
        }
    }
}

/// `part` in place of a call that `rest` follows. With no `rest` it was a jump.
fn splice(part: &[Op], rest: &[Op]) -> Vec<Op> {
    match part.split_last() {
        Some((Op::Return, others)) if !rest.is_empty() => [others, rest].concat(),
        Some((Op::Go(_), _)) if rest != [Op::Return] => [part, rest].concat(),
        _ => part.to_vec(),
    }
}

/// The S-part that the most tokens of `statements` lead to, and of those the last.
fn commonest<'s>(statements: impl Iterator<Item = &'s Statement> + Clone) -> Option<Vec<Op>> {
    let weight = |part: &[Op]| {
        statements
            .clone()
            .filter(|own| own.success == part)
            .map(|own| own.tests.first().map_or(0, Vec::len))
            .sum::<usize>()
    };
    statements.clone().map(|statement| &statement.success).max_by_key(|part| weight(part)).cloned()
}

/// Puts one σ-statement at the end of a list in place of those with the commonest S-part.
///
/// Each token is tested again where it is read. Only a statement that another has been made to catch must stay.
fn make_default(statements: &mut Vec<Statement>) {
    let (Some(success), Some(head)) = (commonest(statements.iter()), statements.first().map(|first| first.head)) else {
        return;
    };
    let is_caught = |own: &Statement, all: &[Statement]| {
        all.iter().any(|other| other.tests == own.tests[..1] && other.success != success)
    };
    let all = statements.clone();
    statements.retain(|own| own.success != success || is_caught(own, &all));
    statements.push(Statement { head, success, ..Statement::default() });
}

/// 2.3.1: of the statements with one pattern, those with the commonest S-part become one that does not look ahead.
fn unify(program: &mut Program) {
    program.edit_lists(|statements, is_recursion| {
        if is_recursion {
            return make_default(statements);
        }
        let mut unified = Vec::new();
        while let Some(first) = statements.first().filter(|first| !first.tests.is_empty()).cloned() {
            let mut group = statements.extract_if(.., |own| own.tests[0] == first.tests[0]).collect_vec();
            let success = commonest(group.iter()).unwrap_or_default();
            group.retain(|own| own.success != success);
            unified.append(&mut group);
            unified.push(Statement { tests: first.tests[..1].to_vec(), success, ..first });
        }
        statements.splice(..0, unified);
    });
}

/// 2.3.2: a list that ends in `ERROR` leaves its commonest way to test its own first token.
fn postpone(program: &mut Program) {
    program.edit_lists(|statements, _| {
        if statements.last().is_some_and(|last| !last.tests.is_empty()) {
            make_default(statements);
        }
    });
}

/// 2.3.3: an S-part skips a test that has just held, and a run of calls that each test once becomes one list.
fn use_matches(program: &mut Program) {
    let mut fused = Map::default();
    program.edit_parts(|program, held, mut part| {
        for _ in 0..MAX_PART {
            let Some(&Op::Go(target)) = part.first() else { break };
            let (target, follows) = (&program.statements[target], |own: &Vec<_>, known: &Vec<_>| {
                known.iter().all(|token| own.contains(token))
            });
            if target.tests.is_empty()
                || target.tests.len() > held.len()
                || !target.tests.iter().zip(held).all(|(own, known)| follows(own, known))
            {
                break;
            }
            part = splice(&target.success, &part[1..]);
        }
        let is_optional = |op: &Op| matches!(*op, Op::Go(target) if program.statements[target].failure == [Op::Return]);
        let Some(start) = part.windows(2).position(|pair| pair.iter().all(is_optional)) else { return part };
        let run = part[start..].iter().take_while(|op| is_optional(op)).copied().collect_vec();
        let first = *fused.entry(run.clone()).or_insert_with(|| fuse(program, &run));
        part.splice(start..start + run.len(), [first]);
        part
    });
}

/// A call that does what those of `run` do in turn. Each of them returns at once if its test fails.
fn fuse(program: &mut Program, run: &[Op]) -> Op {
    (0..run.len()).rfold(Op::Return, |next, place| {
        let Op::Go(target) = run[place] else { return next };
        let own = program.statements[target].clone();
        Op::Go(program.push(Statement { success: splice(&own.success, &run[place + 1..]), failure: vec![next], ..own }))
    })
}

/// 2.3.4: the actions of a σ-statement take the place of each call of it.
fn erase_sigmas(program: &mut Program) {
    program.edit_parts(|program, _, mut part| {
        let mut at = 0;
        for _ in 0..MAX_PART * MAX_PART {
            match part.get(at) {
                Some(&Op::Go(target)) if program.statements[target].tests.is_empty() && part.len() < MAX_PART => {
                    part = [&part[..at], &splice(&program.statements[target].success, &part[at + 1..])].concat();
                }
                Some(_) => at += 1,
                None => break,
            }
        }
        part
    });
}

/// 2.3.5: a statement that returns into another call gets a copy that goes there itself; what is out of reach is erased.
fn tidy(program: &mut Program) {
    let mut copies = Map::default();
    program.edit_parts(|program, _, part| {
        let returns = |target: usize| {
            program.statements[target].success.last() == Some(&Op::Return)
                && !program.statements[target].tests.is_empty()
        };
        let Some(at) = part.windows(2).position(|pair| matches!(*pair, [Op::Go(first), Op::Go(_)] if returns(first)))
        else {
            return part;
        };
        let (Op::Go(first), rest) = (part[at], &part[at + 1..]) else { return part };
        let copy = *copies.entry(part[at..].to_vec()).or_insert_with(|| {
            let own = program.statements[first].clone();
            program.push(Statement { success: splice(&own.success, rest), failure: splice(&own.failure, rest), ..own })
        });
        [&part[..at], &[Op::Go(copy)]].concat()
    });
    let (mut order, mut numbers) = (Vec::from_iter(0..program.entries), vec![None; program.statements.len()]);
    order.iter().for_each(|&entry| numbers[entry] = Some(entry));
    let mut work = order.iter().rev().copied().collect_vec();
    while let Some(index) = work.pop() {
        if index >= program.entries && numbers[index].is_some() {
            continue;
        } else if index >= program.entries {
            numbers[index] = Some(order.len());
            order.push(index);
        }
        // What a statement goes on to comes right after it, so that it can be written `#`.
        let Statement { success, failure, .. } = &program.statements[index];
        work.push_all(
            success.iter().chain(failure).filter_map(|op| if let Op::Go(target) = op { Some(*target) } else { None }),
        );
    }
    let renumber = |part: &[Op]| {
        part.iter().map(|&op| if let Op::Go(old) = op { Op::Go(numbers[old].unwrap_or(0)) } else { op }).collect_vec()
    };
    let kept = order.iter().map(|&index| &program.statements[index]);
    program.statements = kept
        .map(|own| Statement { success: renumber(&own.success), failure: renumber(&own.failure), ..own.clone() })
        .collect_vec();
    program.lists.clear();
}
