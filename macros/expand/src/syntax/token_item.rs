//! Reading `token` and `skip` items.

use super::item::ItemParser;
use super::parse_expr::ExprParser;
use super::{Attribute, Block, Cursor, Subject, TokenItem, Type};
use crate::diagnostic::{Parsed, Problem};
use proc_macro2::Delimiter;

fn is_guard(at: Cursor) -> bool {
    at.is_word("if") && at.ahead(1).peek_group(Delimiter::Brace).is_some()
}

fn is_read_on(at: Cursor) -> bool {
    at.is_word("read_on") && at.ahead(1).is("!")
}

fn is_code(at: Cursor) -> bool {
    at.is("=>") || at.is("->") || is_guard(at) || is_read_on(at)
}

/// The tokens up to `<-`, or up to an `=` that is not inside the type, as that of `Iterator<Item = u8>` is.
fn take_type<'t>(cursor: &mut Cursor<'t>) -> Cursor<'t> {
    let mut open = 0usize;
    let mut rest = *cursor;
    while !(rest.is_empty() || rest.is("<-") || rest.is("=") && open == 0) {
        if rest.is("<") {
            open += 1;
        } else if rest.is(">") {
            open = open.saturating_sub(1);
        }
        rest = rest.ahead(if rest.is("->") { 2 } else { 1 });
    }
    cursor.take(cursor.rest.len() - rest.rest.len())
}

impl ItemParser<'_> {
    /// `cursor` is at the keyword.
    pub(super) fn token(&mut self, attributes: Vec<Attribute>, mode: usize, mut cursor: Cursor) -> Parsed<()> {
        let start = cursor;
        let subject = match cursor.name()?.text == "skip" {
            true => Subject::Skip,
            false if cursor.is_name() => Subject::Named(cursor.name()?),
            false => Subject::Literal(ExprParser::new(self.bytes, "token").primary(&mut cursor)?),
        };
        let is_named_skip = matches!(subject, Subject::Skip) && cursor.is_name() && cursor.ahead(1).is("<-");
        let skip_name = if is_named_skip { Some(cursor.name()?) } else { None };
        let (ty, pattern, foreign, read_on, guard, hook, action, is_broken) = Default::default();
        let place = cursor.since(start);
        let mut item = TokenItem {
            attributes,
            mode,
            subject,
            skip_name,
            ty,
            pattern,
            foreign,
            read_on,
            guard,
            hook,
            action,
            is_broken,
            place,
        };
        if let Err(problem) = self.token_parts(&mut item, cursor) {
            item.is_broken = true;
            self.give_up(cursor, *problem);
        }
        self.items.tokens.push(item);
        Ok(())
    }

    fn token_parts(&mut self, item: &mut TokenItem, mut cursor: Cursor) -> Parsed<()> {
        let owner = item.name().map_or("skip".to_owned(), |name| name.text.clone());
        let is_plain_skip = matches!(item.subject, Subject::Skip) && item.skip_name.is_none();
        if matches!(item.subject, Subject::Named(_)) && cursor.eat(":") {
            item.ty = Some(Type::parse(take_type(&mut cursor))?);
        }
        if is_plain_skip || item.name().is_some() && cursor.eat("<-") {
            let pattern = ExprParser::new(self.bytes, &owner).whole(&mut cursor.take_until(is_code))?;
            if is_plain_skip {
                item.place = item.place.to(pattern.place);
            }
            item.pattern = Some(pattern);
        } else if !cursor.is("=>") && cursor.eat("=") {
            let foreign = cursor.take_until(|at| at.is("=>"));
            if foreign.is_empty() {
                return cursor.expected("a Rust pattern").into();
            }
            item.foreign = Some(foreign.tokens());
        }
        if is_read_on(cursor) {
            cursor.take(2);
            item.read_on = Some(Block::parse(&mut cursor, "read_on!")?.under(&item.attributes));
        }
        if is_guard(cursor) {
            cursor.take(1);
            item.guard = Some(Block::parse(&mut cursor, "if")?.under(&item.attributes));
        }
        if cursor.eat("->") {
            item.hook = Some(Block::parse(&mut cursor, "->")?.under(&item.attributes));
        }
        let before_action = cursor;
        if cursor.eat("=>") {
            item.action = Some(Block::parse(&mut cursor, "=>")?);
            if !matches!(item.subject, Subject::Named(_)) {
                return Problem::new(cursor.since(before_action), "only a named token has a value")
                    .help("to run code when this is scanned, write `-> { .. }`")
                    .into();
            }
        }
        cursor.finish(if item.pattern.is_some() { "`;`" } else { "`<-` or `;`" })
    }
}
