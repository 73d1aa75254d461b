//! What the declarations and rules of a yacc file mean.

use super::grammar::{Argument, Element, Item, Symbol};
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

#[derive(Debug, Default)]
pub struct Model<'a> {
    /// The named tokens, in the order declared.
    pub tokens: Vec<&'a str>,
    /// The token that each string stands for.
    pub aliases: HashMap<String, &'a str>,
    /// The tokens that are the end of the input.
    pub ends: HashSet<&'a str>,
    /// The keyword and the members of each level of precedence.
    pub levels: Vec<(&'static str, Vec<Symbol<'a>>)>,
    pub starts: Vec<&'a str>,
    pub expects_conflicts: bool,
    pub is_glr: bool,
    pub alternatives: Vec<Alternative<'a>>,
}

#[derive(Debug)]
pub struct Alternative<'a> {
    pub head: &'a str,
    /// `None` is an action in the middle. It is an empty rule, and can cause conflicts as such.
    pub body: Vec<Option<Symbol<'a>>>,
    pub precedence: Option<Symbol<'a>>,
    /// Its `%dprec`, or 0.
    rank: u64,
}

impl<'a> Model<'a> {
    pub fn new(items: Vec<Item<'a>>) -> Result<Self, String> {
        let mut model = Model { ends: HashSet::from(["YYEOF"]), ..Model::default() };
        for item in items {
            match item {
                Item::Declaration(directive, arguments) => model.declare(directive, &arguments),
                Item::Rule(head, alternatives) => alternatives.into_iter().for_each(|own| model.add(head, own)),
            }
        }
        if model.starts.is_empty() {
            model.starts.push(model.alternatives.first().ok_or("there are no rules")?.head);
        }
        model.order_by_rank();
        model.resolve_aliases();
        model.check_names()?;
        model.drop_unproductive()?;
        Ok(model)
    }

    fn declare(&mut self, directive: &str, arguments: &[Argument<'a>]) {
        let symbols = arguments.iter().filter_map(|own| if let Argument::Symbol(own) = own { Some(own) } else { None });
        let names = symbols.clone().filter_map(Symbol::name);
        let keyword = match directive {
            "%left" => "left",
            "%right" => "right",
            "%nonassoc" | "%binary" => "nonassoc",
            "%precedence" => "order",
            "%token" | "%term" => return self.declare_tokens(arguments),
            "%glr-parser" => return self.is_glr = true,
            "%start" => return self.starts.extend(names),
            "%expect" | "%expect-rr" => {
                return self.expects_conflicts |= matches!(arguments, [Argument::Number { is_zero: false }]);
            }
            // The others are about the code that yacc writes.
            _ => return,
        };
        self.tokens.extend(names);
        self.levels.push((keyword, symbols.cloned().collect()));
    }

    /// A name may be followed by its number, and then by its alias.
    fn declare_tokens(&mut self, arguments: &[Argument<'a>]) {
        let mut last = None;
        for argument in arguments {
            match (argument, last) {
                (Argument::Symbol(Symbol::String(alias)), Some(name)) => _ = self.aliases.insert(alias.clone(), name),
                (Argument::Symbol(symbol), _) => {
                    last = symbol.name();
                    self.tokens.extend(last);
                }
                (Argument::Number { is_zero: true }, Some(name)) => _ = self.ends.insert(name),
                _ => {}
            }
        }
    }

    fn add(&mut self, head: &'a str, elements: Vec<Element<'a>>) {
        let mut alternative = Alternative { head, body: Vec::new(), precedence: None, rank: 0 };
        for element in elements {
            match element {
                Element::Symbol(symbol) => alternative.body.push(Some(symbol)),
                Element::Action => alternative.body.push(None),
                Element::Precedence(symbol) => alternative.precedence = Some(symbol),
                Element::Conflicts => self.expects_conflicts = true,
                Element::Rank(rank) => alternative.rank = rank,
                Element::Other => {}
            }
        }
        alternative.body.pop_if(|last| last.is_none());
        self.alternatives.push(alternative);
    }

    /// Under `#[fork(first)]` the earlier alternative wins, so `%dprec` becomes an order.
    fn order_by_rank(&mut self) {
        for rule in self.alternatives.chunk_by_mut(|a, b| a.head == b.head).filter(|_| self.is_glr) {
            rule.sort_by_key(|alternative| Reverse(alternative.rank));
        }
    }

    fn resolve_aliases(&mut self) {
        let in_rules =
            self.alternatives.iter_mut().flat_map(|own| own.body.iter_mut().chain([&mut own.precedence]).flatten());
        for symbol in in_rules.chain(self.levels.iter_mut().flat_map(|level| &mut level.1)) {
            if let Symbol::String(alias) = symbol
                && let Some(name) = self.aliases.get(alias)
            {
                *symbol = Symbol::Name(name);
            }
        }
    }

    fn check_names(&self) -> Result<(), String> {
        let heads: HashSet<_> = self.alternatives.iter().map(|alternative| alternative.head).collect();
        let tokens: HashSet<_> = self.tokens.iter().copied().chain(["error", "YYerror", "YYEOF"]).collect();
        if let Some(both) = self.tokens.iter().find(|token| heads.contains(*token)) {
            return Err(format!("`{both}` is a token, and has rules"));
        }
        let mut used = self.alternatives.iter().flat_map(Alternative::names).chain(self.starts.iter().copied());
        let unknown = used.find(|name| !heads.contains(name) && !tokens.contains(name));
        unknown.map_or(Ok(()), |name| Err(format!("`{name}` is no token, and has no rules")))
    }

    /// Bison drops the rules that derive no text, and bistack would refuse them.
    fn drop_unproductive(&mut self) -> Result<(), String> {
        let mut users: HashMap<_, Vec<_>> = self.alternatives.iter().map(|own| (own.head, Vec::new())).collect();
        for alternative in &self.alternatives {
            alternative.names().for_each(|name| users.get_mut(name).into_iter().for_each(|all| all.push(alternative)));
        }
        let mut work: Vec<_> = self.alternatives.iter().collect();
        while let Some(alternative) = work.pop() {
            if alternative.names().all(|name| !users.contains_key(name)) {
                work.extend(users.remove(alternative.head).unwrap_or_default());
            }
        }
        let unproductive: HashSet<&'a str> = users.into_keys().collect();
        self.alternatives.retain(|alternative| alternative.names().all(|name| !unproductive.contains(name)));
        let barren = self.starts.iter().find(|&start| self.alternatives.iter().all(|own| own.head != *start));
        barren.map_or(Ok(()), |start| Err(format!("the start symbol `{start}` derives no text")))
    }
}

impl<'a> Alternative<'a> {
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.body.iter().flatten().filter_map(Symbol::name)
    }
}

impl<'a> Symbol<'a> {
    pub fn name(&self) -> Option<&'a str> {
        if let Symbol::Name(name) = self { Some(name) } else { None }
    }
}
