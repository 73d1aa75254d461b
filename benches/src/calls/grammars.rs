//! One small language, read by each kind of scanner. The value of a script is the number of its operands.

/// The rules, after the items that say how strings and the ends of lines are scanned.
macro_rules! script {
    ($(#[$option:meta])* struct $name:ident; $($items:tt)*) => {
        bistack::grammar! {
            $(#[$option])*
            pub struct $name;
            $($items)*

            skip ' '+;
            skip '#' (ANY - '\n')* '\n';
            token Name <- ('a'..='z' | '_') ('a'..='z' | '_' | '0'..='9')*;
            token Number <- '0'..='9'+ ('.' '0'..='9'+)?;

            pub script: usize <- () => { 0 } | before:script last:statement "\n" => { before + last };
            pub statement: usize <- "let" Name "=" sum:sum => { sum } | "print" sum:sum => { sum };
            sum: usize <- operand | a:sum ("+" | "-" | ">" | ">=") b:operand => { a + b };
            operand: usize
                <- (Name | Number | string) => { 1 }
                 | Name "(" list:list ")" => { list }
                 | "[" list:list "]" => { list };
            list: usize <- sum | a:list "," b:sum => { a + b };
        }
    };
}

script! {
    struct Plain;
    token Quoted <- '"' (ANY - '"')* '"';
    string <- Quoted;
}

script! {
    struct Modes;
    #[push(quoted)] token "\"";
    #[pop] token "}";
    mode quoted {
        token Text <- (ANY - ('"' | '{'))+;
        #[push(main)] token "{";
        #[pop] token "\"";
    }
    string <- "\"" (Text | "{" Name "}")* "\"";
}

script! {
    #[scanner(contextual)]
    struct Contextual;
    token Quoted <- '"' (ANY - '"')* '"';
    string <- Quoted;
}

script! {
    struct Hooks;
    token "\n" -> { if !scanner.can_take(token!("\n")) { scanner.skip() } };
    token Quoted <- '"' (ANY - '"')* '"';
    string <- Quoted;
}

bistack::grammar! {
    #[scanner(none)]
    pub struct Scannerless;
    class Letter('a'..='z', '_');
    class Digit('0'..='9');

    pub script: usize
        <- () => { 0 }
         | before:script last:statement "\n" => { before + last }
         | before:script "#" (ANY - '\n')* "\n" => { before };
    pub statement: usize <- "let" " "+ name " "* "=" " "* sum:sum => { sum } | "print" " "+ sum:sum => { sum };
    sum: usize <- a:operand " "* => { a } | a:sum ("+" | "-" | ">" "="?) " "* b:operand " "* => { a + b };
    operand: usize
        <- (name | number | string) => { 1 }
         | name "(" list:list ")" => { list }
         | "[" list:list "]" => { list };
    list: usize <- sum | a:list "," " "* b:sum => { a + b };
    name <- Letter (Letter | Digit)*;
    number <- Digit+ ("." Digit+)?;
    string <- '"' (ANY - '"')* '"';
}
