use super::by_peers::Counts;

bistack::grammar! {
    #[bytes]
    struct C;
    enum Kind;

    class Alnum(Digit('0'..='9'), Letter('a'..='z', 'A'..='Z', '_'));
    class Blank(' ', '\t', '\r', '\n', '\x0c');

    skip Blank+;

    // In the order of the peers' enum, so that the counts line up.
    token Auto <- "auto"; token Break <- "break"; token Case <- "case"; token CharType <- "char";
    token Const <- "const"; token Continue <- "continue"; token Default <- "default"; token Do <- "do";
    token Double <- "double"; token Else <- "else"; token Enum <- "enum"; token Extern <- "extern";
    token Float <- "float"; token For <- "for"; token Goto <- "goto"; token If <- "if"; token Int <- "int";
    token Long <- "long"; token Register <- "register"; token Return <- "return"; token Short <- "short";
    token Signed <- "signed"; token Sizeof <- "sizeof"; token Static <- "static"; token Struct <- "struct";
    token Switch <- "switch"; token Typedef <- "typedef"; token Union <- "union"; token Unsigned <- "unsigned";
    token Void <- "void"; token Volatile <- "volatile"; token While <- "while"; token LParen <- "(";
    token RParen <- ")"; token LBracket <- "["; token RBracket <- "]"; token LBrace <- "{"; token RBrace <- "}";
    token Comma <- ","; token Semi <- ";"; token Colon <- ":"; token Question <- "?"; token Dot <- ".";
    token Ellipsis <- "..."; token Arrow <- "->"; token Hash <- "#"; token Plus <- "+"; token Minus <- "-";
    token Star <- "*"; token Slash <- "/"; token Percent <- "%"; token Amp <- "&"; token Pipe <- "|";
    token Caret <- "^"; token Tilde <- "~"; token Bang <- "!"; token Assign <- "="; token Lt <- "<";
    token Gt <- ">"; token Le <- "<="; token Ge <- ">="; token Eq <- "=="; token Ne <- "!="; token And <- "&&";
    token Or <- "||"; token Shl <- "<<"; token Shr <- ">>"; token Inc <- "++"; token Dec <- "--";
    token Ident <- Letter Alnum*;
    token Number <- Digit (Alnum | '.')*;
    token Str <- '"' (ANY - ('"' | '\\' | '\n') | '\\' ANY)* '"';
    token Char <- '\'' (ANY - ('\'' | '\\' | '\n') | '\\' ANY)* '\'';
    token LineComment <- "//" (ANY - '\n')*;
    token BlockComment <- "/*" (ANY - '*' | '*'+ ANY - ('*' | '/'))* '*'+ '/';
    token Other <- ANY - Blank;
}

pub fn bistack(text: &str) -> Counts {
    let mut counts = [0; _];
    for token in C::tokens(text.as_bytes()) {
        counts[token.expect("every byte starts a token").kind().expect("every token has a name") as usize] += 1;
    }
    counts
}
