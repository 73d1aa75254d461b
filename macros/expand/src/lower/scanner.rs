//! The patterns of the scanner, in the order of their priority, and the code that goes with them.

use super::symbols::Numbers;
use super::{Hook, HookMention, Model, Priority, Role, ScanPattern};
use crate::check::{Marks, Meaning, Members, TokenIndex};
use crate::diagnostic::{Parsed, Place, Problem, Problems};
use crate::syntax::{Block, Cursor, Expr, ExprKind, ExprParser, Name, Subject, TokenItem, map_tokens};
use bistack_automata::util::{Arrange, CollectVec, PushAll};
use bistack_automata::{ModeId, SymbolId, chars, lexicon};
use bistack_formats::vocabulary::ModeChange;
use proc_macro2::{Delimiter, Group};

/// The name of the mode in which scanning starts.
const MAIN: &str = "main";

struct Builder<'b, 's> {
    model: &'b mut Model<'s>,
    numbers: &'b Numbers,
    problems: &'b mut Problems,
    /// The item of each pattern so far.
    items: Vec<&'s TokenItem>,
}

pub(super) fn add(model: &mut Model, numbers: &Numbers, problems: &mut Problems) {
    let (checked, items) = (model.checked, &model.checked.source.items);
    let mut builder = Builder { model, numbers, problems, items: Vec::new() };
    builder.check_modes();
    for (index, (item, marks)) in items.tokens.iter().zip(&checked.token_marks).enumerate() {
        builder.add_item(TokenIndex::new(index), item, marks);
    }
    builder.add_undeclared();
    builder.model.end_hook = items.end_hooks.first().and_then(|block| builder.hook(block));
    if let Some(second) = items.end_hooks.get(1) {
        builder.problems.error(Problem::new(second.group.span(), "the end of the input has a hook already"));
    }
    builder.add_yields();
    let Model { patterns, symbols, .. } = model;
    patterns.arrange_by(|pattern| pattern.symbol.map_or(Priority::Written, |symbol| symbols[symbol.index()].priority));
}

/// The call of `token!` or `mode!` at `cursor`, which is passed: whether it is the first, and its brackets.
pub fn hook_call<'t>(cursor: &mut Cursor<'t>) -> Option<(bool, &'t Group)> {
    let is_token = cursor.is_word("token");
    let group = cursor.ahead(2).peek_group(Delimiter::Parenthesis)?;
    ((is_token || cursor.is_word("mode")) && cursor.ahead(1).is("!"))
        .then_some((is_token, group))
        .inspect(|_| _ = cursor.take(3))
}

impl Model<'_> {
    /// The first hook that calls `can_take`.
    pub fn hook_that_asks_parser(&self) -> Option<&Block> {
        self.hooks().find(|block| block.calls_scanner("can_take"))
    }
}

impl ScanPattern<'_> {
    /// A pattern of the first mode, with no code.
    fn plain(text: chars::Text, symbol: Option<SymbolId>, name: String, place: Place) -> Self {
        let (mode, change, read_on, hook, allows_unused, yields, lookalikes, is_lookalike) = Default::default();
        ScanPattern {
            text,
            mode,
            symbol,
            named_skip: None,
            name,
            place,
            change,
            read_on,
            hook,
            allows_unused,
            yields,
            lookalikes,
            is_lookalike,
        }
    }
}

impl<'s> Builder<'_, 's> {
    fn check_modes(&mut self) {
        let modes = &self.model.checked.source.items.modes;
        for (index, mode) in modes.iter().enumerate() {
            if mode.text == MAIN {
                let problem = Problem::new(mode.span, format!("`{MAIN}` is the mode of all tokens outside a `mode`"));
                self.problems.error(problem.help("give this mode another name"));
            } else if let Some(first) = modes[..index].iter().find(|earlier| earlier.text == mode.text) {
                let problem = Problem::new(mode.span, format!("the mode `{mode}` is defined twice"));
                self.problems.error(problem.related(first.span, "it is first defined here"));
            }
        }
    }

    fn mode(&self, name: &Name) -> Parsed<ModeId> {
        let modes = std::iter::once(MAIN).chain(self.model.checked.source.items.modes.iter().map(|mode| &*mode.text));
        match modes.clone().position(|mode| mode == name.text) {
            Some(mode) => Ok(ModeId::new(mode)),
            None => Problem::new(name.span, format!("there is no mode `{name}`")).nearest(&name.text, modes).into(),
        }
    }

    /// The symbols that `expr` names.
    fn symbols(&mut self, expr: &Expr) -> Option<Vec<SymbolId>> {
        let checked = self.model.checked;
        let members = match &expr.kind {
            ExprKind::Literal { units, .. } => Members::literal(units),
            _ => checked.lexical.evaluator(&checked.scope, self.problems).members(expr)?,
        };
        Some(self.numbers.of(&members))
    }

    /// The one token that `expr` names.
    fn token(&mut self, expr: &Expr) -> Option<SymbolId> {
        match *self.symbols(expr)? {
            [symbol] if matches!(self.model[symbol].role, Role::Literal | Role::Nocase | Role::Token(_)) => {
                Some(symbol)
            }
            _ => {
                self.problems.take(Problem::new(expr.place, format!("`{expr}` is not a token of this grammar")).into())
            }
        }
    }

    fn add_item(&mut self, index: TokenIndex, item: &'s TokenItem, marks: &'s Marks) -> Option<()> {
        let symbol = match &item.subject {
            Subject::Skip => None,
            Subject::Literal(literal) => {
                let symbol = self.token(literal)?;
                if marks.label.is_some() {
                    self.model.symbols[symbol.index()].marks = Some(marks);
                }
                Some(symbol)
            }
            Subject::Named(name) => match self.model.checked.scope.meaning(&name.text) {
                Some(Meaning::Token(own)) if own == index || item.is_bare() => {
                    self.numbers.of(&crate::check::Member::Token(own).into()).pop()
                }
                _ => return None,
            },
        };
        if item.is_broken {
            return None;
        }
        let checked = self.check_item(item);
        self.problems.take(checked)?;
        if let Some(symbol) = symbol.filter(|_| item.foreign.is_some()) {
            self.model.foreign.push((symbol, item));
            return None;
        } else if let Some((guard, base)) = item.guard.as_ref().zip(item.pattern.as_ref()) {
            let base = self.token(base)?;
            self.model.guards.push((base, symbol?, guard));
            return None;
        }
        let change = match (&marks.push, marks.pop) {
            (Some(_), Some(pop)) => self.problems.take(
                Problem::new(pop, "a token cannot both push and pop")
                    .help("do both in a hook: `-> { scanner.pop(); scanner.push(mode!(..)); }`")
                    .into(),
            )?,
            (Some(mode), None) => ModeChange::Push(self.problems.take(self.mode(mode))?),
            (None, Some(_)) => ModeChange::Pop,
            (None, None) => ModeChange::Stay,
        };
        let (text, name, definition) = match symbol.map(|symbol| &self.model[symbol]) {
            Some(own) => {
                (own.text.clone()?, own.name.clone(), if let Role::Token(own) = own.role { own } else { item })
            }
            None => {
                let name = item.skip_name.as_ref().map_or(item.pattern.as_ref()?.to_string(), Name::to_string);
                (self.model.checked.lexical.token(index)?.clone(), name, item)
            }
        };
        let what = match (symbol, &item.skip_name) {
            (Some(_), _) => format!("the token `{name}`"),
            (None, Some(_)) => format!("the skip `{name}`"),
            (None, None) => "this skip".to_owned(),
        };
        if text.matches_empty() {
            let problem = Problem::new(definition.place, format!("{what} can match the empty string"));
            self.problems.error(problem.help("make it match at least one character, as with `+` in place of `*`"));
        } else if text.cheapest(&|set: &chars::CharSet| (!set.is_empty()).then_some(1)).is_none() {
            self.problems.error(Problem::new(definition.place, format!("{what} matches no text")));
        } else if lexicon::has_recursion(&text) && chars::has_lazy(&text) {
            let problem = Problem::new(definition.place, format!("{what} both nests and has a lazy repetition"));
            self.problems.error(problem.help("say where the repetition ends, as in `(!\"*/\" ANY)*`"));
        } else if lexicon::has_lookahead(&text) && chars::has_lazy(&text) {
            let problem = Problem::new(definition.place, format!("{what} has both a lookahead and a lazy repetition"));
            self.problems.error(problem.note("it is to match what the regex crate would, which has no lookahead"));
        }
        let hook = item.hook.as_ref().or(definition.hook.as_ref()).and_then(|block| self.hook(block));
        let is_plain_skip = symbol.is_none()
            && item.mode == 0
            && change == ModeChange::Stay
            && hook.is_none()
            && item.read_on.is_none();
        if let Some(start) = marks.start.filter(|_| !is_plain_skip) {
            self.problems
                .error(Problem::new(start, "`#[start]` can only stand on a skip that has no code and no mode"));
        }
        let mode = marks.start.map_or(item.mode, |_| self.model.checked.source.items.modes.len() + 1);
        let (mode, place, read_on) = (ModeId::new(mode), item.place, definition.read_on.as_ref());
        let allows_unused = self.model.allows_unused(Some(marks));
        let plain = ScanPattern::plain(text, symbol, name, place);
        let named_skip =
            item.skip_name.as_ref().and_then(|name| self.model.named_skips().position(|other| other.text == name.text));
        self.add_pattern(ScanPattern { mode, named_skip, change, read_on, hook, allows_unused, ..plain }, item);
        Some(())
    }

    /// `token Plus <- "+";` and `token "+";` in one mode are one pattern, unless they differ in what it does.
    fn add_pattern(&mut self, pattern: ScanPattern<'s>, item: &'s TokenItem) {
        let patterns = &mut self.model.patterns;
        let is_same_token = |other: &ScanPattern| other.symbol == pattern.symbol && other.mode == pattern.mode;
        let same = pattern.symbol.and_then(|_| patterns.iter().position(is_same_token));
        if let Some(index) = same {
            let (earlier, earlier_item) = (&mut patterns[index], self.items[index]);
            let is_literal = |item: &TokenItem| matches!(item.subject, Subject::Literal(_));
            let changes = [earlier.change, pattern.change];
            if is_literal(item) != is_literal(earlier_item)
                && (item.hook.is_none() || earlier_item.hook.is_none())
                && (changes[0] == changes[1] || changes.contains(&ModeChange::Stay))
            {
                if item.hook.is_some() {
                    earlier.hook = pattern.hook;
                }
                if pattern.change != ModeChange::Stay {
                    earlier.change = pattern.change;
                }
                return;
            }
        }
        patterns.push(pattern);
        self.items.push(item);
    }

    fn check_item(&self, item: &TokenItem) -> Parsed<()> {
        let is_text = |spelling: &str| matches!(spelling, "&'inputstr" | "&'input[u8]" | "()");
        let is_foreign_grammar = self.model.checked.options.token.is_some();
        let scans = item.pattern.is_some() && item.guard.is_none() || item.hook.is_some() || item.read_on.is_some();
        match &item.ty {
            Some(ty) if item.action.is_none() && !is_text(&ty.spelling) => {
                Problem::new(ty.place, "a token with a type needs an action to make its value")
                    .help("add one, such as `=> { text.parse()? }`")
                    .into()
            }
            _ if item.foreign.is_some() && !is_foreign_grammar => {
                Problem::new(item.place, "this token is a Rust pattern, and the grammar has no `type Token`").into()
            }
            _ if is_foreign_grammar && scans => {
                Problem::new(item.place, "a grammar with a `type Token` has no scanner of its own")
                    .help("give each token its Rust pattern, as in `token \"+\" = Token::Plus;`")
                    .into()
            }
            _ if item.guard.is_some() && (item.pattern.as_ref().is_none_or(|base| base.depth > 1) || scans) => {
                Problem::new(item.place, "a guard gives another token a second kind, and does nothing else")
                    .help("write `token TypeName <- Name if { .. };`")
                    .into()
            }
            _ => Ok(()),
        }
    }

    /// Adds the literals and classes that only rules mention.
    fn add_undeclared(&mut self) {
        let model = &mut *self.model;
        let mut is_declared = vec![false; model.symbols.len()];
        let declared =
            model.patterns.iter().filter_map(|pattern| pattern.symbol).chain(model.foreign.iter().map(|own| own.0));
        declared.for_each(|symbol| is_declared[symbol.index()] = true);
        for (index, symbol) in model.symbols.iter().enumerate().filter(|(index, _)| !is_declared[*index]) {
            let (Role::Literal | Role::Nocase | Role::Atom, Some(text)) = (symbol.role, &symbol.text) else { continue };
            let (name, place) = (symbol.name.clone(), symbol.place);
            if model.checked.options.token.is_some() {
                if model.checked.source.items.unread.is_empty() {
                    let problem =
                        Problem::new(place, format!("nothing says which value of the `type Token` is {name}"));
                    self.problems.error(problem.help(format!("add `token {name} = ..;` with its Rust pattern")));
                }
                continue;
            }
            let plain = ScanPattern::plain(text.clone(), Some(SymbolId::new(index)), name, place);
            model.patterns.push(ScanPattern { allows_unused: model.allows_unused(None), ..plain });
        }
    }

    fn hook(&mut self, block: &Block) -> Option<Hook> {
        let mut mentions = Vec::new();
        map_tokens(block.group.stream(), &mut |at| {
            let (is_token, group) = hook_call(at)?;
            let bytes = self.model.checked.source.bytes;
            mentions.push(if is_token {
                let expr = self
                    .problems
                    .take(Cursor::inside(group, |inside| ExprParser::new(bytes, "token!").primary(inside)));
                expr.and_then(|expr| self.token(&expr)).map(HookMention::Token)
            } else {
                self.problems.take(Cursor::inside(group, |inside| self.mode(&inside.name()?))).map(HookMention::Mode)
            });
            Some(proc_macro2::TokenStream::new())
        });
        Some(Hook { block: block.clone(), mentions: mentions.into_iter().collect_all()? })
    }

    fn add_yields(&mut self) {
        let checked = self.model.checked;
        let reserved = &checked.source.items.reserved;
        if let Some(first) = reserved.first().filter(|_| !checked.options.is_contextual) {
            let problem = Problem::new(first.place, "only the contextual scanner has words to reserve");
            self.problems.error(problem.note("without `#[scanner(contextual)]` every literal is reserved"));
        }
        let reserved = reserved.iter().filter_map(|word| self.symbols(word)).flatten().collect_vec();
        for pattern in &mut self.model.patterns {
            let Some(symbol) = pattern.symbol.filter(|symbol| !reserved.contains(symbol)) else { continue };
            let mentions = pattern.hook.iter().flat_map(|hook| &hook.mentions);
            pattern.yields = mentions
                .filter_map(|own| if let HookMention::Token(own) = own { Some(*own) } else { None })
                .collect_vec();
            pattern.yields.push(symbol);
            let guards = self.model.guards.iter().filter(|guard| pattern.yields.contains(&guard.0));
            pattern.yields.push_all(guards.map(|guard| guard.1).collect_vec());
        }
    }
}
