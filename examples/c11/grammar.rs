//! The grammar of C11, after Annex A of the standard. Scopes are handled as in Jourdan and Pottier, "A Simple, Possibly
//! Correct LR Parser for C11".

use super::scopes::{Declarator, Declared, Scopes, Shape};

bistack::grammar! {
    /// The syntax of C11 after preprocessing. Its constraints are left to a compiler.
    pub struct C11;

    type State = Scopes<'input>;

    // Tokens (6.4)

    class Hex(Digit(Octal('0'..='7'), '8', '9'), 'a'..='f', 'A'..='F');
    class Inline(ANY - ('\n' | '\r'));

    skip (' ' | '\t'..='\r')+;
    skip "/*" (ANY - '*' | '*'+ ANY - ('*' | '/'))* '*'+ '/';
    // A preprocessor leaves line markers and pragmas.
    skip ("//" | '#' ' '* (Digit | "line" | "pragma")) Inline*;

    fragment Universal <- "\\u" Hex{4} | "\\U" Hex{8};
    fragment Following <- unicode!(XID_Continue) | Universal;
    #[label("an identifier")]
    token Name <- (unicode!(XID_Start) | '_' | Universal) Following*;
    #[label("a type name")]
    token TypeName <- Name if { state.is_type(text) };

    fragment Long <- "l" | "L" | "ll" | "LL";
    fragment Integer <- (Digit - '0' Digit* | '0' Octal* | nocase!("0x") Hex+) (nocase!("u") Long? | Long nocase!("u")?)?;
    fragment Power <- ('+' | '-')? Digit+;
    fragment Decimal <- (Digit* '.' Digit+ | Digit+ '.') (nocase!("e") Power)? | Digit+ nocase!("e") Power;
    fragment Hexadecimal <- nocase!("0x") (Hex* '.' Hex+ | Hex+ '.'?) nocase!("p") Power;
    fragment Escape <- '\\' (regex!(r#"['"?\\abfnrtv]"#) | Octal | 'x' Hex) | Universal;
    #[label("a constant")]
    token Constant
        <- Integer
         | (Decimal | Hexadecimal) regex!("[flFL]")?
         | regex!("[LuU]")? '\'' (Inline - ('\'' | '\\') | Escape)+ '\'';
    // A preprocessing number that is no constant, such as `0xe+1`. No rule takes it, so it is an error.
    #[allow(unused)]
    token Malformed <- '.'? Digit (Following | '.' | regex!("[eEpP][+-]"))*;
    #[label("a string")]
    token String <- regex!("u8|[LuU]")? '"' (Inline - ('"' | '\\') | Escape)* '"';

    #[label("\"[\"")] class OpenBracket("[", "<:");
    #[label("\"]\"")] class CloseBracket("]", ":>");
    #[label("\"{\"")] class OpenBrace("{", "<%");
    #[label("\"}\"")] class CloseBrace("}", "%>");

    precedence {
        left "||";
        left "&&";
        left "|";
        left "^";
        left "&";
        left "==" "!=";
        left "<" ">" "<=" ">=";
        left "<<" ">>";
        left "+" "-";
        left "*" "/" "%";
        // An `else` goes with the nearest `if`, and `_Atomic (` begins a type specifier.
        order COMPLETE;
        order "else" "(";
    }

    // Scopes (6.2.1)

    /// Where a name is being declared, it may be one that is a type so far.
    name: &'input str <- Name | TypeName;
    enter: usize <- () => { state.enter() };
    scoped<X>: Vec<Declared<'input>> <- entered:enter X => { state.leave(entered) };

    // Expressions (6.5)

    #[label("a binary operator")]
    class Binary("||", "&&", "|", "^", "&", "==", "!=", "<", ">", "<=", ">=", "<<", ">>", "+", "-", "*", "/", "%");
    #[label("an assignment operator")]
    class Assign("=", "*=", "/=", "%=", "+=", "-=", "<<=", ">>=", "&=", "^=", "|=");

    postfix
        <- Name | Constant | String+ | "(" expression ")"
         | "_Generic" "(" assignment ("," (type_name | "default") ":" assignment)+ ")"
         | "(" type_name ")" initializer_list
         | postfix (OpenBracket expression CloseBracket | "(" assignment ** "," ")" | ("." | "->") name | "++" | "--");
    unary
        <- postfix
         | ("++" | "--" | "sizeof") unary
         | ("&" | "*" | "+" | "-" | "~" | "!") cast
         | ("sizeof" | "_Alignof") "(" type_name ")";
    #[label("an expression")]
    cast <- unary | "(" type_name ")" cast;
    binary <- cast | binary Binary binary;
    conditional <- binary ("?" expression ":" conditional)?;
    assignment <- conditional | unary Assign assignment;
    expression <- assignment ++ ",";

    // Declarations (6.7)

    #[label("a declaration")]
    declaration <- (specifiers | declarators) ";" | static_assertion;
    static_assertion <- "_Static_assert" "(" conditional "," String+ ")" ";";

    /// A name is in scope from the end of its declarator on. The value of these rules is whether there was a `typedef`.
    declarators: bool <- is_type:declared ("=" initializer)? => { is_type };
    declared: bool <- is_type:(specifiers | declarators ",") declarator:declarator<name, name> => {
        state.declare((declarator.name, is_type));
        is_type
    };

    /// After a type specifier that stands alone, or after any basic one, a type name can only be the declared name.
    specifiers: bool
        <- before:modifier* sole_type after:modifier* => { before.contains(&true) || after.contains(&true) }
         | before:modifier* Basic (after:modifier | Basic)* => { before.contains(&true) || after.contains(&Some(true)) };
    member_specifiers <- attribute* (sole_type attribute* | Basic (attribute | Basic)*);

    #[label("a basic type")]
    class Basic("char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Complex");
    sole_type <- "void" | "_Bool" | TypeName | "_Atomic" "(" type_name ")" | aggregate | enumeration;
    modifier: bool
        <- "typedef" => { true }
         | ("extern" | "static" | "_Thread_local" | "auto" | "register" | "inline" | "_Noreturn" | attribute) => { false };
    attribute <- qualifier | "_Alignas" "(" (type_name | conditional) ")";
    qualifier <- "const" | "restrict" | "volatile" | #[prec(COMPLETE)] "_Atomic";

    aggregate <- ("struct" | "union") (name | name? OpenBrace member+ CloseBrace);
    member <- member_specifiers (declarator<name, name> | declarator<name, name>? ":" conditional) ** "," ";" | static_assertion;
    enumeration <- "enum" (name | name? OpenBrace enumerator ++ "," ","? CloseBrace);
    enumerator <- name:name ("=" conditional)? => { state.declare((name, false)) };

    /// `First` is what can be declared at its very start, and `Bracketed` what can right after a bracket.
    declarator<First, Bracketed>: Declarator<'input>
        <- direct<First, Bracketed>
         | pointer inner:direct<name, Bracketed> => { inner.derive(Shape::PointerOrArray) };
    /// A bracket may also open a parameter list, so it enters a scope in any case.
    direct<First, Bracketed>: Declarator<'input>
        <- name:First => { Declarator { name, shape: None } }
         | "(" enter inner:declarator<Bracketed, Bracketed> ")" => { inner }
         | inner:direct<First, Bracketed> dimension => { inner.derive(Shape::PointerOrArray) }
         | inner:direct<First, Bracketed> "(" declared:scoped<parameters | Name ** ","> ")" => {
               inner.derive(Shape::Function(declared))
           };
    pointer <- ("*" qualifier*)+;
    dimension
        <- OpenBracket (qualifier* (assignment | "*")? | ("static" qualifier* | qualifier+ "static") assignment) CloseBracket;

    parameters <- parameter ++ "," ("," "...")?;
    /// In `int (T)`, a type name is a parameter's type, and not a parameter's name in brackets (6.7.6.3).
    parameter
        <- specifiers declarator:declarator<name, Name> => { state.declare((declarator.name, false)) }
         | specifiers abstract_declarator?;

    type_name <- member_specifiers abstract_declarator?;
    abstract_declarator <- pointer | pointer? direct_abstract;
    direct_abstract <- "(" enter abstract_declarator ")" | direct_abstract? (dimension | "(" scoped<parameters?> ")");

    initializer <- assignment | initializer_list;
    initializer_list <- OpenBrace ((designator+ "=")? initializer) ++ "," ","? CloseBrace;
    designator <- OpenBracket conditional CloseBracket | "." name;

    // Statements (6.8)

    #[label("a statement")]
    statement <- (name | "case" conditional | "default") ":" statement | expression? ";" | jump ";" | scoped<block | control>;
    jump <- "goto" name | "continue" | "break" | "return" expression?;
    block <- OpenBrace (declaration | statement)* CloseBrace;

    /// Each of these is a scope, and so is each statement in it.
    control
        <- #[prec(COMPLETE)] "if" "(" expression ")" scoped<statement> ("else" scoped<statement>)?
         | ("switch" | "while") "(" expression ")" scoped<statement>
         | "do" scoped<statement> "while" "(" expression ")" ";"
         | "for" "(" (declaration | expression? ";") expression? ";" expression? ")" scoped<statement>;

    // External definitions (6.9)

    pub translation_unit <- (declaration | function_definition)+;

    /// The declarations before the body are those of an old-style definition.
    function_definition <- entered:function_head declaration* block => { state.leave(entered); };
    function_head: usize <- specifiers declarator:declarator<name, name> => {
        let Some(Shape::Function(parameters)) = declarator.shape else {
            return Err(format!("`{}` is no function, so `=`, `,` or `;` must follow", declarator.name).into());
        };
        state.declare((declarator.name, false));
        let entered = state.enter();
        parameters.into_iter().for_each(|parameter| state.declare(parameter));
        entered
    };
}
