//! The patterns of a `case`.

bistack::rules! {
    pub(super) rules;

    patterns: Pattern<'input> <- pattern | items:tuple<maybe_star_pattern> => { Pattern::Sequence(items) };
    #[label("a pattern")]
    pattern: Pattern<'input>
        <- or_pattern
         | inner:or_pattern "as" name:capture => { Pattern::As(Box::new(inner), name) };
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
}
