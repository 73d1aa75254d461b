//! Puts the fix of a conflict into words.

use super::Teller;
use crate::lower::Role;
use bistack_automata::explain::{Cause, Fix, Follower};
use bistack_automata::grammar::{Associativity, Fork, Method};
use bistack_automata::util::CollectVec;
use bistack_automata::{RuleId, SymbolId};

/// The most contexts that are named as being in the way of a fork.
const OBSTACLES: usize = 3;

impl Teller<'_, '_> {
    /// What to do. Any line after the first says more about it.
    pub(super) fn advice(&self, fix: &Fix) -> String {
        match fix {
            Fix::Method => "remove `#[method(..)]`: the default method has no conflict here".into(),
            Fix::Precedence { associativity, tokens, marked } => self.precedence(*associativity, tokens, marked),
            Fix::Operators { head, is_tightest_first } => {
                let order = if *is_tightest_first { "tightest_first" } else { "loosest_first" };
                format!(
                    "put `#[operators({order})]` on {}\nthe order of its alternatives then says how tightly they bind",
                    self.rule_names(&[*head])
                )
            }
            Fix::Inline(symbols) => {
                format!("mark {} `#[inline]`, so that the parser need not decide so early", self.rule_names(symbols))
            }
            Fix::NotBefore { rule, tokens } => {
                let tokens = self.written_all(tokens);
                let set = if let [token] = &tokens[..] { token.clone() } else { format!("({})", tokens.join(" | ")) };
                format!("end {} with `!{set}`, so that the inner rule goes on where it can", self.spelling(*rule))
            }
            Fix::Contexts(contexts) => {
                let each = contexts.iter().map(|(rule, followers)| {
                    format!("end {} with `&({})`", self.spelling(*rule), self.followers(followers))
                });
                format!("let the parser look further: {}", each.collect_vec().join(",\nand "))
            }
            Fix::Fork { kind, heads, obstacles } => self.fork(*kind, heads, obstacles),
            Fix::Unknown => "change the alternatives so that the next token tells them apart\n\
                             `#[fork]` would look further, but only in a grammar without rewriting rules"
                .into(),
        }
    }

    /// A word on `#[operators]`, if the fix of `cause` would leave binary operators to a fork.
    pub(super) fn operator_hint(&self, cause: &Cause) -> Option<String> {
        let rule = self.grammar.rule(cause.choices[0].rule.filter(|_| cause.choices[0].reduces)?);
        let head = rule.head.symbol()?;
        let has_head_at_edge = |last| self.grammar.has_at_edge(&rule.body, head, last);
        let is_binary = has_head_at_edge(false) && has_head_at_edge(true) && rule.body.fixed_length() > Some(1);
        if !is_binary || rule.operator.is_some() || !matches!(cause.fix, Fix::Fork { .. }) {
            return None;
        }
        let name = self.rule_names(&[head]);
        Some(format!(
            "a fork has no levels of precedence, and is slow on long chains: {name} may also need `#[operators(..)]`"
        ))
    }

    fn precedence(&self, associativity: Associativity, tokens: &[SymbolId], marked: &[RuleId]) -> String {
        let keyword = if associativity == Associativity::Left { "left" } else { "right" };
        let tokens = self.written_all(tokens);
        let line = format!("{keyword} {};", tokens.join(" "));
        let mut help = match self.model.checked.source.items.levels.is_empty() {
            true => format!("add `precedence {{ {line} }}`"),
            false => format!("add `{line}` as the last line of `precedence`"),
        };
        for &rule in marked {
            help += &format!(", and put `#[prec({})]` before {}", tokens[0], self.spelling(rule));
        }
        if associativity == Associativity::Left && tokens.len() > 1 {
            help += "\nto make some bind tighter, move them to later lines";
        }
        help
    }

    fn fork(&self, kind: Fork, heads: &[SymbolId], obstacles: &[RuleId]) -> String {
        let mut help = String::new();
        if self.grammar.method == Method::Trie {
            help += "remove `#[method(..)]`, and ";
        }
        if !obstacles.is_empty() {
            let mut named = obstacles.iter().map(|&rule| self.spelling(rule)).collect_vec();
            named.dedup();
            help += &format!("remove the context of {}, and ", super::list(named, OBSTACLES));
        }

        let target = match heads {
            [] => "the struct".into(),
            _ => self.rule_names(heads),
        };
        help + &match kind {
            Fork::Plain => format!("put `#[fork]` on {target}, so that the parser looks as far ahead as it must"),
            Fork::First | Fork::Ordered => {
                let order = if self.grammar.is_ordered() { "ordered" } else { "first" };
                format!("put `#[fork({order})]` on {target}, so that the parser takes the first reading that fits")
            }
        }
    }

    /// The rules that `symbols` are instances of.
    pub(super) fn rule_names(&self, symbols: &[SymbolId]) -> String {
        let mut names = Vec::new();
        for &symbol in symbols {
            let Role::Rule(rule) = self.model[symbol].role else { continue };
            let name = format!("`{}`", rule.name);
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names.join(" and ")
    }

    /// How a grammar can name `symbol`.
    fn written(&self, symbol: SymbolId) -> String {
        let name = &self.model[symbol].name;
        if matches!(self.model[symbol].role, Role::Nocase) { format!("nocase!({name})") } else { name.clone() }
    }

    fn written_all(&self, symbols: &[SymbolId]) -> Vec<String> {
        let mut names = symbols.iter().map(|&symbol| self.written(symbol)).collect_vec();
        names.dedup();
        names
    }

    fn followers(&self, followers: &[Follower]) -> String {
        let follower = |Follower(token, rest): &Follower| match rest.len() {
            0 => self.written(*token),
            1 => format!("{} {}", self.written(*token), self.followers(rest)),
            _ => format!("{} ({})", self.written(*token), self.followers(rest)),
        };
        let mut branches = followers.iter().map(follower).collect_vec();
        branches.dedup();
        branches.join(" | ")
    }
}
