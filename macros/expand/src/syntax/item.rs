//! Reading the items of a grammar.

use super::generics::{Generics, check_lifetimes};
use super::header::{self, attributes, visibility};
use super::parse_expr::ExprParser;
use super::shared::remove_emptied_rules;
use super::split::next_item;
use super::{Alternative, cursor::flatten, map_tokens};
use super::{Attribute, Block, Class, Cursor, Fragment, HeadItem, Items, Level, Name, RuleItem, Source, Type, Wanted};
use crate::diagnostic::{Parsed, Problem, Problems, one_of};
use bistack_automata::grammar::Associativity;
use bistack_automata::util::PushAll;
use proc_macro2::{Delimiter, Group, TokenStream};

const ASSOCIATIVITIES: [(&str, Associativity); 4] = [
    ("left", Associativity::Left),
    ("right", Associativity::Right),
    ("nonassoc", Associativity::Nonassoc),
    ("order", Associativity::Unspecified),
];

pub(super) struct ItemParser<'p> {
    pub items: Items,
    pub bytes: bool,
    pub problems: &'p mut Problems,
    /// Whether an item with no keyword is a pattern, and not a rule.
    pub has_patterns: bool,
}

/// The syntax tree, with what could be read. `None` if not even the struct could.
pub fn parse(cursor: Cursor, problems: &mut Problems) -> Option<Source> {
    let mut source = source(cursor, false, problems)?;
    super::skip_rules::convert(&mut source);
    Some(source)
}

/// The same for `patterns!`.
pub fn parse_patterns(cursor: Cursor, problems: &mut Problems) -> Option<Source> {
    source(cursor, true, problems)
}

fn source(mut cursor: Cursor, has_patterns: bool, problems: &mut Problems) -> Option<Source> {
    let header = problems.take(header::header(&mut cursor))?;
    let generics = problems.take(Generics::parse(&mut cursor))?;
    if !cursor.eat(";") {
        problems.error(Problem::new(header.name.span(), "expected `;` after this"));
        cursor.group(Delimiter::Brace);
    }
    let bytes = header.attributes.iter().any(|attribute| attribute.name.text == "bytes");
    let mut parser = ItemParser { items: Items { generics, ..Items::default() }, bytes, problems, has_patterns };
    parser.all(cursor, 0);
    remove_emptied_rules(&mut parser.items);
    check_lifetimes(&mut parser.items, parser.problems);
    Some(Source { header, bytes, items: parser.items })
}

impl ItemParser<'_> {
    pub(super) fn all(&mut self, mut cursor: Cursor, mode: usize) {
        while let Some(item) = next_item(&mut cursor, self.problems) {
            self.note_other_users(item);
            if let Err(problem) = self.item(item, mode) {
                self.give_up(item, *problem);
            }
        }
    }

    /// Reports `problem`, and notes the names in the tokens that it leaves unread.
    pub fn give_up(&mut self, tokens: Cursor, problem: Problem) {
        self.problems.error(problem);
        map_tokens(tokens.tokens(), &mut |at| {
            self.items.unread.extend(at.clone().name().map(|name| name.text));
            None
        });
    }

    fn item(&mut self, mut cursor: Cursor, mode: usize) -> Parsed<()> {
        let attributes = attributes(&mut cursor)?;
        if attributes.iter().any(Attribute::is_off) {
            return Ok(());
        }
        let start = cursor;
        let visibility = visibility(&mut cursor);
        let (mut rest, has_arrow) = (cursor.ahead(1), cursor.find(|at| at.is("<-")).is_some());
        let word = cursor.clone().name().map(|name| name.text).unwrap_or_default();
        let is_keyword = cursor.is_word(&word)
            && match &*word {
                "token" | "fragment" => {
                    (rest.is_name() || rest.is_literal()) && !is_long_head(rest.ahead(1), has_arrow)
                }
                "class" | "type" | "enum" | "mod" | "struct" => rest.is_name() && !has_arrow,
                "skip" if rest.is_name() && rest.ahead(1).is("<-") => true,
                "skip" | "reserve" => !has_arrow && !rest.is(":"),
                "precedence" => !has_arrow && rest.peek_group(Delimiter::Brace).is_some(),
                "mode" => !has_arrow && rest.is_name(),
                "EOI" => rest.is("->"),
                "use" => !has_arrow && !self.has_patterns,
                _ => false,
            };
        if mode != 0 && !(is_keyword && matches!(&*word, "token" | "skip")) {
            return Problem::new(cursor.span(), "a mode holds only tokens and skips").help("move this item out").into();
        } else if !is_keyword && self.has_patterns {
            return self.wanted(start);
        } else if !is_keyword {
            return self.rule(attributes, visibility, cursor);
        } else if !visibility.is_empty() && !matches!(&*word, "enum" | "mod" | "struct") {
            let problem = Problem::new(cursor.since(start), format!("`{word}` takes no visibility"));
            self.problems.error(problem.note("a visibility makes a rule an entry"));
        }
        match &*word {
            "token" | "skip" => return self.token(attributes, mode, cursor),
            "class" => self.class(attributes, &mut rest)?,
            "enum" => self.items.kinds.push(header::named(attributes, visibility, &mut rest)?),
            "mod" => self.items.views.push(header::named(attributes, visibility, &mut rest)?),
            "struct" => return Problem::new(cursor.place(), "a grammar has only one struct").into(),
            _ => {
                let fits = |attribute: &Attribute| attribute.name.text == "doc" || word == "EOI" && attribute.is_lint();
                if let Some(attribute) = attributes.iter().find(|attribute| !fits(attribute)) {
                    self.problems.error(Problem::new(attribute.place, format!("`{word}` takes no attribute")));
                }
                self.plain_item(&word, &attributes, &mut rest)?;
            }
        }
        rest.finish("`;`")
    }

    fn wanted(&mut self, mut item: Cursor) -> Parsed<()> {
        let file = item
            .ahead(2)
            .peek_group(Delimiter::Parenthesis)
            .filter(|_| item.is_word("include_lines") && item.ahead(1).is("!"));
        self.items.wanted.push(match file {
            Some(group) => {
                item.ahead(3).finish("`;`")?;
                Wanted::Lines(Cursor::inside(group, |path| path.string())?, item.place())
            }
            None => Wanted::Pattern(ExprParser::new(self.bytes, "patterns!").whole(&mut item)?),
        });
        Ok(())
    }

    fn plain_item(&mut self, word: &str, attributes: &[Attribute], rest: &mut Cursor) -> Parsed<()> {
        match word {
            "fragment" => {
                let name = rest.name()?;
                rest.expect("<-")?;
                let pattern = ExprParser::new(self.bytes, &name).whole(rest)?;
                self.items.fragments.push(Fragment { name, pattern });
            }
            "type" => {
                let name = rest.name()?;
                rest.expect("=")?;
                self.items.types.push((name, Type::parse(rest.take(rest.rest.len()))?));
            }
            "use" => self.shared_items(rest)?,
            "reserve" => self.items.reserved.extend(ExprParser::new(self.bytes, word).sequence(rest)?),
            "EOI" => {
                rest.expect("->")?;
                self.items.end_hooks.push(Block::parse(rest, "->")?.under(attributes));
            }
            "mode" => {
                self.items.modes.push(rest.name()?);
                let block = Block::parse(rest, "mode name")?.group;
                self.all(Cursor::new(&flatten(block.stream()), block.span_close()), self.items.modes.len());
            }
            _ => self.precedence(&Block::parse(rest, word)?.group),
        }
        Ok(())
    }

    fn class(&mut self, attributes: Vec<Attribute>, rest: &mut Cursor) -> Parsed<()> {
        let name = rest.name()?;
        let Some(group) = rest.group(Delimiter::Parenthesis) else {
            return rest.expected("`(`").help(format!("a class is written `class {name}('a'..='z', '_');`")).into();
        };
        let members = ExprParser::new(self.bytes, &name).in_class(&mut self.items.classes).members(group)?;
        self.items.classes.push(Class { attributes, name, members, is_inner: false });
        Ok(())
    }

    fn precedence(&mut self, block: &Group) {
        let tokens = flatten(block.stream());
        let mut cursor = Cursor::new(&tokens, block.span_close());
        while !cursor.is_empty() {
            let line = cursor.take_until(|at| at.is(";"));
            cursor.eat(";");
            if attributes(&mut line.clone()).is_ok_and(|all| all.iter().any(Attribute::is_off)) {
                continue;
            }
            match self.level(line) {
                Ok(level) => self.items.levels.push(level),
                Err(problem) => self.give_up(line, *problem),
            }
        }
    }

    fn level(&mut self, mut line: Cursor) -> Parsed<Level> {
        let attributes = attributes(&mut line)?;
        let place = line.place();
        let Some(&(word, associativity)) = ASSOCIATIVITIES.iter().find(|(word, _)| line.eat_word(word)) else {
            return line.expected(&one_of(&ASSOCIATIVITIES.map(|known| known.0))).into();
        };
        let members = ExprParser::new(self.bytes, word).sequence(&mut line)?;
        if members.is_empty() || !line.is_empty() {
            return line.expected("a token or a tag").into();
        }
        Ok(Level { attributes, associativity, members, place })
    }

    fn rule(&mut self, attributes: Vec<Attribute>, visibility: TokenStream, mut cursor: Cursor) -> Parsed<()> {
        let whole = cursor;
        let head = cursor.take_until(|at| at.is("<-"));
        let (head, owner) = match named_head(head)? {
            Some(HeadItem::Name { name, parameters, ty }) if ty.is_some() || !cursor.is_empty() => {
                (HeadItem::Name { name: name.clone(), parameters, ty }, name.text)
            }
            _ if cursor.is_empty() => {
                // The type is most likely sound, and keeps errors from following where the rule is used.
                let head = named_head(whole.clone().take_until(|at| at.is("=") || at.is("->")));
                let alternatives = Vec::new();
                self.items.rules.push_all(head.ok().flatten().map(|head| RuleItem {
                    attributes,
                    visibility,
                    head,
                    alternatives,
                    lexical: None,
                }));
                return missing_arrow(whole).into();
            }
            _ => (HeadItem::Long(self.long_head(head)?), head.tokens().to_string()),
        };
        let mut alternatives = Vec::new();
        let mut has_more = cursor.eat("<-");
        cursor.eat("|");
        while has_more {
            let mut rest = cursor;
            let alternative = ExprParser::new(self.bytes, &owner).under(&attributes).alternative(&mut rest);
            match alternative
                .and_then(|alternative| rest.take_until(|at| at.is("|")).finish("`|` or `;`").map(|()| alternative))
            {
                Ok(alternative) => {
                    alternatives.push_all(Some(alternative).filter(Alternative::is_on));
                    cursor = rest;
                }
                Err(problem) => {
                    self.items.unread.insert(owner.clone());
                    self.give_up(cursor.take_until(|at| at.is("|")), *problem);
                }
            }
            has_more = cursor.eat("|");
        }
        self.items.rules.push(RuleItem { attributes, visibility, head, alternatives, lexical: None });
        Ok(())
    }

    fn long_head(&mut self, mut head: Cursor) -> Parsed<Vec<super::Expr>> {
        let parts = ExprParser::new(self.bytes, "a head").sequence(&mut head)?;
        if parts.is_empty() { head.expected("the head of a rule").into() } else { head.finish("`<-`").map(|()| parts) }
    }
}

/// Whether `token X`, followed by `rest`, is only the start of a longer head.
fn is_long_head(rest: Cursor, has_arrow: bool) -> bool {
    has_arrow && (rest.is_name() || rest.is_literal())
}

/// `name`, `name<X, Y>`, and either with `: Type`. `None` for any other head.
fn named_head(mut head: Cursor) -> Parsed<Option<HeadItem>> {
    let Ok(name) = head.name() else { return Ok(None) };
    let mut parameters: Vec<Name> = Vec::new();
    if head.eat("<") {
        let Ok(names) = head.take_until(|at| at.is(">")).list(Cursor::name) else { return Ok(None) };
        head.expect(">")?;
        parameters = names;
    }
    if head.is_empty() {
        return Ok(Some(HeadItem::Name { name, parameters, ty: None }));
    } else if !head.eat(":") {
        return Ok(None);
    }
    match Type::parse(head) {
        Ok(ty) => Ok(Some(HeadItem::Name { name, parameters, ty: Some(ty) })),
        // A bound symbol is followed by another symbol; anything else was meant as a type.
        Err(problem)
            if head.is_empty() || head.is("&") || head.ahead(1).is("<") && head.find(|at| at.is("=")).is_none() =>
        {
            Err(problem)
        }
        Err(_) => Ok(None),
    }
}

fn missing_arrow(item: Cursor) -> Problem {
    let wrong = item
        .find(|at| at.is("=") || at.is("->") || item.is_literal() && at.is("=>") || at.is("::="))
        .or_else(|| item.ahead(1).is(":").then_some(1));
    match wrong {
        Some(wrong) if item.is_literal() => {
            item.ahead(wrong).expected("`<-`").help("a rewriting rule is written `new <- old;`")
        }
        Some(wrong) => item.ahead(wrong).expected("`<-`").help("a rule is written `name <- pattern;`"),
        None => Problem::new(item.place(), "expected an item").help("a rule is written `name <- pattern;`"),
    }
}
