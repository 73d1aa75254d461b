//! The pieces of code that the bottom-up and the top-down parser are both made of.

use crate::emit::reduction::{Needs, Reductions, Tracking};
use crate::lower::{Model, Role};
use bistack_automata::{RuleId, SymbolId};

pub const ACCEPT: &str = "break 'accepted;";
pub const REFUSE: &str = "return __bistack::Err(__bistack::Abort::Refused);";

pub struct Parser {
    pub function: String,
    /// For the impl of `Language`.
    pub methods: String,
}

pub struct Pieces<'p, 's> {
    pub model: &'p Model<'s>,
    reductions: &'p Reductions,
    pub tracking: Tracking,
}

impl<'p, 's> Pieces<'p, 's> {
    pub fn new(model: &'p Model<'s>, reductions: &'p Reductions) -> Self {
        Pieces { model, reductions, tracking: reductions.tracking(model) }
    }

    /// The function around `body`, with the locals that the other pieces use. The stacks are locals too, so that their
    /// lengths can be in registers.
    pub fn parser(&self, body: &str, methods: &str) -> Parser {
        let (base, symbols) = match self.tracking {
            Tracking::Nothing => ("()", ""),
            Tracking::Height => ("::core::primitive::usize", "let mut __height = 0usize;"),
            Tracking::Symbols => ("::core::primitive::usize", "let mut __trail = __bistack::Trail::new(__job.base);"),
        };
        let function = format!(
            "fn __parse<'input>(
                __result: &mut __Values<'input>,
                __input: &'input __Input,
                __state: &mut __State<'input>,
                __job: &mut __bistack::Job<__Error>,
            ) -> ::core::result::Result<(), __bistack::Abort<__Error>> {{
                let mut __stacks = <__Values<'input> as ::core::default::Default>::default();
                let __values = &mut __stacks;
                let __host = &mut __Host {{ source: __bistack::Source::whole(__input), state: __state }};
                let __bytes = __bistack::Input::raw(__input);
                let mut __cursor = __bistack::Cursor {{ start: 0, end: __job.position, horizon: 0 }};
                let mut __room = <__bistack::Openings<{base}> as ::core::default::Default>::default();
                let mut __openings: &mut [__bistack::Opening<{base}>] = &mut [];
                let (mut __top, mut __kind, mut __from, mut __fallible) = (0usize, 0usize, 0u32, 0usize);
                let mut __is_held = false;
                {symbols} 'accepted: {{ {body} }}
                *__result = __stacks;
                __bistack::Ok(())
            }}"
        );
        let direct = "const DIRECT: ::core::option::Option<__bistack::DirectParser<Self>> = __bistack::Some(__parse);";
        Parser { function, methods: [direct, methods].concat() }
    }

    pub fn height(&self) -> &'static str {
        if self.tracking == Tracking::Symbols { "__trail.height()" } else { "__height" }
    }

    /// Stores an opening whose rule began `back` symbols ago, and which stands for up to `share` open rules.
    pub fn open(&self, state: &str, back: usize, share: usize) -> String {
        let base = if self.tracking == Tracking::Nothing { "()".into() } else { format!("{} - {back}", self.height()) };
        format!(
            "let __opening = __bistack::Opening {{ state: {state}, base: {base} }};
            if __top < __openings.len() {{ __openings[__top] = __opening; }} else {{
                match __room.grow(__job, &mut __host.lend(), {share}, __opening) {{
                    __bistack::Some(__more) => __openings = __more,
                    _ => return __bistack::Err(__bistack::Abort::Refused),
                }}
            }}
            __top += 1;"
        )
    }

    /// Puts the token at hand on the stack. `symbol` is an expression for it, if the cursor does not say all.
    pub fn shift(&self, token: SymbolId, symbol: Option<&str>) -> String {
        let own = self.symbol(token);
        let symbol = symbol.unwrap_or(&own);
        let code = match self.tracking {
            Tracking::Nothing => String::new(),
            Tracking::Height => "__height += 1;".into(),
            Tracking::Symbols => format!("__trail.push({symbol});"),
        };
        match self.action(token, symbol) {
            None => code,
            Some(action) if self.model.is_context_free() => code + &action,
            Some(action) => format!("{code} if __is_held {{ {} }} else {{ {action} }}", hold(token, false)),
        }
    }

    /// Sees the token at hand as a right context. As with the table, it gets its value now, which waits on the input.
    pub fn glance(&self, token: SymbolId) -> String {
        let action = self.action(token, &self.symbol(token));
        action.map_or(String::new(), |action| format!("if !__is_held {{ {action} {} }}", hold(token, true)))
    }

    fn has_action(&self, token: SymbolId) -> bool {
        matches!(self.model[token].role, Role::Token(item) if item.action.is_some())
    }

    fn symbol(&self, token: SymbolId) -> String {
        let kind = if self.has_action(token) { token.index().to_string() } else { "__kind".into() };
        format!("__bistack::Symbol::new(__bistack::SymbolId::new({kind}), __cursor.start, __cursor.end)")
    }

    fn action(&self, token: SymbolId, symbol: &str) -> Option<String> {
        let (kind, failure) = (token.index(), failure("__cursor.start..__cursor.end"));
        self.has_action(token).then(|| {
            format!(
                "if let __bistack::Err(__error) = __token{kind}(__values, __host, {symbol}) {{ return {failure}; }}"
            )
        })
    }

    /// Runs the action of `rule`, and puts `head` in place of its handle. Without a `length`, that began at the height
    /// which the expression `base` gives.
    pub fn reduce(&self, rule: RuleId, head: SymbolId, length: Option<usize>, base: &str) -> String {
        let (needs, head, height) = (self.reductions.needs(rule), head.index(), self.height());
        let is_fallible = self.model.productions[rule.index()].is_fallible();
        let knows_span = is_fallible && self.tracking == Tracking::Symbols;
        let mut call = needs.map_or(String::new(), |needs| {
            let length = format!("{height} - __base,");
            let arguments: String = needs.pick([&*length, "__handle.start, __handle.end,", "__handle,"]).collect();
            let counted = "__bistack::Err(__bistack::Abort::Action(__error.error, __fallible))";
            let placed = "__bistack::Err(__bistack::Abort::Failed(__error.within(__handle.start..__handle.end)))";
            let failure = if knows_span { placed } else { counted };
            format!(
                "if let __bistack::Err(__error) = __reduce{}(__values, __host, {arguments}) {{ return {failure}; }}",
                rule.index()
            )
        });
        if is_fallible && !knows_span {
            call += "__fallible += 1;";
        }
        let base = length.map_or(base.into(), |length| format!("{height} - {length}"));
        let handle = format!("let __base = {base}; let __handle = __trail.handle(__base);");
        match self.tracking {
            Tracking::Nothing => call,
            Tracking::Height if length == Some(1) && needs.is_none() => call,
            Tracking::Height => format!("{{ let __base = {base}; {call} __height = __base + 1; }}"),
            Tracking::Symbols
                if length == Some(1) && needs.is_none_or(|needs| needs == Needs::default()) && !is_fallible =>
            {
                format!("{call} __trail.rename({head});")
            }
            Tracking::Symbols if length == Some(1) => format!("{{ {handle} {call} __trail.rename({head}); }}"),
            Tracking::Symbols => format!(
                "{{ {handle} {call} let __span = (__handle.start, __handle.end); __trail.replace(__base, {head}, __span.0, __span.1); }}"
            ),
        }
    }
}

fn failure(span: &str) -> String {
    format!("__bistack::Err(__bistack::Abort::Failed(__bistack::Failure {{ error: __error, span: {span} }}))")
}

/// Moves the value of `token` to the input, or back.
fn hold(token: SymbolId, is_held: bool) -> String {
    let token = format!("__bistack::SymbolId::new({})", token.index());
    format!("__is_held = {is_held}; <__Language as __bistack::Language>::transfer(__values, {token}, {is_held});")
}
