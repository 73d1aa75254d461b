//! The language in bistack, with no scanner.

use super::syntax::{Block, Call, Element, Operand, Path, Start, Tag, Trim};

bistack::grammar! {
    #[scanner(none)]
    #[commit]
    pub struct Template;

    class Blank(' ', '\t', '\n', '\r');
    class Digit('0'..='9');
    class NameChar('a'..='z', 'A'..='Z', Digit, '_', '-', '$', '\u{80}'..='\u{10ffff}');

    pub template: Vec<Element<'input>> <- element*;
    element: Element<'input>
        <- plain:text => { Element::Text(plain) }
         | plain:escape => { Element::Text(plain) }
         | plain:raw_block => { Element::Text(plain) }
         | remark:comment => { Element::Comment(remark) }
         | tag:unescaped => { Element::Unescaped(tag) }
         | inner:block => { Element::Block(Box::new(inner)) }
         | tag:partial => { Element::Partial(tag) }
         | tag:decorator => { Element::Decorator(tag) }
         | tag:expression => { Element::Escaped(tag) };

    text: &'input str <- text!((!("{{" | "\\{{") ANY)+);
    escape: &'input str <- '\\' text!("{{");
    raw_block: &'input str <- "{{{{raw}}}}" text!((!"{{{{/raw}}}}" ANY)*) "{{{{/raw}}}}";
    comment: &'input str
        <- "{{!--" text!((!"--}}" ANY)*) "--}}"
         | "{{!" text!((!"}}" ANY)*) "}}";

    unescaped: Tag<'input>
        <- "{{{" ws call:call ws "}}}" => { Tag { trim: (false, false), call } }
         | left:open '&' ws call:call right:close => { Tag { trim: (left, right), call } };
    partial: Tag<'input> <- left:open '>' ws call:call right:close => { Tag { trim: (left, right), call } };
    decorator: Tag<'input> <- left:open '*' ws call:call right:close => { Tag { trim: (left, right), call } };
    expression: Tag<'input> <- left:open !keyword<"else"> call:call right:close => { Tag { trim: (left, right), call } };

    block: Block<'input>
        <- start:block_start body:template branches:branch* fallback:fallback? end:block_end => {
            Block { start, body, branches, fallback, end }
        };
    block_start: Start<'input>
        <- left:open '#' sigil:text!(('>' | '*')?) ws call:call parameters:parameters? right:close => {
            Start { tag: Tag { trim: (left, right), call }, sigil, parameters }
        };
    parameters: (&'input str, Option<&'input str>)
        <- Blank+ "as" ws '|' ws first:name second:(Blank+ name)? ws '|' => { (first, second) };
    branch: (Tag<'input>, Vec<Element<'input>>)
        <- left:open "else" Blank+ call:call right:close body:template => { (Tag { trim: (left, right), call }, body) };
    fallback: (Trim, Vec<Element<'input>>)
        <- left:open ("else" | '^') right:close body:template => { ((left, right), body) };
    block_end: (Trim, Path<'input>) <- left:open '/' ws name:path right:close => { ((left, right), name) };

    open: bool <- "{{" tilde:'~'? ws => { tilde.is_some() };
    close: bool <- ws tilde:'~'? "}}" => { tilde.is_some() };

    call: Call<'input> <- callee:operand arguments:(Blank+ argument)* => { Call { callee, arguments } };
    argument: (Option<&'input str>, Operand<'input>)
        <- key:name ws '=' ws value:operand => { (Some(key), value) }
         | !("as" ws '|') value:operand => { (None, value) };
    operand: Operand<'input>
        <- literal
         | name:path => { Operand::Path(name) }
         | '(' ws inner:call ws ')' => { Operand::Call(Box::new(inner)) };

    literal: Operand<'input>
        <- contents:string => { Operand::String(contents) }
         | digits:number => { Operand::Number(digits) }
         | keyword<"true"> => { Operand::Bool(true) }
         | keyword<"false"> => { Operand::Bool(false) }
         | keyword<"null"> => { Operand::Null }
         | '[' ws items:(literal ** (ws ',' ws)) ws ']' => { Operand::List(items) }
         | '{' ws members:(member ** (ws ',' ws)) ws '}' => { Operand::Map(members) };
    member: (&'input str, Operand<'input>) <- key:string ws ':' ws value:literal => { (key, value) };
    string: &'input str
        <- '"' text!((!('"' | '\\') ANY | '\\' ANY)*) '"'
         | '\'' text!((!('\'' | '\\') ANY | '\\' ANY)*) '\'';
    number: &'input str <- text!('-'? Digit+ ('.' Digit+)? (('e' | 'E') ('+' | '-')? Digit+)?) !NameChar;

    path: Path<'input>
        <- origin:text!('@' | "./" | "../"*) first:name rest:(('.' | '/') segment)* => { Path { origin, first, rest } };
    segment: &'input str <- name | '[' text!((!']' ANY)+) ']';
    name: &'input str <- text!(NameChar+);

    #[inline]
    keyword<Word> <- Word !NameChar;
    #[inline]
    ws <- Blank*;
}
