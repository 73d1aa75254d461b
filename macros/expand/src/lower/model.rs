//! The lowered grammar, from which both the tables and the code are made.

use super::hoisting::Origin;
use super::{Binding, Hook, Outcome, ScanPattern, SetId, Term, Variable};
use crate::check::{Checked, Marks, RuleDefinition};
use crate::diagnostic::Place;
use crate::syntax::{Block, Expr, ExprKind, LexicalRule, TokenItem, Type};
use bistack_automata::SymbolId;
use bistack_automata::chars::Text;
use bistack_automata::grammar::{Body, Fork, LookaheadId, Precedence, Prefer, SymbolSet, Variant};
use bistack_automata::util::{CollectVec, Graph, Map, PushAll};

bistack_formats::index_types! {
    /// A stack of values of one type.
    pub struct StackId;
}

#[derive(Clone)]
pub struct Model<'s> {
    pub checked: &'s Checked<'s>,
    /// By [`SymbolId`].
    pub symbols: Vec<Symbol<'s>>,
    /// How many symbols are terminals.
    pub terminals: usize,
    /// By [`SetId`].
    pub sets: Vec<SymbolSet>,
    /// Under `#[scanner(none)]`, the literal that each of these sets is a character of.
    pub literal_of: Map<SetId, String>,
    /// By `LookaheadId`: the terminals that may come next.
    pub lookaheads: Vec<SymbolSet>,
    /// The lookaheads of more than one token. Until they are [decided](super::Decisions), they allow all terminals.
    pub long_lookaheads: Vec<super::LongLookahead>,
    /// The terminals that are told apart by the text around them.
    pub token_variants: super::TokenVariants,
    /// By `LookaheadId`, if a committed rule has one: all symbols that may come next, the nonterminals too.
    pub next_symbols: Vec<SymbolSet>,
    /// By [`SymbolId`], once rules are split by their first tokens. It may stop short of the last.
    pub variants: Vec<Option<Variant>>,
    /// The classes that rules use, each with its name for people.
    pub classes: Vec<(String, SymbolSet)>,
    /// The label of each inline rule that has one, with what the rule is written out as.
    pub inline_labels: Vec<(String, Term)>,
    /// By `RuleId`, in the order written. Those with errors are left out.
    pub productions: Vec<Production<'s>>,
    /// The alternatives of the rules that may have fields.
    pub labelled: Vec<super::Labelled>,
    /// By [`Variable`].
    pub variables: Vec<Option<Binding>>,
    /// By [`StackId`].
    pub stacks: Vec<Type>,
    /// By start state.
    pub entries: Vec<(SymbolId, &'s RuleDefinition<'s>)>,
    /// How `parse_prefix` tells the parser what follows a prefix. `None` if there is no way.
    pub endings: Option<super::Endings>,
    /// The tokens that a lookahead or a right context names, each with the `order` of its production.
    pub looked_for: Vec<(SymbolId, usize)>,
    /// By `PatternId`.
    pub patterns: Vec<ScanPattern<'s>>,
    /// Tokens that another becomes if a guard holds: that other token, this one, and the guard.
    pub guards: Vec<(SymbolId, SymbolId, &'s Block)>,
    pub end_hook: Option<Hook>,
    /// The tokens of a `type Token`, each with the item that has its Rust pattern.
    pub foreign: Vec<(SymbolId, &'s TokenItem)>,
}

#[derive(Clone)]
pub struct Symbol<'s> {
    /// As the grammar spells it.
    pub name: String,
    pub role: Role<'s>,
    pub marks: Option<&'s Marks>,
    pub place: Place,
    pub ty: Option<Type>,
    /// Where its values are kept, if anything reads them.
    pub stack: Option<StackId>,
    pub precedence: Option<Precedence>,
    /// What it matches, if the scanner makes it.
    pub text: Option<Text>,
    pub priority: Priority,
    /// Whether the macro has added it for the rule that its role names. Trees have no node for it.
    pub is_hidden: bool,
}

/// Which of two matches of one length wins, the first one first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Literal,
    Nocase,
    /// Named tokens and skips, among which the order of the items decides.
    Written,
    Class,
}

#[derive(Clone, Copy)]
pub enum Role<'s> {
    BuiltIn,
    Literal,
    Nocase,
    /// Characters that all classes treat alike.
    Atom,
    Token(&'s TokenItem),
    Rule(&'s RuleDefinition<'s>),
}

/// One alternative with its head.
#[derive(Clone)]
pub struct Production<'s> {
    /// For a rule with parameters, the arguments that may be at fault.
    pub suspects: super::Suspects,
    pub head: Head,
    pub body: Term,
    pub outcome: Outcome,
    /// As the grammar spells it, without bindings and actions.
    pub spelling: String,
    pub marks: Option<&'s Marks>,
    /// The number of its alternative among all that are written.
    pub order: usize,
    pub settling: Settling,
    /// `None` if it is as written.
    pub origin: Option<Origin>,
}

/// How the conflicts that a production takes part in are settled.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settling {
    /// From the struct, the rule, or an inline rule in it.
    pub fork: Option<Fork>,
    /// From the rule, or an inline rule in it.
    pub prefer: Option<Prefer>,
    /// Its level under `#[operators]`.
    pub operator: Option<Precedence>,
    /// Whether `#[commit]` stands on the struct, the rule, or an inline rule in it.
    pub commits: bool,
    /// Whether it commits, and the first way of a handle through it is always the one that the parser took.
    pub takes_first_way: bool,
}

#[derive(Clone)]
pub enum Head {
    Plain(SetId),
    Context { left: Term, symbol: SetId, right: Term },
    Rewrite(Vec<HeadPart>),
}

/// One symbol of the head of a rewriting rule.
#[derive(Clone)]
pub struct HeadPart {
    pub set: SetId,
    /// Where it is in the body, if it is only moved.
    pub from: Option<Offset>,
    /// Its value, if it has a type.
    pub variable: Option<Variable>,
}

/// A place in a handle.
#[derive(Clone, Copy, Debug)]
pub enum Offset {
    /// With this many symbols before it.
    FromStart(usize),
    /// With this many symbols after it.
    FromEnd(usize),
}

impl<'s> std::ops::Index<SymbolId> for Model<'s> {
    type Output = Symbol<'s>;

    fn index(&self, symbol: SymbolId) -> &Symbol<'s> {
        &self.symbols[symbol.index()]
    }
}

impl std::ops::Index<SetId> for Model<'_> {
    type Output = SymbolSet;

    fn index(&self, set: SetId) -> &SymbolSet {
        &self.sets[set.index()]
    }
}

impl<'s> Model<'s> {
    pub fn numbered_symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol<'s>)> {
        self.symbols.iter().enumerate().map(|(index, symbol)| (SymbolId::new(index), symbol))
    }

    /// The stack of the symbols of a leaf or a head, which all have the same.
    pub fn stack_of(&self, set: SetId) -> Option<StackId> {
        self[set].first().and_then(|&symbol| self[symbol].stack)
    }

    /// Whether the value of `symbol` is kept on a stack, and borrows the input.
    pub fn borrows(&self, symbol: SymbolId) -> bool {
        self[symbol].stack.is_some_and(|stack| self.stacks[stack.index()].borrows_input())
    }

    /// The stack of each leaf of `term` that has one.
    pub fn stacks_in(&self, term: &Term) -> Vec<StackId> {
        let mut stacks = Vec::new();
        term.for_each_leaf(&mut |leaf| stacks.extend(self.stack_of(leaf.set)));
        stacks
    }

    /// What `term` matches, as the automata take it.
    pub fn body(&self, term: &Term) -> Body {
        term.pattern(&|set| self[set].clone())
    }

    /// The symbols whose values are on `stack`.
    pub fn symbols_on(&self, stack: StackId) -> SymbolSet {
        self.numbered_symbols().filter(|(_, symbol)| symbol.stack == Some(stack)).map(|(id, _)| id).collect_vec()
    }

    /// A graph with an arc from each symbol to those that it can be made of.
    pub fn contents(&self) -> Graph {
        let (mut arcs, indices) = (Vec::new(), |set: SetId| self[set].iter().map(|symbol| symbol.index() as u32));
        for production in &self.productions {
            let heads: Vec<_> = match &production.head {
                Head::Rewrite(parts) => parts.iter().flat_map(|part| indices(part.set)).collect_vec(),
                _ => production.symbol().into_iter().flat_map(indices).collect_vec(),
            };
            production.body.for_each_leaf(&mut |leaf| {
                arcs.push_all(heads.iter().flat_map(|&head| indices(leaf.set).map(move |own| (head, own))));
            });
        }
        Graph::new(self.symbols.len(), &arcs)
    }

    /// Whether `#[allow(unused)]` stands on the struct, or among `marks`.
    pub fn allows_unused(&self, marks: Option<&Marks>) -> bool {
        self.checked.options.marks.allows_unused || marks.is_some_and(|marks| marks.allows_unused)
    }

    /// Whether there is an error alternative.
    pub fn uses_error(&self) -> bool {
        self.sets.iter().any(|set| set.contains(&SymbolId::ERROR))
    }

    /// Whether code of the grammar runs in the scanner and can change things.
    pub fn has_hooks(&self) -> bool {
        self.hooks().next().is_some()
    }

    pub fn hooks(&self) -> impl Iterator<Item = &Block> {
        self.patterns.iter().filter_map(|pattern| pattern.hook.as_ref()).chain(&self.end_hook).map(|hook| &hook.block)
    }

    /// The guards and the `read_on!` blocks, which can only read the state.
    pub fn scanner_tests(&self) -> impl Iterator<Item = &Block> {
        self.guards.iter().map(|guard| guard.2).chain(self.patterns.iter().filter_map(|pattern| pattern.read_on))
    }

    pub fn scanner_code(&self) -> impl Iterator<Item = &Block> {
        self.hooks().chain(self.scanner_tests())
    }

    /// Adds `symbols` after the other terminals, and returns the number of the first. The rules get new numbers.
    pub fn add_terminals(&mut self, symbols: Vec<Symbol<'s>>) -> usize {
        let (first, count) = (self.terminals, symbols.len());
        let sets = self.sets.iter_mut().chain(self.classes.iter_mut().map(|class| &mut class.1));
        for symbol in sets.flatten().chain(self.entries.iter_mut().map(|entry| &mut entry.0)) {
            if symbol.index() >= first {
                *symbol = SymbolId::new(symbol.index() + count);
            }
        }
        self.symbols.splice(first..first, symbols);
        self.terminals += count;
        first
    }

    pub fn add_set(&mut self, set: SymbolSet) -> SetId {
        self.sets.push(set);
        SetId::new(self.sets.len() - 1)
    }

    /// Adds a lookahead that allows these terminals.
    pub fn add_lookahead(&mut self, allowed: SymbolSet) -> LookaheadId {
        self.lookaheads.push(allowed);
        LookaheadId::new(self.lookaheads.len() - 1)
    }

    pub fn all_terminals(&self) -> SymbolSet {
        (0..self.terminals).map(SymbolId::new).collect_vec()
    }

    pub fn is_context_free(&self) -> bool {
        self.productions.iter().all(|production| matches!(production.head, Head::Plain(_)))
    }
}

impl<'s> Symbol<'s> {
    /// A symbol with no attributes, no type and no precedence.
    pub fn plain(name: String, role: Role<'s>, place: Place, text: Option<Text>) -> Self {
        let priority = match role {
            Role::Literal => Priority::Literal,
            Role::Nocase => Priority::Nocase,
            Role::Atom => Priority::Class,
            _ => Priority::Written,
        };
        Symbol {
            name,
            role,
            marks: None,
            place,
            ty: None,
            stack: None,
            precedence: None,
            text,
            priority,
            is_hidden: false,
        }
    }

    /// Whether its whole pattern is a `nocase!`.
    pub fn is_nocase(&self) -> bool {
        let is_nocase = |pattern: &Expr| matches!(pattern.kind, ExprKind::Nocase(_));
        self.priority == Priority::Nocase
            || matches!(self.role, Role::Token(item) if item.read_on.is_none() && item.pattern.as_ref().is_some_and(is_nocase))
    }

    /// Whether it is the rule for any one skip, in a grammar with no scanner.
    pub fn is_skip(&self) -> bool {
        self.marks.is_some_and(|marks| marks.lexical == Some(LexicalRule::Skip))
    }

    /// Whether it is the rule for a skip that has a name, in such a grammar.
    pub fn is_named_skip(&self) -> bool {
        self.marks.is_some_and(|marks| marks.lexical == Some(LexicalRule::NamedSkip))
    }

    /// Whether it is one of those rules, or stands for a fragment.
    pub fn is_lexical_rule(&self) -> bool {
        self.marks.is_some_and(|marks| marks.lexical.is_some())
    }

    /// Its name for people.
    pub fn label(&self) -> &str {
        self.marks.and_then(|marks| marks.label.as_deref()).unwrap_or(match self.role {
            Role::BuiltIn if self.name == "EOI" => "end of input",
            _ => &self.name,
        })
    }
}

impl Production<'_> {
    /// The body and any contexts.
    pub fn terms(&self) -> Vec<&Term> {
        match &self.head {
            Head::Context { left, right, .. } => vec![left, &self.body, right],
            _ => vec![&self.body],
        }
    }

    /// Whether one of its actions may fail.
    pub fn is_fallible(&self) -> bool {
        self.actions().iter().any(|block| block.may_return)
    }

    /// Its own action, and those of its groups and inline rules.
    pub fn actions(&self) -> Vec<&Block> {
        let mut actions = self.outcome.action.iter().collect_vec();
        let mut work = vec![&self.body];
        while let Some(term) = work.pop() {
            if let Term::Scope(scope) = term {
                actions.push_all(scope.outcome.action.as_ref());
            }
            work.push_all(term.children());
        }
        actions
    }

    /// Whether it is a group that has been made a hidden rule.
    pub fn is_hoisted(&self) -> bool {
        self.origin.is_some_and(|origin| origin.is_hidden)
    }

    /// The nonterminal that it makes, unless it is a rewriting rule.
    pub fn symbol(&self) -> Option<SetId> {
        match self.head {
            Head::Plain(symbol) | Head::Context { symbol, .. } => Some(symbol),
            Head::Rewrite(_) => None,
        }
    }
}
