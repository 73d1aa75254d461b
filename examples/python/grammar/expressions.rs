//! Expressions, from atoms up to lists of them.

bistack::rules! {
    pub(super) rules;

    // ---- Atoms ----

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

    // ---- Primaries ----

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

    // ---- Operators ----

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

    // ---- Lists ----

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
}
