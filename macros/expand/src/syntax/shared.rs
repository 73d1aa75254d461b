//! Reading the items that come from a `rules!`, and those that `#[cfg]` has changed.

use super::cursor::flatten;
use super::header::attributes;
use super::item::ItemParser;
use super::{Attribute, Cursor, HeadItem, Items, map_tokens};
use crate::diagnostic::{Parsed, Problem, Problems};
use bistack_automata::util::Set;
use proc_macro2::Delimiter;

/// Reports the mistakes that the items of a `rules!` have, whether they are used on text or on bytes.
pub(super) fn check_set(items: Cursor, problems: &mut Problems) {
    let mistakes = |bytes| {
        let mut problems = Problems::default();
        ItemParser { items: Items::default(), bytes, problems: &mut problems, has_patterns: false }.all(items, 0);
        problems.errors
    };
    let on_text = mistakes(false);
    if !on_text.is_empty() && !mistakes(true).is_empty() {
        on_text.into_iter().for_each(|problem| problems.error(problem));
    }
}

impl ItemParser<'_> {
    /// Reads what follows `use`, which by now is the name of a set and its items.
    pub(super) fn shared_items(&mut self, rest: &mut Cursor) -> Parsed<()> {
        let Some(block) = rest.ahead(1).peek_group(Delimiter::Brace).filter(|_| rest.is_literal()) else {
            return Problem::new(rest.place(), "`use` takes the path of one `rules!`, and only in a grammar")
                .help("write `use path::name;` for each, and import Rust names outside the macro")
                .into();
        };
        rest.take(2);
        self.all(Cursor::new(&flatten(block.stream()), block.span_close()), 0);
        Ok(())
    }

    /// Notes the names in `item`, if it is shared or a part of it is switched off.
    pub(super) fn note_other_users(&mut self, item: Cursor) {
        let names = match item {
            _ if is_shared(item) => &mut self.items.shared,
            _ if has_part_off(item) => &mut self.items.switched,
            _ => return,
        };
        map_tokens(item.tokens(), &mut |at| {
            if at.is_name() {
                names.extend(at.clone().name().map(|name| name.text));
            }
            None
        });
    }
}

/// Removes each rule that `#[cfg]` has left with no alternative, as if it had stood on the whole rule.
pub(super) fn remove_emptied_rules(items: &mut Items) {
    let mut made = Set::default();
    for rule in items.rules.iter().filter(|rule| !rule.alternatives.is_empty()) {
        match &rule.head {
            HeadItem::Name { name, .. } => _ = made.insert(name.text.clone()),
            HeadItem::Long(parts) => {
                parts.iter().for_each(|part| part.for_each_name(&mut |name, _| _ = made.insert(name.text.clone())));
            }
        }
    }
    let is_emptied = |name: &String| items.switched.contains(name) && !made.contains(name);
    items.rules.retain(|rule| !matches!(&rule.head, HeadItem::Name { name, .. } if is_emptied(&name.text)));
}

fn is_shared(mut item: Cursor) -> bool {
    _ = attributes(&mut item);
    item.is_word("use") && item.ahead(1).is_literal()
}

fn has_part_off(tokens: Cursor) -> bool {
    let is_off = |mut at: Cursor| match at.peek_group(Delimiter::Parenthesis) {
        Some(group) => has_part_off(Cursor::new(&flatten(group.stream()), tokens.end)),
        None => at.is("#") && attributes(&mut at).is_ok_and(|all| all.iter().any(Attribute::is_off)),
    };
    tokens.find(is_off).is_some()
}
