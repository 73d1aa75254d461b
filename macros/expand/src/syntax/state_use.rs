//! What a block may do with `state`, as far as its tokens tell. Where they leave a doubt, it may change all of it.

use super::cursor::flatten;
use super::{Block, Cursor};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// Methods that by Rust's conventions change nothing.
const READING_METHODS: &str = "as_ref as_slice as_str clone contains contains_key ends_with first get is_empty is_none \
    is_some iter keys last len starts_with to_owned to_string to_vec values";
const ASSIGNMENTS: [&str; 10] = ["+=", "-=", "*=", "/=", "%=", "|=", "&=", "^=", "<<=", ">>="];

/// The places in some blocks that name `state`.
#[derive(Default)]
pub struct StateUse(Vec<Access>);

struct Access {
    /// `None` for all of the state.
    field: Option<String>,
    may_change: bool,
}

impl StateUse {
    pub fn of<'b>(blocks: impl IntoIterator<Item = &'b Block>) -> Self {
        let mut all = StateUse::default();
        for block in blocks.into_iter().filter(|block| block.uses("state").is_some()) {
            all.add(block.group.stream(), false);
        }
        all
    }

    /// Whether the two may touch the same part of the state.
    pub fn overlaps(&self, other: &StateUse) -> bool {
        self.0.iter().any(|first| other.0.iter().any(|second| first.overlaps(second)))
    }

    /// Whether one of the two may change what the other touches, so that their order matters.
    pub fn interferes_with(&self, other: &StateUse) -> bool {
        let interfere =
            |first: &Access, second: &Access| first.overlaps(second) && (first.may_change || second.may_change);
        self.0.iter().any(|first| other.0.iter().any(|second| interfere(first, second)))
    }

    /// If the code around `stream` `may_change` its value, as in `(*state).push(1)`, each access in it may be a change.
    fn add(&mut self, stream: TokenStream, may_change: bool) {
        let tokens = flatten(stream);
        for (index, token) in tokens.iter().enumerate() {
            let back =
                |count: usize| Cursor::new(&tokens[index.checked_sub(count).unwrap_or(tokens.len())..], token.span());
            let after = Cursor::new(&tokens[index + 1..], Span::call_site());
            match token {
                TokenTree::Ident(ident) if ident == "state" && (!back(1).is(".") || back(2).is("..")) => {
                    let is_lent = back(1).is_word("mut") || back(2).is_word("mut") && back(1).is("*");
                    let mut access = Access::new(after);
                    // `state` itself is a `&mut`.
                    let is_passed_on =
                        !(back(1).is("*") || after.is(".") || after.peek_group(Delimiter::Bracket).is_some());
                    access.may_change |= may_change || is_lent || is_passed_on;
                    self.0.push(access);
                }
                TokenTree::Literal(literal) if literal.to_string().contains("{state") => {
                    self.0.push(Access { field: None, may_change: false });
                }
                TokenTree::Group(group) => {
                    let is_written_to = back(1).is("!") && (back(2).is_word("write") || back(2).is_word("writeln"));
                    let is_place = group.delimiter() == Delimiter::Parenthesis
                        && (back(1).is_word("mut") || !back(1).is_name() && Access::new(after).may_change);
                    self.add(group.stream(), is_written_to || is_place);
                }
                _ => {}
            }
        }
    }
}

impl Access {
    /// What the tokens `after` a place do with it.
    fn new(mut after: Cursor) -> Self {
        let mut field = None;
        loop {
            if after.group(Delimiter::Bracket).is_some() {
                field.get_or_insert(None);
                continue;
            }
            let Some(member) = after.rest.get(1).filter(|_| after.is(".") && !after.is("..")) else { break };
            let member = member.to_string();
            after = after.ahead(2);
            if after.peek_group(Delimiter::Parenthesis).is_some() || after.is("::") {
                return Access {
                    field: field.flatten(),
                    may_change: !READING_METHODS.split(' ').any(|name| name == member),
                };
            }
            // In `state.0.1`, the two fields are one literal.
            field.get_or_insert(member.split('.').next().map(str::to_owned));
        }
        let is_assigned = after.is("=") && !after.is("==") && !after.is("=>");
        Access {
            field: field.flatten(),
            may_change: is_assigned || ASSIGNMENTS.iter().any(|operator| after.is(operator)),
        }
    }

    fn overlaps(&self, other: &Access) -> bool {
        self.field.is_none() || other.field.is_none() || self.field == other.field
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interfere(first: &str, second: &str) -> bool {
        let state_use =
            |code: &str| StateUse::of([&Block::new(proc_macro2::Group::new(Delimiter::Brace, code.parse().unwrap()))]);
        state_use(first).interferes_with(&state_use(second))
    }

    #[test]
    fn a_change_interferes_with_a_read_of_the_same_part() {
        let changes =
            ["*state = f()", "state.a += 1", "state.a.b[0].push(1)", "f(state)", "f(&mut state.a)", "f(&mut *state)"];
        for change in
            changes.into_iter().chain(["(*state).next()", "(state.a) = 1", "write!(state.a, \"\")", "state[0] = 1"])
        {
            assert!(interfere(change, "state.a"), "{change}");
            assert!(interfere(change, "format!(\"{state:?}\")"), "{change}");
        }
    }

    #[test]
    fn reads_and_changes_of_other_fields_do_not() {
        for code in
            ["*state + 1", "state.a == 1", "state.a.len()", "f(state.a).g()", "state.b.push(1)", "other.state = 1"]
        {
            assert!(!interfere(code, "state.a.contains(x)"), "{code}");
        }
    }
}
