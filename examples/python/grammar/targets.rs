//! What can be assigned to or deleted. A target begins as an expression does, so each of these rules forks.

bistack::rules! {
    pub(super) rules;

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
}
