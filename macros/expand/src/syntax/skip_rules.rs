//! Under `#[scanner(none)]`, skips and fragments become rules, as only the parser knows where a skip may stand.

use super::{Alternative, Expr, ExprKind, HeadItem, Items, LexicalRule, Name, RuleItem, Source, Subject, TokenItem};
use crate::diagnostic::Place;
use bistack_automata::util::{CollectVec, Set};
use proc_macro2::TokenStream;

pub fn convert(source: &mut Source) {
    let says_none = |attribute: &super::Attribute| {
        attribute.name.text == "scanner" && attribute.arguments.iter().any(|argument| argument.to_string() == "none")
    };
    let items = &mut source.items;
    if !source.header.attributes.iter().any(says_none) || !items.tokens.iter().any(is_plain_skip) {
        return;
    }

    for fragment in std::mem::take(&mut items.fragments) {
        items.rules.push(rule(fragment.name, vec![fragment.pattern], LexicalRule::Fragment));
    }
    let mut skips = Vec::new();
    for skip in items.tokens.extract_if(.., |item| is_plain_skip(item)).collect_vec() {
        let Some(pattern) = skip.pattern else { continue };
        let Some(name) = skip.skip_name else {
            skips.push(pattern);
            continue;
        };
        skips.push(Expr::new(ExprKind::Name(name.clone(), Vec::new()), skip.place));
        items.rules.push(rule(name, vec![pattern], LexicalRule::NamedSkip));
    }
    let name = free_name(items, skips[0].place);
    items.rules.push(rule(name, skips, LexicalRule::Skip));
}

/// Whether `item` is a skip with nothing that takes a scanner. The others are reported later.
fn is_plain_skip(item: &TokenItem) -> bool {
    let has_code = item.hook.is_some() || item.read_on.is_some() || item.guard.is_some() || item.action.is_some();
    let has_marks = item.attributes.iter().any(|attribute| !attribute.is_lint() && attribute.name.text != "doc");
    matches!(item.subject, Subject::Skip) && item.pattern.is_some() && item.mode == 0 && !has_code && !has_marks
}

/// A rule with an alternative for each of `patterns`.
fn rule(name: Name, patterns: Vec<Expr>, lexical: LexicalRule) -> RuleItem {
    let alternative = |pattern: Expr| {
        let place = pattern.place;
        Alternative { attributes: Vec::new(), parts: vec![pattern], lookahead: Vec::new(), action: None, place }
    };
    RuleItem {
        attributes: Vec::new(),
        visibility: TokenStream::new(),
        head: HeadItem::Name { name, parameters: Vec::new(), ty: None },
        alternatives: patterns.into_iter().map(alternative).collect_vec(),
        lexical: Some(lexical),
    }
}

/// `skip`, unless the grammar has that name.
fn free_name(items: &Items, place: Place) -> Name {
    let rules = items
        .rules
        .iter()
        .filter_map(|rule| if let HeadItem::Name { name, .. } = &rule.head { Some(name) } else { None });
    let taken: Set<&str> = rules.chain(items.classes.iter().map(|class| &class.name)).map(|name| &*name.text).collect();
    let mut text = String::from("skip");
    while taken.contains(&&*text) {
        text.push('_');
    }
    Name { text, span: place.last }
}
