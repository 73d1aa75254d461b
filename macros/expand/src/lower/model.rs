//! The lowered grammar, from which both the tables and the code are made.

use super::hoisting::Origin;
use super::{Binding, Outcome, SetId, Term, Variable};
use crate::check::{Checked, Marks, RuleDefinition};
use crate::diagnostic::Place;
use crate::syntax::{Block, TokenItem, Type};
use bistack_automata::chars::Text;
use bistack_automata::grammar::{Body, Fork, Precedence, Prefer, SymbolSet, Variant};
use bistack_automata::util::{CollectVec, Graph, Map, PushAll};
use bistack_automata::{ModeId, SymbolId};
use bistack_formats::vocabulary::ModeChange;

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
    /// Whether it stands for a group of the rule that its role names. Trees have no node for it.
    pub is_hidden: bool,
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

/// A pattern of the scanner.
#[derive(Clone)]
pub struct ScanPattern<'s> {
    pub text: Text,
    /// A skip that can only open the input has the mode after the last.
    pub mode: ModeId,
    /// `None` for a skip.
    pub symbol: Option<SymbolId>,
    /// What messages call it.
    pub name: String,
    pub place: Place,
    pub change: ModeChange,
    pub read_on: Option<&'s Block>,
    pub hook: Option<Hook>,
    /// Whether it may never win.
    pub allows_unused: bool,
    /// The tokens that it can turn into. Empty if the contextual scanner always offers it.
    pub yields: SymbolSet,
}

/// A block that runs when something is scanned, with `token!` and `mode!` still in it.
#[derive(Clone)]
pub struct Hook {
    pub block: Block,
    /// What each call of those stands for, in their order.
    pub mentions: Vec<HookMention>,
}

#[derive(Clone, Copy)]
pub enum HookMention {
    Token(SymbolId),
    Mode(ModeId),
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
        self.end_hook.is_some() || self.patterns.iter().any(|pattern| pattern.hook.is_some())
    }

    pub fn is_context_free(&self) -> bool {
        self.productions.iter().all(|production| matches!(production.head, Head::Plain(_)))
    }
}

impl Symbol<'_> {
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
        let may_fail = |outcome: &Outcome| outcome.action.as_ref().is_some_and(|block| block.may_return);
        may_fail(&self.outcome)
            || self.body.any(&mut |term| matches!(term, Term::Scope(scope) if may_fail(&scope.outcome)))
    }

    /// The nonterminal that it makes, unless it is a rewriting rule.
    pub fn symbol(&self) -> Option<SetId> {
        match self.head {
            Head::Plain(symbol) | Head::Context { symbol, .. } => Some(symbol),
            Head::Rewrite(_) => None,
        }
    }
}
