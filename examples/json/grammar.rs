//! The grammar of JSON.

use super::tree::Json;

bistack::grammar! {
    /// JSON, exactly as RFC 8259 has it.
    pub struct JsonGrammar;

    class Hex(Digit('0', NonZero('1'..='9')), 'a'..='f', 'A'..='F');
    class Unescaped(ANY - ('"' | '\\' | '\0'..='\u{1f}'));

    skip (' ' | '\t' | '\n' | '\r')+;

    fragment Escape <- '\\' ('"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't' | 'u' Hex{4});
    fragment Exponent <- ('e' | 'E') ('+' | '-')? Digit+;

    // The escapes are checked here, and decoded by `strings::unescape` where a program needs the text.
    #[label("a string")]
    token String: &'input str <- '"' (Unescaped | Escape)* '"' => { &text[1..text.len() - 1] };
    #[label("a number")]
    token Number: f64 <- '-'? ('0' | NonZero Digit*) ('.' Digit+)? Exponent? => { text.parse()? };

    /// A JSON text.
    #[label("a value")]
    pub value: Json<'input>
        <- "null" => { Json::Null }
         | "true" => { Json::Bool(true) }
         | "false" => { Json::Bool(false) }
         | number:Number => { Json::Num(number) }
         | string:String => { Json::Str(string) }
         | "[" items:value ** "," "]" => { Json::Arr(items) }
         | "{" members:(String ":" value) ** "," "}" => { Json::Obj(members) };
}
