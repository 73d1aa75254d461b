//! The recipe for a grammar's sentences: rules and patterns in, a [`bistack_formats::recipe::Recipe`] out.

mod measure;

use crate::SymbolId;
use crate::chars::{CharSet, Text};
use crate::grammar::{Grammar, Head, SymbolSet};
use crate::pattern::Pattern;
use crate::util::{CollectVec, PushAll};
use bistack_formats::recipe::{Part, RecipeWriter};
use bistack_formats::table::Lists;

/// What the scanner makes of text. A pattern is an index into `texts`.
#[derive(Clone, Debug, Default)]
pub struct Scanning<'s> {
    /// What each pattern matches.
    pub texts: Vec<&'s Text>,
    /// The mode of each pattern.
    pub modes: Vec<usize>,
    /// For each terminal, the patterns that it may be written as.
    pub spellings: Vec<Vec<usize>>,
    /// For each terminal, whether it may have no text.
    pub insertable: Vec<bool>,
    /// For each mode, the skips that can stand between any tokens.
    pub skips: Vec<Vec<usize>>,
    /// Whether the patterns are over bytes, not characters.
    pub bytes: bool,
}

/// A part, before it is known what can be derived from it. Its children are indices of other nodes.
enum Node {
    /// A part with no children, and the fewest bytes that it makes.
    Leaf(Part, usize),
    /// A terminal, and the texts that it may be written as.
    Token(SymbolId, Vec<usize>),
    Sequence(Vec<usize>),
    Choice(Vec<usize>),
    /// The first round and a later one, and the least and the most rounds.
    Repeat([usize; 2], usize, Option<usize>),
}

struct Builder {
    nodes: Vec<Node>,
    lists: Lists,
    bytes: bool,
}

/// The byte string for the run time's `Recipe::new`.
pub fn encode(grammar: &Grammar, scanning: &Scanning) -> Vec<u8> {
    let nodes = (0..grammar.symbols).map(|_| Node::Choice(Vec::new())).collect_vec();
    let mut builder = Builder { nodes, lists: Lists::default(), bytes: scanning.bytes };
    let mut writer = RecipeWriter { terminals: grammar.terminals, ..RecipeWriter::default() };

    writer.modes.clone_from(&scanning.modes);
    for text in &scanning.texts {
        writer.texts.push(builder.text(text));
    }
    for skips in &scanning.skips {
        writer.skips.push(builder.lists.add(skips));
    }
    for (terminal, patterns) in scanning.spellings.iter().enumerate() {
        let symbol = SymbolId::new(terminal);
        builder.nodes[terminal] = match scanning.insertable[terminal] {
            true => Node::Leaf(Part::Symbol(symbol), 0),
            false => Node::Token(symbol, patterns.iter().map(|&pattern| writer.texts[pattern]).collect_vec()),
        };
        writer.spellings.push(builder.lists.add(patterns));
        writer.insertable.push(usize::from(scanning.insertable[terminal]));
    }

    let rewrites = builder.add_rules(grammar);
    let Builder { nodes, mut lists, .. } = builder;
    let measures = measure::Measures::new(&nodes);
    measures.write(&nodes, &mut writer, &mut lists);
    for rewrite in rewrites {
        if measures.is_possible(rewrite[0]) {
            writer.rewrites.push(lists.add(&rewrite));
        }
    }
    writer.lists = lists.into_cells();
    writer.to_bytes()
}

impl Builder {
    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Gives each nonterminal its alternatives, without their contexts. Returns the lists for the recipe's `rewrites`.
    fn add_rules(&mut self, grammar: &Grammar) -> Vec<Vec<usize>> {
        // A nonterminal in a long head has to stay in the string until that head can match, so its rules rewrite too.
        for rule in &grammar.rules {
            let Head::Rewrite(parts) = &rule.head else { continue };
            for part in parts {
                for &symbol in part.symbols.iter().filter(|&&symbol| !grammar.is_terminal(symbol)) {
                    self.nodes[symbol.index()] = Node::Leaf(Part::Symbol(symbol), 1);
                }
            }
        }

        let mut rewrites = Vec::new();
        for rule in &grammar.rules {
            let body = self.pattern(&rule.body, Builder::symbols);
            let mut rewrite = vec![body];
            match &rule.head {
                Head::Plain(symbol) | Head::Context { symbol, .. } => {
                    if let Node::Choice(branches) = &mut self.nodes[symbol.index()] {
                        branches.push(body);
                        continue;
                    }
                    rewrite.push(self.lists.add(&[symbol.index()]));
                }
                Head::Rewrite(parts) => {
                    rewrite.push_all(parts.iter().map(|part| self.lists.add(&indices(&part.symbols))))
                }
            }
            rewrites.push(rewrite);
        }
        rewrites
    }

    fn pattern<L>(&mut self, pattern: &Pattern<L>, leaf: fn(&mut Self, &L) -> usize) -> usize {
        let node = match pattern {
            Pattern::Leaf(content) => return leaf(self, content),
            Pattern::Mark(_) => Node::Sequence(Vec::new()),
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                let mut children = Vec::new();
                for part in parts {
                    children.push(self.pattern(part, leaf));
                }
                match (pattern, &children[..]) {
                    (_, &[only]) => return only,
                    (Pattern::Choice(_), _) => Node::Choice(children),
                    _ => Node::Sequence(children),
                }
            }
            Pattern::Repeat(repeat) => {
                let first = self.pattern(&repeat.item, leaf);
                let mut later = first;
                if let Some(separator) = &repeat.separator {
                    let separator = self.pattern(separator, leaf);
                    later = self.add(Node::Sequence(vec![separator, first]));
                } else if repeat.max.is_none() {
                    self.allow_runs(first);
                }
                Node::Repeat([first, later], repeat.min, repeat.max)
            }
        };
        self.add(node)
    }

    /// Marks the units that are a whole `round` of an endless repetition.
    fn allow_runs(&mut self, round: usize) {
        let branches = if let Node::Choice(branches) = &self.nodes[round] { branches.clone() } else { vec![round] };
        for branch in branches {
            if let Node::Leaf(Part::Unit { repeats, .. }, _) = &mut self.nodes[branch] {
                *repeats = true;
            }
        }
    }

    #[allow(clippy::ptr_arg, reason = "it is the type of a leaf")]
    fn symbols(&mut self, set: &SymbolSet) -> usize {
        if let [only] = set[..] { only.index() } else { self.add(Node::Choice(indices(set))) }
    }

    fn text(&mut self, text: &Text) -> usize {
        let mut bytes = Vec::new();
        if self.spell_literal(text, &mut bytes) {
            let part = Part::Bytes(self.lists.add(&bytes));
            return self.add(Node::Leaf(part, bytes.len()));
        }
        self.pattern(text, Builder::units)
    }

    /// Appends the bytes of `text`. False if it is not a plain literal.
    fn spell_literal(&self, text: &Text, bytes: &mut Vec<usize>) -> bool {
        match text {
            Pattern::Sequence(parts) => parts.iter().all(|part| self.spell_literal(part, bytes)),
            Pattern::Leaf(set) => match *set.ranges() {
                [(low, high)] if low == high => {
                    bytes.extend(self.encoded(low));
                    true
                }
                _ => false,
            },
            _ => false,
        }
    }

    fn encoded(&self, unit: u32) -> Vec<usize> {
        match char::from_u32(unit) {
            Some(character) if !self.bytes => character.to_string().bytes().map(usize::from).collect_vec(),
            _ => vec![unit as usize],
        }
    }

    fn units(&mut self, set: &CharSet) -> usize {
        let Some(lowest) = set.first() else { return self.add(Node::Choice(Vec::new())) };
        let lowest_bytes = self.encoded(lowest);
        if set.ranges() == [(lowest, lowest)] {
            let part = Part::Bytes(self.lists.add(&lowest_bytes));
            return self.add(Node::Leaf(part, lowest_bytes.len()));
        }

        let mut printable = Vec::new();
        let mut bounds = Vec::new();
        for &(low, high) in set.ranges() {
            printable.extend(low.max(0x20) as usize..=high.min(0x7e) as usize);
            bounds.extend([low as usize, high as usize]);
        }
        let part = Part::Unit { common: self.lists.add(&printable), bounds: self.lists.add(&bounds), repeats: false };
        self.add(Node::Leaf(part, lowest_bytes.len()))
    }
}

fn indices(symbols: &[SymbolId]) -> Vec<usize> {
    symbols.iter().map(|symbol| symbol.index()).collect_vec()
}

impl Node {
    fn children(&self) -> &[usize] {
        match self {
            Node::Leaf(..) => &[],
            Node::Token(_, children) | Node::Sequence(children) | Node::Choice(children) => children,
            Node::Repeat(rounds, ..) => rounds,
        }
    }
}
