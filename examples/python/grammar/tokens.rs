//! The tokens of Python: lines and indentation, names, literals and f-strings.

bistack::rules! {
    pub(super) rules;

    // ---- Lines and indentation ----

    class Source(ANY - '\0');
    class Break('\n', '\r');
    class Space(' ', '\t', '\x0c');

    fragment LineEnd <- "\r\n" | Break;
    fragment Comment <- '#' (Source - Break)*;
    fragment LineStart <- (Space | '\\' LineEnd)* Comment?;

    skip Space* Comment;
    skip Space+ -> {
        // The first line has no line end before it to take in its indentation.
        if span.start == 0 && !scanner.is_at_end() && state.start_line(text).opened > 0 {
            scanner.insert(token!(Indent));
        }
    };
    skip '\\' LineEnd -> {
        if scanner.is_at_end() {
            return Err("no line follows the backslash".into());
        }
    };

    // The end of a logical line takes in the blank lines and comments after it, and the indentation of the next.
    #[label("the end of the line")]
    token Newline <- Space* (Break LineStart)+ -> {
        if state.is_in_brackets() {
            scanner.skip();
        } else if !scanner.is_at_end() {
            let change = state.start_line(text);
            (0..change.opened).for_each(|_| scanner.insert(token!(Indent)));
            (0..change.closed).for_each(|_| scanner.insert(token!(Dedent)));
            if let Some(fault) = change.fault {
                scanner.blame(last_line(text, span.end));
                return Err(fault.into());
            }
        } else {
            state.end_last_line();
        }
    };
    #[label("an indented block")]
    token Indent;
    #[label("the end of the block")]
    token Dedent;
    EOI -> {
        if state.lacks_last_line_end() {
            scanner.insert(token!(Newline));
        }
        (0..state.close_blocks()).for_each(|_| scanner.insert(token!(Dedent)));
    };

    token "(" -> { state.open_bracket() };
    token "[" -> { state.open_bracket() };
    token "{" -> { state.open_bracket() };
    token ")" -> { state.close_bracket() };
    token "]" -> { state.close_bracket() };
    token "}" -> {
        if state.is_directly_in_field() {
            state.close_field();
            scanner.pop();
        } else {
            state.close_bracket();
        }
    };

    // ---- Names and literals ----

    #[label("a name")]
    token Name <- (unicode!(XID_Start) | '_') unicode!(XID_Continue)*;
    class SoftKeyword("match", "case", "type", "_");
    #[label("a name")]
    class Identifier(Name, SoftKeyword);

    class Digit('0'..='9');
    fragment Digits <- Digit ('_'? Digit)*;
    fragment Integer
        <- '1'..='9' ('_'? Digit)*
         | '0' ('_'? '0')*
         | nocase!("0b") ('_'? '0'..='1')+
         | nocase!("0o") ('_'? '0'..='7')+
         | nocase!("0x") ('_'? (Digit | 'a'..='f' | 'A'..='F'))+;
    fragment Exponent <- ('e' | 'E') ('+' | '-')? Digits;
    fragment Float <- (Digits? '.' Digits | Digits '.') Exponent? | Digits Exponent;
    #[label("a number")]
    token Real <- Integer | Float;
    #[label("an imaginary number")]
    token Imaginary <- (Float | Digits) ('j' | 'J');
    #[label("a number")]
    class Number(Real, Imaginary);

    fragment Escape <- '\\' (Source | "\r\n");
    fragment Quoted
        <- '\'' (Source - ('\'' | '\\' | Break) | Escape)* '\''
         | '"' (Source - ('"' | '\\' | Break) | Escape)* '"'
         | "'''" ('\''{0,2} (Source - ('\'' | '\\') | Escape))* "'''"
         | "\"\"\"" ('"'{0,2} (Source - ('"' | '\\') | Escape))* "\"\"\"";
    fragment StringPrefix <- nocase!("r") | nocase!("u");
    fragment BytesPrefix <- nocase!("b") | nocase!("br") | nocase!("rb");
    fragment LongQuote <- "'''" | "\"\"\"";
    #[label("a string")]
    token String: &'input str <- StringPrefix? Quoted => { check_string(text)? };
    #[label("bytes")]
    token Bytes: &'input str <- BytesPrefix Quoted => { check_bytes(text)? };
    // Without this, three quotes that are never closed would be an empty string and the start of another.
    #[allow(unused)]
    token Unclosed <- (StringPrefix | BytesPrefix)? LongQuote -> { Err("the string has no end")? };

    // ---- F-strings ----

    // The text of an f-string has a mode, and so has a format. A replacement field is scanned as any other code.
    #[label("a string")]
    #[push(fstring)]
    token FStringStart <- (nocase!("f") | nocase!("fr") | nocase!("rf")) ('\'' | '"' | LongQuote) -> {
        state.open_fstring(text);
    };

    // Outside any further bracket, a colon in a field begins the format, even the colon of `:=`.
    #[label("\":\"")]
    token FormatStart;
    token ":" -> {
        if state.is_directly_in_field() {
            scanner.set_kind(token!(FormatStart));
            scanner.push(mode!(format));
        }
    };
    token ":=" -> {
        if state.is_directly_in_field() {
            scanner.set_kind(token!(FormatStart));
            scanner.push(mode!(format));
        }
    };

    class Plain(Source - ('{' | '}' | '\'' | '"' | '\\' | Break));
    mode fstring {
        #[label("text")]
        token FStringText <- (Plain | "{{" | "}}")+;
        #[label("text")]
        token FStringBreak <- Break -> { state.check_line_break()? };
        #[label("text")]
        token FStringEscape <- '\\' read_on! { state.escape_length(rest) } -> { state.check_escape(text)? };
        #[label("the closing quote")]
        token FStringEnd <- '\'' | '"' read_on! { Some(state.rest_of_quote(text, rest)) } -> {
            if state.is_closing_quote(text) {
                state.close_fstring();
                scanner.pop();
            } else {
                scanner.set_kind(token!(FStringText));
            }
        };
        #[label("\"{\"")]
        #[push(main)]
        token FieldStart <- '{' -> { state.open_field() };
    }
    mode format {
        #[label("text")]
        token FormatText <- Plain+;
        // Between single quotes, a line break ends the format and not the field.
        #[label("text")]
        token FormatBreak <- Break -> {
            if state.check_line_break().is_err() {
                scanner.skip();
                scanner.pop();
            }
        };
        token FStringEscape;
        token FStringEnd;
        #[push(main)]
        token FieldStart;
        #[allow(unused)]
        token FormatEnd <- '}' -> {
            state.close_field();
            scanner.set_kind(token!("}"));
            scanner.pop();
            scanner.pop();
        };
    }
    #[label("text")]
    class FStringMiddle(FStringText, FStringBreak, FStringEscape, FormatText, FormatBreak);
}
