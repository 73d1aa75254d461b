//! The language in rust-peg.

use super::syntax::{Block, Call, Element, Operand, Path, Start, Tag, Trim};

// The choices are in the order of what is commonest, where that changes no result, and sets stand for `!x [_]`.
peg::parser! {
    pub grammar grammar() for str {
        pub rule template() -> Vec<Element<'input>> = quiet! { element()* }
        rule element() -> Element<'input>
            = plain:text() { Element::Text(plain) }
            / plain:raw_block() { Element::Text(plain) }
            / tag:triple() { Element::Unescaped(tag) }
            / tag:expression() { Element::Escaped(tag) }
            / inner:block() { Element::Block(Box::new(inner)) }
            / tag:marked(<"&">) { Element::Unescaped(tag) }
            / tag:marked(<">">) { Element::Partial(tag) }
            / tag:marked(<"*">) { Element::Decorator(tag) }
            / remark:comment() { Element::Comment(remark) }
            / plain:escape() { Element::Text(plain) }

        rule text() -> &'input str = $(([^ '{' | '\\'] / "{" !"{" / "\\" !"{{")+)
        rule escape() -> &'input str = "\\" plain:$("{{") { plain }
        rule raw_block() -> &'input str = "{{{{raw}}}}" plain:$((!"{{{{/raw}}}}" [_])*) "{{{{/raw}}}}" { plain }
        rule comment() -> &'input str
            = "{{!--" remark:$((!"--}}" [_])*) "--}}" { remark }
            / "{{!" remark:$((!"}}" [_])*) "}}" { remark }

        rule triple() -> Tag<'input> = "{{{" ws() call:call() ws() "}}}" { Tag { trim: (false, false), call } }
        rule marked(mark: rule<()>) -> Tag<'input>
            = left:open() mark() ws() call:call() right:close() { Tag { trim: (left, right), call } }
        rule expression() -> Tag<'input>
            = left:open() !("else" !name_char()) call:call() right:close() { Tag { trim: (left, right), call } }

        rule block() -> Block<'input>
            = start:block_start() body:template() branches:branch()* fallback:fallback()? end:block_end() {
                Block { start, body, branches, fallback, end }
            }
        rule block_start() -> Start<'input>
            = left:open() "#" sigil:$(['>' | '*']?) ws() call:call() parameters:parameters()? right:close() {
                Start { tag: Tag { trim: (left, right), call }, sigil, parameters }
            }
        rule parameters() -> (&'input str, Option<&'input str>)
            = blank()+ "as" ws() "|" ws() first:name() second:(blank()+ it:name() { it })? ws() "|" { (first, second) }
        rule branch() -> (Tag<'input>, Vec<Element<'input>>)
            = left:open() "else" blank()+ call:call() right:close() body:template() {
                (Tag { trim: (left, right), call }, body)
            }
        rule fallback() -> (Trim, Vec<Element<'input>>)
            = left:open() ("else" / "^") right:close() body:template() { ((left, right), body) }
        rule block_end() -> (Trim, Path<'input>) = left:open() "/" ws() name:path() right:close() { ((left, right), name) }

        rule open() -> bool = "{{" tilde:"~"? ws() { tilde.is_some() }
        rule close() -> bool = ws() tilde:"~"? "}}" { tilde.is_some() }

        rule call() -> Call<'input> = callee:operand() arguments:(blank()+ it:argument() { it })* { Call { callee, arguments } }
        rule argument() -> (Option<&'input str>, Operand<'input>)
            = key:name() ws() "=" ws() value:operand() { (Some(key), value) }
            / !("as" ws() "|") value:operand() { (None, value) }
        rule operand() -> Operand<'input>
            = literal()
            / name:path() { Operand::Path(name) }
            / "(" ws() inner:call() ws() ")" { Operand::Call(Box::new(inner)) }

        rule literal() -> Operand<'input>
            = contents:string() { Operand::String(contents) }
            / digits:number() { Operand::Number(digits) }
            / "true" !name_char() { Operand::Bool(true) }
            / "false" !name_char() { Operand::Bool(false) }
            / "null" !name_char() { Operand::Null }
            / "[" ws() items:(literal() ** (ws() "," ws())) ws() "]" { Operand::List(items) }
            / "{" ws() members:(member() ** (ws() "," ws())) ws() "}" { Operand::Map(members) }
        rule member() -> (&'input str, Operand<'input>) = key:string() ws() ":" ws() value:literal() { (key, value) }
        rule string() -> &'input str
            = "\"" contents:$(([^ '"' | '\\'] / "\\" [_])*) "\"" { contents }
            / "'" contents:$(([^ '\'' | '\\'] / "\\" [_])*) "'" { contents }
        rule number() -> &'input str
            = digits:$("-"? digit()+ ("." digit()+)? (['e' | 'E'] ['+' | '-']? digit()+)?) !name_char() { digits }

        rule path() -> Path<'input>
            = origin:$("@" / "./" / "../"*) first:name() rest:(['.' | '/'] it:segment() { it })* { Path { origin, first, rest } }
        rule segment() -> &'input str = name() / "[" inner:$([^ ']']+) "]" { inner }
        rule name() -> &'input str = $(['a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '-' | '$' | '\u{80}'..='\u{10ffff}']+)

        rule name_char() = ['a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '-' | '$' | '\u{80}'..='\u{10ffff}']
        rule digit() = ['0'..='9']
        rule blank() = [' ' | '\t' | '\n' | '\r']
        rule ws() = [' ' | '\t' | '\n' | '\r']*
    }
}
