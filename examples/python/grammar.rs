//! The grammar of Python 3.12, after chapters 2 and 6 to 8 of its language reference.
//!
//! Targets, patterns and expressions each have rules of their own. Where the parser cannot yet tell which it is reading,
//! it forks: at a target, at the soft keyword `match`, and at a bracket after `with`.

use super::layout::Layout;
use super::literals::{check_bytes, check_string, conversion};
use super::tree::{
    Alias, Argument, Block, Case, Class, Clause, DictItem, Expr, Field, Function, Handler, Parameter, Parameters,
    Pattern, Piece, Statement, Step, Target, Try, TypeParameter, WithItem, prepend,
};

bistack::grammar! {
    /// Python 3.12, as `ast.parse` takes it. What only the compiler checks, such as `return` outside a function, is not
    /// looked at.
    pub struct Python;
    pub mod views;

    type State = Layout;

    // ---- Tokens: lines and indentation ----

    class Source(ANY - '\0');
    class Break('\n', '\r');
    class Space(' ', '\t', '\x0c');

    fragment LineEnd <- "\r\n" | Break;
    fragment Comment <- '#' (Source - Break)*;
    fragment LineStart <- (Space | '\\' LineEnd)* Comment?;

    skip Space* Comment;
    skip Space+ -> {
        // The first line has no line end before it to take in its indentation.
        if span.start == 0 && !scanner.is_at_end() && state.start_line(text)?.opened > 0 {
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
            let change = state.start_line(text)?;
            (0..change.opened).for_each(|_| scanner.insert(token!(Indent)));
            (0..change.closed).for_each(|_| scanner.insert(token!(Dedent)));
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

    // ---- Tokens: names and literals ----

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

    // ---- Tokens: f-strings ----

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

    // ---- Lists ----

    /// One or more, and perhaps a comma after the last.
    #[inline]
    commas<Item>: Vec<Item> <- items:Item ++ "," ","?;
    /// The same with at least one comma, which is what makes a tuple.
    #[inline]
    tuple<Item>: Vec<Item> <- mut items:(Item ",")+ last:Item? => { items.extend(last); items };

    // ---- Expressions: atoms ----

    // Where a statement begins, `match` is a name in `match (a)` and `match -a` unless a colon and a block follow.
    #[fork]
    #[label("an expression")]
    atom: Expr<'input>
        <- name:Identifier => { Expr::Name(name) }
         | spelling:("None" | "True" | "False" | "...") => { Expr::Constant(spelling) }
         | spelling:Number => { Expr::Number(spelling) }
         | strings
         | parenth_form
         | list_display
         | set_display
         | dict_display
         | generator_expression;

    strings: Expr<'input>
        <- pieces:(spelling:String => { Piece::String(spelling) } | fstring)+ => { Expr::Strings(pieces) }
         | spellings:Bytes+ => { Expr::Bytes(spellings) };
    fstring: Piece<'input> <- start:FStringStart pieces:fstring_piece* FStringEnd => { Piece::FString(start, pieces) };
    #[inline]
    fstring_piece: Piece<'input> <- spelling:FStringMiddle => { Piece::Text(spelling) } | replacement_field;
    replacement_field: Piece<'input>
        <- FieldStart value:list_or_yield equals:"="? conversion:conversion? format:format_spec? "}" => {
            Piece::Field(Box::new(Field { value, shows_source: equals.is_some(), conversion, format }))
        };
    conversion: char <- spelling:text!("!" Identifier) => { conversion(spelling)? };
    format_spec: Vec<Piece<'input>> <- start:FormatStart pieces:fstring_piece* => {
        if start == ":=" { prepend(Piece::Text(&start[1..]), pieces) } else { pieces }
    };

    parenth_form: Expr<'input>
        <- "(" (assignment_expression | yield_expression) ")"
         | "(" items:tuple<starred_item>? ")" => { Expr::Tuple(items.unwrap_or_default()) };
    list_display: Expr<'input>
        <- "[" items:commas<starred_item>? "]" => { Expr::List(items.unwrap_or_default()) }
         | "[" item:assignment_expression clauses:comp_clauses "]" => { Expr::ListOf(Box::new(item), clauses) };
    set_display: Expr<'input>
        <- "{" items:commas<starred_item> "}" => { Expr::Set(items) }
         | "{" item:assignment_expression clauses:comp_clauses "}" => { Expr::SetOf(Box::new(item), clauses) };
    dict_display: Expr<'input>
        <- "{" items:commas<dict_item>? "}" => { Expr::Dict(items.unwrap_or_default()) }
         | "{" key:expression ":" value:expression clauses:comp_clauses "}" => {
             Expr::DictOf(Box::new([key, value]), clauses)
         };
    dict_item: DictItem<'input>
        <- key:expression ":" value:expression => { DictItem::Pair(key, value) }
         | "**" mapping:or_expr => { DictItem::Unpacked(mapping) };
    generator_expression: Expr<'input>
        <- "(" item:assignment_expression clauses:comp_clauses ")" => { Expr::Generator(Box::new(item), clauses) };

    comp_clauses: Vec<Clause<'input>> <- comp_for+;
    comp_for: Clause<'input>
        <- marker:"async"? "for" target:target_list "in" source:or_test conditions:("if" or_test)* => {
            Clause { is_async: marker.is_some(), target, source, conditions }
        };

    // ---- Expressions: primaries ----

    #[label("an expression")]
    primary: Expr<'input> <- atom | attributeref | subscription | call;
    attributeref: Expr<'input> <- object:primary "." name:Identifier => { object.then(Step::Attribute(name)) };

    subscription: Expr<'input>
        <- object:primary "[" index:slice_item "]" => { object.then(Step::index(index)) }
         | object:primary "[" items:tuple<slice_item> "]" => { object.then(Step::Index(Expr::Tuple(items))) };
    slice_item: Expr<'input>
        <- assignment_expression
         | "*" items:expression => { Expr::Starred(Box::new(items)) }
         | lower:expression? ":" upper:expression? stride:(":" expression?)? => {
             Expr::Slice(Box::new([lower, upper, stride.flatten()]))
         };

    call: Expr<'input>
        <- callee:primary "(" arguments:argument_list? ")" => { callee.then(Step::Call(arguments.unwrap_or_default())) }
         | callee:primary only:generator_expression => { callee.then(Step::Call(vec![Argument::Positional(only)])) };

    // No plain argument follows a keyword, and no `*` follows a `**`.
    argument_list: Vec<Argument<'input>>
        <- mut arguments:(positional_item | iterable_item) ++ "," rest:("," starred_and_keywords?)? => {
             arguments.extend(rest.flatten().unwrap_or_default());
             arguments
         }
         | starred_and_keywords;
    starred_and_keywords: Vec<Argument<'input>>
        <- first:keyword_item mut others:("," (keyword_item | iterable_item))* rest:("," keywords_arguments?)? => {
             others.extend(rest.flatten().unwrap_or_default());
             prepend(first, others)
         }
         | keywords_arguments;
    keywords_arguments: Vec<Argument<'input>>
        <- first:mapping_item others:("," (keyword_item | mapping_item))* ","? => { prepend(first, others) };
    positional_item: Argument<'input> <- value:assignment_expression => { Argument::Positional(value) };
    iterable_item: Argument<'input> <- "*" value:expression => { Argument::Iterable(value) };
    keyword_item: Argument<'input> <- name:Identifier "=" value:expression => { Argument::Keyword(name, value) };
    mapping_item: Argument<'input> <- "**" value:expression => { Argument::Mapping(value) };

    // ---- Expressions: operators ----

    #[label("an expression")]
    #[operators(tightest_first)]
    or_expr: Expr<'input>
        <- primary
         | "await" operand:primary => { Expr::Await(Box::new(operand)) }
         | #[right] left:or_expr operator:"**" right:or_expr => { left.binary(operator, right) }
         | operator:("-" | "+" | "~") operand:or_expr => { Expr::Unary(operator, Box::new(operand)) }
         | left:or_expr operator:("*" | "@" | "/" | "//" | "%") right:or_expr => { left.binary(operator, right) }
         | left:or_expr operator:("+" | "-") right:or_expr => { left.binary(operator, right) }
         | left:or_expr operator:("<<" | ">>") right:or_expr => { left.binary(operator, right) }
         | left:or_expr operator:"&" right:or_expr => { left.binary(operator, right) }
         | left:or_expr operator:"^" right:or_expr => { left.binary(operator, right) }
         | left:or_expr operator:"|" right:or_expr => { left.binary(operator, right) };

    comparison: Expr<'input>
        <- first:or_expr links:(comp_operator or_expr)+ => { Expr::Comparison(Box::new(first), links) };
    comp_operator: &'input str
        <- spelling:("<" | ">" | "==" | ">=" | "<=" | "!=" | "in" | "is")
         | "is" "not" => { "is not" }
         | "not" "in" => { "not in" };

    #[label("an expression")]
    #[operators(tightest_first)]
    or_test: Expr<'input>
        <- or_expr
         | comparison
         | operator:"not" operand:or_test => { Expr::Unary(operator, Box::new(operand)) }
         | left:or_test operator:"and" right:or_test => { left.binary(operator, right) }
         | left:or_test operator:"or" right:or_test => { left.binary(operator, right) };

    #[label("an expression")]
    expression: Expr<'input> <- or_test | conditional_expression | lambda_expr;
    conditional_expression: Expr<'input> <- then:or_test "if" condition:or_test "else" otherwise:expression => {
        Expr::Conditional(Box::new([condition, then, otherwise]))
    };
    lambda_expr: Expr<'input>
        <- "lambda" parameters:parameter_list<bare_parameter, bare_parameter>? ":" body:expression => {
            Expr::Lambda(Box::new(parameters.unwrap_or_default()), Box::new(body))
        };

    #[label("an expression")]
    assignment_expression: Expr<'input>
        <- expression
         | name:Identifier ":=" value:expression => { Expr::Named(name, Box::new(value)) };

    // ---- Expressions: lists ----

    starred: Expr<'input> <- "*" items:or_expr => { Expr::Starred(Box::new(items)) };
    #[inline]
    starred_item: Expr<'input> <- assignment_expression | starred;
    #[label("an expression")]
    expression_list: Expr<'input> <- expression | starred | items:tuple<expression | starred> => { Expr::Tuple(items) };

    yield_expression: Expr<'input>
        <- "yield" value:expression_list? => { Expr::Yield(value.map(Box::new)) }
         | "yield" "from" source:expression => { Expr::YieldFrom(Box::new(source)) };
    #[inline]
    list_or_yield: Expr<'input> <- expression_list | yield_expression;

    // ---- Targets ----

    // In `a, b = c` and `a, b`, only what follows the list tells whether `a` is a target or an expression.
    #[fork]
    #[label("a target")]
    target: Target<'input>
        <- name:Identifier => { Target::Name(name) }
         | part:(attributeref | subscription) => { Target::Part(part) }
         | "(" target ")"
         | "(" items:tuple<star_target>? ")" => { Target::Tuple(items.unwrap_or_default()) }
         | "[" items:commas<star_target>? "]" => { Target::List(items.unwrap_or_default()) };
    #[inline]
    star_target: Target<'input> <- target | "*" rest:target => { Target::Starred(Box::new(rest)) };
    #[label("a target")]
    target_list: Target<'input> <- star_target | items:tuple<star_target> => { Target::Tuple(items) };

    #[fork]
    augtarget: Target<'input>
        <- name:Identifier => { Target::Name(name) }
         | part:(attributeref | subscription) => { Target::Part(part) }
         | "(" augtarget ")";

    #[fork]
    #[label("a target")]
    del_target: Target<'input>
        <- name:Identifier => { Target::Name(name) }
         | part:(attributeref | subscription) => { Target::Part(part) }
         | "(" del_target ")"
         | "(" items:tuple<del_target>? ")" => { Target::Tuple(items.unwrap_or_default()) }
         | "[" items:commas<del_target>? "]" => { Target::List(items.unwrap_or_default()) };

    // ---- Patterns ----

    patterns: Pattern<'input> <- pattern | items:tuple<maybe_star_pattern> => { Pattern::Sequence(items) };
    #[label("a pattern")]
    pattern: Pattern<'input> <- or_pattern | inner:or_pattern "as" name:capture => { Pattern::As(Box::new(inner), name) };
    or_pattern: Pattern<'input>
        <- closed_pattern
         | first:closed_pattern others:("|" closed_pattern)+ => { Pattern::Or(prepend(first, others)) };

    #[label("a pattern")]
    closed_pattern: Pattern<'input>
        <- literal_pattern
         | name:capture => { Pattern::Capture(name) }
         | "_" => { Pattern::Wildcard }
         | value_pattern
         | "(" pattern ")"
         | sequence_pattern
         | mapping_pattern
         | class_pattern;

    capture: &'input str <- !"_" name:Identifier;
    literal_pattern: Pattern<'input>
        <- spelling:text!("-"? (Number | Real ("+" | "-") Imaginary)) => { Pattern::Literal(Expr::Number(spelling)) }
         | spelling:("None" | "True" | "False") => { Pattern::Literal(Expr::Constant(spelling)) }
         | value:strings => { Pattern::Literal(value) };
    value_pattern: Pattern<'input>
        <- first:Identifier others:("." Identifier)+ => { Pattern::Value(prepend(first, others)) };

    sequence_pattern: Pattern<'input>
        <- "[" items:commas<maybe_star_pattern>? "]" => { Pattern::Sequence(items.unwrap_or_default()) }
         | "(" items:tuple<maybe_star_pattern>? ")" => { Pattern::Sequence(items.unwrap_or_default()) };
    #[inline]
    maybe_star_pattern: Pattern<'input> <- pattern | "*" name:Identifier => { Pattern::Star(name) };

    mapping_pattern: Pattern<'input>
        <- "{" items:commas<key_value_pattern>? "}" => { Pattern::Mapping(items.unwrap_or_default(), None) }
         | "{" items:(key_value_pattern ",")* "**" rest:capture ","? "}" => { Pattern::Mapping(items, Some(rest)) };
    key_value_pattern: (Pattern<'input>, Pattern<'input>) <- key:(literal_pattern | value_pattern) ":" value:pattern;

    class_pattern: Pattern<'input>
        <- name:Identifier ++ "." "(" positional:commas<pattern>? ")" => {
             Pattern::Class(name, positional.unwrap_or_default(), Vec::new())
         }
         | name:Identifier ++ "." "(" positional:(pattern ",")* keywords:commas<keyword_pattern> ")" => {
             Pattern::Class(name, positional, keywords)
         };
    keyword_pattern: (&'input str, Pattern<'input>) <- name:Identifier "=" value:pattern;

    // ---- Simple statements ----

    #[label("a statement")]
    simple_stmt: Statement<'input>
        <- value:list_or_yield => { Statement::Expression(value) }
         | assignment_stmt
         | "assert" condition:expression message:("," expression)? => { Statement::Assert(condition, message) }
         | "pass" => { Statement::Pass }
         | "del" targets:commas<del_target> => { Statement::Delete(targets) }
         | "return" value:expression_list? => { Statement::Return(value) }
         | "raise" (error:expression cause:("from" expression)?)? => { Statement::Raise(error, cause.flatten()) }
         | "break" => { Statement::Break }
         | "continue" => { Statement::Continue }
         | import_stmt
         | "global" names:Identifier ++ "," => { Statement::Global(names) }
         | "nonlocal" names:Identifier ++ "," => { Statement::Nonlocal(names) }
         | type_stmt;

    #[label("an augmented assignment")]
    class AugmentedOperator("+=", "-=", "*=", "@=", "/=", "//=", "%=", "**=", ">>=", "<<=", "&=", "^=", "|=");
    assignment_stmt: Statement<'input>
        <- targets:(target_list "=")+ value:list_or_yield => { Statement::Assign(targets, value) }
         | target:augtarget operator:AugmentedOperator value:list_or_yield => {
             Statement::Augment(Box::new(target), operator, value)
         }
         | target:augtarget ":" annotation:expression value:("=" list_or_yield)? => {
             Statement::Annotate(Box::new(target), annotation, value)
         };

    type_stmt: Statement<'input> <- "type" name:Identifier parameters:type_params? "=" value:expression => {
        Statement::TypeAlias(name, parameters.unwrap_or_default(), value)
    };

    import_stmt: Statement<'input>
        <- "import" modules:alias<module> ++ "," => { Statement::Import(modules) }
         | "from" source:relative_module "import" names:imported_names => { Statement::ImportFrom(source, names) };
    imported_names: Vec<Alias<'input>>
        <- alias<Identifier> ++ ","
         | "(" commas<alias<Identifier>> ")"
         | name:"*" => { vec![Alias { name, rename: None }] };
    alias<Imported>: Alias<'input> <- name:Imported rename:("as" Identifier)? => { Alias { name, rename } };
    module: &'input str <- text!(Identifier ++ ".");
    relative_module: &'input str <- text!(("." | "...")* Identifier ++ "." | ("." | "...")+);

    // ---- Compound statements ----

    pub file_input: Block<'input> <- Newline? body:statements? => { body.unwrap_or_default() };

    statements: Block<'input>
        <- stmt_list
         | only:compound_stmt => { vec![only] }
         | mut block:statements line:stmt_list => { block.extend(line); block }
         | mut block:statements next:compound_stmt => { block.push(next); block };
    stmt_list: Block<'input> <- line:simple_stmt ++ ";" ";"? Newline;
    suite: Block<'input> <- ":" body:stmt_list | ":" Newline Indent body:statements Dedent;

    #[label("a statement")]
    compound_stmt: Statement<'input>
        <- if_stmt | while_stmt | for_stmt | try_stmt | with_stmt | match_stmt | funcdef | classdef;

    if_stmt: Statement<'input>
        <- "if" branches:(assignment_expression suite) ++ "elif" otherwise:else_clause? => {
            Statement::If(branches, otherwise)
        };
    else_clause: Block<'input> <- "else" suite;
    while_stmt: Statement<'input> <- "while" condition:assignment_expression body:suite otherwise:else_clause? => {
        Statement::While(condition, body, otherwise)
    };
    for_stmt: Statement<'input>
        <- marker:"async"? "for" target:target_list "in" source:expression_list body:suite otherwise:else_clause? => {
            let head = Clause { is_async: marker.is_some(), target, source, conditions: Vec::new() };
            Statement::For(Box::new(head), body, otherwise)
        };

    try_stmt: Statement<'input>
        <- "try" body:suite handlers:(except_clause+ | except_star_clause+) otherwise:else_clause?
           finally:finally_clause? => { Statement::Try(Box::new(Try { body, handlers, otherwise, finally })) }
         | "try" body:suite finally:finally_clause => {
             Statement::Try(Box::new(Try { body, handlers: Vec::new(), otherwise: None, finally: Some(finally) }))
         };
    except_clause: Handler<'input> <- "except" (kind:expression name:("as" Identifier)?)? body:suite => {
        Handler { is_for_groups: false, kind, name: name.flatten(), body }
    };
    except_star_clause: Handler<'input> <- "except" "*" kind:expression name:("as" Identifier)? body:suite => {
        Handler { is_for_groups: true, kind: Some(kind), name, body }
    };
    finally_clause: Block<'input> <- "finally" suite;

    with_stmt: Statement<'input> <- marker:"async"? "with" items:with_stmt_contents body:suite => {
        Statement::With { is_async: marker.is_some(), items, body }
    };
    // `with (a, b):` has two items and not one tuple, so the first alternative wins where both fit.
    #[fork(first)]
    with_stmt_contents: Vec<WithItem<'input>> <- "(" commas<with_item> ")" | with_item ++ ",";
    #[fork]
    with_item: WithItem<'input> <- manager:expression target:("as" star_target)? => { WithItem { manager, target } };

    match_stmt: Statement<'input>
        <- "match" subject:subject_expr ":" Newline Indent cases:case_block+ Dedent => {
            Statement::Match(subject, cases)
        };
    subject_expr: Expr<'input> <- assignment_expression | items:tuple<starred_item> => { Expr::Tuple(items) };
    case_block: Case<'input>
        <- "case" pattern:patterns guard:("if" assignment_expression)? body:suite => { Case { pattern, guard, body } };

    // ---- Definitions ----

    funcdef: Statement<'input>
        <- decorators:decorator* marker:"async"? "def" name:Identifier type_parameters:type_params?
           "(" parameters:parameter_list<parameter, star_parameter>? ")" returns:("->" expression)? body:suite => {
            Statement::Function(Box::new(Function {
                decorators,
                is_async: marker.is_some(),
                name,
                type_parameters: type_parameters.unwrap_or_default(),
                parameters: parameters.unwrap_or_default(),
                returns,
                body,
            }))
        };
    classdef: Statement<'input>
        <- decorators:decorator* "class" name:Identifier type_parameters:type_params?
           bases:("(" argument_list? ")")? body:suite => {
            Statement::Class(Box::new(Class {
                decorators,
                name,
                type_parameters: type_parameters.unwrap_or_default(),
                bases: bases.flatten().unwrap_or_default(),
                body,
            }))
        };
    decorator: Expr<'input> <- "@" value:assignment_expression Newline;

    // A function and a lambda differ in whether a parameter may have an annotation.
    parameter_list<Single, Star>: Parameters<'input>
        <- leading:defparameter<Single> ++ "," "," "/" rest:("," parameter_list_no_posonly<Single, Star>?)? => {
             rest.flatten().unwrap_or_default().with_positional_only(leading)?
         }
         | parameter_list_no_posonly<Single, Star>;
    parameter_list_no_posonly<Single, Star>: Parameters<'input>
        <- leading:defparameter<Single> ++ "," rest:("," parameter_list_starargs<Single, Star>?)? => {
             rest.flatten().unwrap_or_default().with_ordinary(leading)?
         }
         | parameter_list_starargs<Single, Star>;
    parameter_list_starargs<Single, Star>: Parameters<'input>
        <- "*" star:Star keyword_only:("," defparameter<Single>)* last:("," parameter_star_kwargs<Single>?)? => {
             Parameters { star: Some(star), keyword_only, double_star: last.flatten(), ..Parameters::default() }
         }
         | "*" keyword_only:("," defparameter<Single>)+ last:("," parameter_star_kwargs<Single>?)? => {
             Parameters { keyword_only, double_star: last.flatten(), ..Parameters::default() }
         }
         | last:parameter_star_kwargs<Single> => { Parameters { double_star: Some(last), ..Parameters::default() } };
    parameter_star_kwargs<Single>: Parameter<'input> <- "**" Single ","?;
    defparameter<Single>: Parameter<'input>
        <- parameter:Single default:("=" expression)? => { Parameter { default, ..parameter } };

    bare_parameter: Parameter<'input> <- name:Identifier => { Parameter::new(name, None) };
    parameter: Parameter<'input> <- name:Identifier annotation:(":" expression)? => { Parameter::new(name, annotation) };
    star_parameter: Parameter<'input>
        <- name:Identifier annotation:(":" (expression | starred))? => { Parameter::new(name, annotation) };

    type_params: Vec<TypeParameter<'input>> <- "[" commas<type_param> "]";
    type_param: TypeParameter<'input>
        <- name:Identifier bound:(":" expression)? => { TypeParameter::Variable(name, bound) }
         | "*" name:Identifier => { TypeParameter::Tuple(name) }
         | "**" name:Identifier => { TypeParameter::Parameters(name) };
}
