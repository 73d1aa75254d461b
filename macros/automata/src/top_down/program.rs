//! The extended Floyd production language, and procedures P1 to P4.

use super::Refusal;
use super::lookahead::Lookahead;
use super::network::{Network, Node};
use crate::grammar::{Grammar, SymbolSet};
use crate::util::{CollectVec, PushAll};
use crate::{RuleId, SymbolId};

/// An action. Each action part ends with a jump, `Return`, `Exit` or `Error`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Calls the statement with this index, or as the last action jumps to it.
    Go(usize),
    /// `*`: takes the token at hand.
    Read,
    /// Notes that a handle whose length varies begins this many symbols back. The paper has only fixed ones.
    Begin(usize),
    /// Runs the semantic routine of a rule.
    Reduce(RuleId),
    /// Ends the innermost call.
    Return,
    /// Accepts.
    Exit,
    /// Rejects.
    Error,
}

/// `label || pattern [lookahead] (success) (failure)`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statement {
    /// The rule that it belongs to.
    pub head: SymbolId,
    /// What the next tokens must be: the pattern, and then the lookahead string. With none it is a σ-statement.
    pub tests: Vec<SymbolSet>,
    /// The S-part.
    pub success: Vec<Op>,
    /// The F-part. A σ-statement has none.
    pub failure: Vec<Op>,
}

/// The statements that make one choice, before they are optimised.
#[derive(Clone, Debug)]
pub(super) struct List {
    /// Its statements in order. Each but the last fails to the next.
    pub statements: Vec<usize>,
    /// Whether P3 made it.
    pub is_recursion: bool,
}

/// A parser. Statement `i` is where entry `i` starts.
#[derive(Clone, Debug)]
pub struct Program {
    /// The statements.
    pub statements: Vec<Statement>,
    /// How many entries there are.
    pub entries: usize,
    pub(super) lists: Vec<List>,
}

impl Program {
    pub(super) fn new(grammar: &Grammar, network: &Network, k: usize) -> Result<Self, Refusal> {
        let (entries, mut lookahead) = (grammar.entries.len(), Lookahead::new(grammar, network, k));
        let mut program = Program {
            statements: vec![Statement::default(); entries + network.nodes.len()],
            entries,
            lists: Vec::new(),
        };
        let go =
            |node: usize| if let Node::Return(_) = network.nodes[node] { Op::Return } else { Op::Go(entries + node) };
        let call = |rule: SymbolId| go(network.starts[rule.index()].unwrap_or(0));
        for (index, &head) in grammar.entries.iter().enumerate() {
            let end = program.push(Statement {
                head,
                tests: vec![vec![SymbolId::EOI]],
                success: vec![Op::Exit],
                failure: vec![Op::Error],
            });
            program.statements[index] =
                Statement { head, success: vec![call(head), Op::Go(end)], ..Statement::default() };
        }
        let mut head = SymbolId::EOI;
        for (index, node) in network.nodes.iter().enumerate() {
            let (tests, success) = match node {
                Node::Read(tokens, next) => (vec![tokens.clone()], vec![Op::Read, go(*next)]),
                Node::Call(rule, next) => (Vec::new(), vec![call(*rule), go(*next)]),
                Node::Begin(back, next) => (Vec::new(), vec![Op::Begin(*back), go(*next)]),
                Node::Reduce(rule, next) => (Vec::new(), vec![Op::Reduce(*rule), go(*next)]),
                Node::Return(own) => {
                    head = *own;
                    (Vec::new(), vec![Op::Return])
                }
                Node::Choose(ways, _) if ways.len() == 1 && network.owners[index].is_some() => {
                    (Vec::new(), vec![go(ways[0])])
                }
                Node::Choose(ways, is_recursion) => {
                    let statement = |(tests, way): (_, usize)| Statement {
                        head,
                        tests,
                        success: vec![go(ways[way])],
                        failure: Vec::new(),
                    };
                    let list = List { statements: vec![entries + index], is_recursion: *is_recursion };
                    let list = program.chain(list, lookahead.separate(ways)?.into_iter().map(statement).collect_vec());
                    program.lists.push(list);
                    continue;
                }
            };
            let failure = if tests.is_empty() { Vec::new() } else { vec![Op::Error] };
            program.statements[entries + index] = Statement { head, tests, success, failure };
        }
        Ok(program)
    }

    pub(super) fn push(&mut self, statement: Statement) -> usize {
        self.statements.push(statement);
        self.statements.len() - 1
    }

    /// Makes `statements` the content of `list`, which keeps its first index.
    pub(super) fn chain(&mut self, mut list: List, mut statements: Vec<Statement>) -> List {
        statements
            .push_all(statements.is_empty().then(|| Statement { success: vec![Op::Error], ..Statement::default() }));
        while list.statements.len() < statements.len() {
            list.statements.push(self.push(Statement::default()));
        }
        list.statements.truncate(statements.len());
        for (place, mut statement) in statements.into_iter().enumerate() {
            let next = list.statements.get(place + 1).map_or(Op::Error, |&next| Op::Go(next));
            statement.failure = if statement.tests.is_empty() { Vec::new() } else { vec![next] };
            self.statements[list.statements[place]] = statement;
        }
        list
    }

    /// The program in the paper's notation, where `name` names a symbol. Routines are numbered from 1.
    pub fn print(&self, name: &dyn Fn(SymbolId) -> String) -> String {
        let (mut labels, mut counts) = (vec![String::new(); self.statements.len()], crate::util::Map::default());
        for (index, statement) in self.statements.iter().enumerate() {
            let is_named = |(own, other): (usize, &Statement)| {
                own + 1 != index && other.success.iter().chain(&other.failure).any(|&op| op == Op::Go(index))
            };
            if index < self.entries {
                labels[index] =
                    if self.entries == 1 { "START".into() } else { format!("START_{}", name(statement.head)) };
            } else if self.statements.iter().enumerate().any(is_named) {
                let count = counts.entry(statement.head).or_insert(0);
                labels[index] = name(statement.head) + &if *count == 0 { String::new() } else { format!("#{count}") };
                *count += 1;
            }
        }
        let set = |set: &SymbolSet| {
            set.iter().map(|&own| if own == SymbolId::EOI { "⊢".into() } else { name(own) }).collect_vec().join("|")
        };
        let width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
        let line = |(index, statement): (usize, &Statement)| {
            let op = |op: &Op| match *op {
                Op::Go(target) if labels[target].is_empty() => "#".into(),
                Op::Go(target) => labels[target].clone(),
                Op::Read => "*".into(),
                Op::Begin(_) => "BEGIN".into(),
                Op::Reduce(rule) => (rule.index() + 1).to_string(),
                Op::Return | Op::Exit | Op::Error => format!("{op:?}").to_uppercase(),
            };
            let part = |part: &[Op]| {
                if part.is_empty() {
                    String::new()
                } else {
                    format!(" ({})", part.iter().map(op).collect_vec().join(", "))
                }
            };
            let tests = match &*statement.tests {
                [] => "σ".into(),
                [pattern] => set(pattern),
                [pattern, ahead @ ..] => {
                    format!("{} [{}]", set(pattern), ahead.iter().map(set).collect_vec().join(" "))
                }
            };
            format!("{:width$} || {tests}{}{}\n", labels[index], part(&statement.success), part(&statement.failure))
        };
        self.statements.iter().enumerate().map(line).collect()
    }
}
