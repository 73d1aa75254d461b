//! The meanings of classes, fragments and tokens: sets of symbols, and patterns over characters.

use super::{Meaning, Member, Members, RuleDefinition, Scope, TokenIndex, literal_text};
use crate::diagnostic::{Parsed, Problem, Problems};
use crate::syntax::{Alternative, Expr, ExprKind, Name};
use bistack_automata::chars::{self, CharSet, Text};
use bistack_automata::lexicon::Parts;
use bistack_automata::pattern::{Mark, Pattern, Repeat};
use bistack_automata::util::{CollectVec, Graph, PushAll};
use std::cell::{Cell, RefCell};

/// How many nodes all uses of fragments and tokens may copy, and how deep the result may be.
const COPIES: usize = 500_000;
const MAX_TEXT_DEPTH: usize = 256;

/// `None` stands for a definition with an error.
pub struct Lexical {
    classes: Vec<Option<Members>>,
    fragments: Vec<Option<Text>>,
    tokens: Vec<Option<Text>>,
    /// For each rule, whether it is one symbol. One with parameters or `#[inline]` is not.
    is_symbol: Vec<bool>,
    copies_left: Cell<usize>,
    /// The lookaheads in tokens, and the definitions that name themselves.
    pub parts: RefCell<Parts>,
    /// For each of those lookaheads, how many lie in each other there.
    pub(super) lookahead_depths: RefCell<Vec<usize>>,
}

/// Evaluates patterns. Where a function gives `None`, an error has been reported.
pub struct Evaluator<'e> {
    pub(super) lexical: &'e Lexical,
    pub(super) scope: &'e Scope<'e>,
    problems: &'e mut Problems,
    pub(super) is_in_lookahead: bool,
}

impl Lexical {
    /// Evaluates each definition after those that it uses, so that no chain of them is followed by recursion.
    pub fn new(scope: &Scope, rules: &[RuleDefinition], problems: &mut Problems) -> Self {
        let items = scope.items;
        let mut definitions: Vec<(Option<&Name>, &[Expr])> = Vec::new();
        definitions.push_all(items.classes.iter().map(|class| (Some(&class.name), &*class.members)));
        definitions.push_all(items.fragments.iter().map(|own| (Some(&own.name), std::slice::from_ref(&own.pattern))));
        definitions.push_all(items.tokens.iter().map(|token| (token.name(), token.pattern.as_slice())));
        let (first_fragment, first_token) = (items.classes.len(), items.classes.len() + items.fragments.len());
        let mut uses = Vec::new();
        for ((_, patterns), user) in definitions.iter().zip(0..) {
            let mut note = |name: &Name, _: &[Expr]| match scope.meaning(&name.text) {
                Some(Meaning::Class(class)) => uses.push((user, class.index() as u32)),
                Some(Meaning::Fragment(fragment)) => uses.push((user, (first_fragment + fragment.index()) as u32)),
                Some(Meaning::Token(token)) => uses.push((user, (first_token + token.index()) as u32)),
                _ => {}
            };
            patterns.iter().for_each(|pattern| pattern.for_each_name(&mut note));
        }
        let mut lexical = Lexical {
            classes: vec![None; items.classes.len()],
            fragments: vec![None; items.fragments.len()],
            tokens: vec![None; items.tokens.len()],
            is_symbol: rules.iter().map(|rule| rule.parameters.is_empty() && !rule.marks.is_inline).collect_vec(),
            copies_left: Cell::new(COPIES),
            parts: RefCell::default(),
            lookahead_depths: RefCell::default(),
        };
        let graph = Graph::new(definitions.len(), &uses);
        graph.components(|component| {
            let index = component[0] as usize;
            let (name, patterns) = definitions[index];
            if component.len() > 1 || graph.successors(index).contains(&component[0]) {
                let members = component.iter().map(|&member| member as usize);
                if scope.has_scanner && members.clone().all(|member| member >= first_fragment) {
                    let members = members.filter_map(|member| match definitions[member] {
                        (Some(name), [pattern]) => Some((member - first_fragment, name, pattern)),
                        _ => None,
                    });
                    return lexical.add_recursive(&members.collect_vec(), scope, problems);
                }
                let names = members.filter_map(|member| definitions[member].0).collect_vec();
                problems.error(cycle(&names, component.iter().any(|&member| (member as usize) < first_fragment)));
            } else if index < first_fragment {
                lexical.classes[index] = lexical.evaluator(scope, problems).class(&items.classes[index].name, patterns);
            } else if let [pattern] = patterns {
                let text =
                    lexical.evaluator(scope, problems).whole_text(name.map_or("skip", |name| &name.text), pattern);
                *lexical.slot(index - first_fragment) = text;
            }
        });
        lexical
    }

    /// The pattern of a fragment, or of a token if `index` is past those.
    fn slot(&mut self, index: usize) -> &mut Option<Text> {
        match index.checked_sub(self.fragments.len()) {
            Some(token) => &mut self.tokens[token],
            None => &mut self.fragments[index],
        }
    }

    /// Evaluates definitions that name each other, each of which has a slot, a name and a pattern.
    ///
    /// They begin as patterns that match nothing. Each round makes them one level deeper, until all match something and
    /// some nest. That is enough for samples and sentences. The scanner goes by their marks.
    fn add_recursive(&mut self, members: &[(usize, &Name, &Expr)], scope: &Scope, problems: &mut Problems) {
        let first = self.parts.get_mut().definitions.len();
        let marked = |number, text| Some(Pattern::Sequence(vec![Pattern::Mark(Mark::Recursion(first + number)), text]));
        let nothing = Pattern::Leaf(CharSet::default());
        for (number, member) in members.iter().enumerate() {
            *self.slot(member.0) = marked(number, nothing.clone());
            self.parts.get_mut().definitions.push(nothing.clone());
        }

        for round in 0..=members.len() {
            let mut texts = Vec::new();
            for &(_, name, pattern) in members {
                texts.push(self.evaluator(scope, problems).whole_text(&name.text, pattern));
            }
            let Some(texts) = texts.into_iter().collect_all() else {
                return members.iter().for_each(|member| *self.slot(member.0) = None);
            };
            let all_match = texts.iter().all(|text| text.cheapest(&|set| (!set.is_empty()).then_some(1)).is_some());
            for (number, (member, text)) in members.iter().zip(texts).enumerate() {
                if round == 0 {
                    self.parts.get_mut().definitions[first + number] = text.clone();
                }
                *self.slot(member.0) = marked(number, text);
            }
            if all_match && round > 0 {
                break;
            }
        }
    }

    pub fn evaluator<'e>(&'e self, scope: &'e Scope<'e>, problems: &'e mut Problems) -> Evaluator<'e> {
        Evaluator { lexical: self, scope, problems, is_in_lookahead: false }
    }

    /// The members of each class.
    pub fn classes(&self) -> &[Option<Members>] {
        &self.classes
    }

    /// The pattern of a token or skip.
    pub fn token(&self, token: TokenIndex) -> Option<&Text> {
        self.tokens[token.index()].as_ref()
    }
}

fn cycle(names: &[&Name], is_class: bool) -> Problem {
    const SHOWN: usize = 8;
    let path = names.iter().take(SHOWN).chain(&names[..1]).map(|name| format!("`{name}`")).collect_vec();
    let problem = Problem::new(names[0].span, format!("`{}` is defined in terms of itself", names[0]));
    let problem = if names.len() > 1 { problem.note(format!("the cycle is {}", path.join(" → "))) } else { problem };
    if is_class { problem } else { problem.help("only the tokens of `grammar!` can nest") }
}

/// The number of nodes, and the depth.
fn measure(text: &Text) -> (usize, usize) {
    let add = |(size, depth): (usize, usize), part| {
        let (own_size, own_depth) = measure(part);
        (size + own_size, depth.max(own_depth + 1))
    };
    match text {
        Pattern::Leaf(set) => (1 + set.ranges().len() / 8, 1),
        Pattern::Mark(_) => (1, 1),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().fold((1, 1), add),
        Pattern::Repeat(repeat) => std::iter::once(&repeat.item).chain(&repeat.separator).fold((1, 1), add),
    }
}

/// The values, if there are all. Every item is evaluated, so that every error is reported.
fn all<T>(results: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    results.collect_vec().into_iter().collect()
}

impl Evaluator<'_> {
    pub(super) fn fail<T>(&mut self, problem: Problem) -> Option<T> {
        self.problems.error(problem);
        None
    }

    fn class(&mut self, name: &Name, members: &[Expr]) -> Option<Members> {
        let class = self.union(members.iter())?;
        if class.is_empty() {
            self.fail(Problem::new(name.span, format!("the class `{name}` is empty")))
        } else {
            Some(class)
        }
    }

    fn union<'x>(&mut self, members: impl Iterator<Item = &'x Expr>) -> Option<Members> {
        let mut union = Members::default();
        all(members.map(|member| self.members(member)))?.iter().for_each(|members| union.add(members));
        Some(union)
    }

    /// What `expr` holds as a member of a class.
    pub fn members(&mut self, expr: &Expr) -> Option<Members> {
        match &expr.kind {
            ExprKind::Literal { units, is_char: true } if units.len() == 1 => Some(CharSet::range(units[0], units[0]).into()),
            ExprKind::Literal { units, .. } => Some(Members::literal(units)),
            ExprKind::Range(low, high) => Some(CharSet::range(*low, *high).into()),
            ExprKind::Nocase(units) => Some(Member::Nocase(units.clone()).into()),
            ExprKind::Unicode(_) if self.scope.bytes => self.fail(
                Problem::new(expr.place, "under `#[bytes]` a class holds bytes, not characters")
                    .help("use `unicode!(..)` by itself in a token, where it matches UTF-8"),
            ),
            ExprKind::Unicode(property) => self.problems.take(unicode(property, expr)).map(Members::from),
            ExprKind::Group(branches) if branches.iter().all(Alternative::is_one_part) => {
                self.union(branches.iter().map(|branch| &branch.parts[0]))
            }
            ExprKind::Difference(sides) => {
                let [whole, part] = sides.each_ref().map(|side| self.members(side));
                whole?.minus(&part?, expr.place).map_err(|problem| self.fail::<()>(*problem)).ok()
            }
            ExprKind::Name(name, arguments) => match self.scope.resolve(name, self.problems)? {
                Meaning::Rule(rule) if self.lexical.is_symbol[rule.index()] => Some(Member::Rule(rule).into()),
                Meaning::Rule(_) => self.fail(Problem::new(expr.place, format!("`{name}` is not one symbol")).note(
                    "a rule that has parameters or is `#[inline]` cannot be in a class or in the head of a rewriting rule",
                )),
                _ if !arguments.is_empty() => self.fail(Problem::new(expr.place, format!("`{name}` takes no arguments"))),
                Meaning::Class(class) => self.lexical.classes[class.index()].clone(),
                Meaning::Token(token) if self.scope.token(token).skip_name.is_some() => self.fail(
                    Problem::new(name.span, format!("`{name}` is a skip, which no rule sees"))
                        .help("make it a `token`, if a rule is to take it"),
                ),
                Meaning::Token(token) => Some(Member::Token(token).into()),
                Meaning::Any => Some(CharSet::any(self.scope.bytes).into()),
                Meaning::Eoi => Some(Member::Eoi.into()),
                Meaning::Error => Some(Member::Error.into()),
                Meaning::Fragment(_) => self.fail(
                    Problem::new(name.span, format!("`{name}` is a fragment, which only tokens can use"))
                        .help("make it a `token`, or a `class` if it is one character"),
                ),
            },
            ExprKind::Regex(_) => self.fail(
                Problem::new(expr.place, "`regex!` can only stand in a token").help("write `token Name <- regex!(..);`, or with no scanner write it as a pattern"),
            ),
            _ => self.fail(
                Problem::new(expr.place, "this is not a set of single symbols")
                    .note("classes and differences hold characters, ranges, literals, tokens, rules and other classes"),
            ),
        }
    }

    /// What the pattern of `owner` matches.
    pub fn whole_text(&mut self, owner: &str, expr: &Expr) -> Option<Text> {
        let had_room = self.lexical.copies_left.get() > 0;
        let text = self.text(expr);
        if had_room && self.lexical.copies_left.get() == 0
            || text.as_ref().is_some_and(|text| measure(text).1 > MAX_TEXT_DEPTH)
        {
            return self
                .fail(Problem::new(expr.place, format!("`{owner}` is too large once its fragments are written out")));
        }
        text
    }

    pub(super) fn text(&mut self, expr: &Expr) -> Option<Text> {
        let bytes = self.scope.bytes;
        match &expr.kind {
            ExprKind::Regex(regex) => match chars::regex(regex, bytes) {
                Ok(text) if !self.scope.has_scanner && chars::has_lazy(&text) => self.fail(
                    Problem::new(expr.place, "only a token of `grammar!` can have a lazy repetition")
                        .help("leave the closing character out of what is repeated, as in `\"[^\"]*\"`"),
                ),
                Ok(text) => Some(text),
                Err(reason) => self.fail(Problem::new(expr.place, format!("bad regex: {reason}"))),
            },
            ExprKind::Unicode(property) if bytes => {
                self.problems.take(unicode(property, expr)).map(|set| chars::utf8(&set))
            }
            ExprKind::Group(branches) => all(branches.iter().map(|branch| self.branch(branch))).map(Pattern::Choice),
            ExprKind::Repeat(repeat) if repeat.is_lazy => self.fail(
                Problem::new(expr.place, "`lazy!` can only stand in a rule with `#[fork(ordered)]`")
                    .help("in a token, write a lazy `regex!`, such as `regex!(r\"/\\*.*?\\*/\")`"),
            ),
            ExprKind::Repeat(repeat) => {
                let (item, separator) = (self.text(&repeat.item), repeat.separator.as_ref().map(|own| self.text(own)));
                let separator = separator.map_or(Some(None), |separator| separator.map(Some))?;
                Some(Pattern::Repeat(Box::new(Repeat {
                    item: item?,
                    separator,
                    min: repeat.min,
                    max: repeat.max,
                    is_lazy: false,
                })))
            }
            ExprKind::Lookahead { is_negated, inner } => self.lookahead(*is_negated, inner, expr),
            ExprKind::Bind { .. } | ExprKind::Capture(..) => self.fail(
                Problem::new(expr.place, "the parts of a token have no values")
                    .help("its action sees all of it as `text`"),
            ),
            _ => match expr.as_name().and_then(|name| self.scope.meaning(&name.text)) {
                Some(Meaning::Fragment(fragment)) => self.copy(self.lexical.fragments[fragment.index()].as_ref()?),
                Some(Meaning::Token(skip)) if self.scope.token(skip).skip_name.is_some() => {
                    self.copy(self.lexical.token(skip)?)
                }
                _ => self.members(expr).and_then(|members| self.any_of(members, expr)),
            },
        }
    }

    fn branch(&mut self, branch: &Alternative) -> Option<Text> {
        if !branch.lookahead.is_empty() || branch.action.is_some() || !branch.attributes.is_empty() {
            return self
                .fail(Problem::new(branch.place, "only a rule can have a context, an action or `#[prec]` on a part"));
        }
        let parts = all(branch.parts.iter().map(|part| self.text(part)))?;
        Some(Pattern::Sequence(self.with_differences(parts)))
    }

    fn any_of(&mut self, members: Members, expr: &Expr) -> Option<Text> {
        let mut branches =
            members.characters.first().map(|_| Pattern::Leaf(members.characters)).into_iter().collect_vec();
        for member in &members.others {
            branches.push(match member {
                Member::Literal(units) => literal_text(units, false, self.scope.bytes),
                Member::Eoi if self.scope.has_end => Pattern::Leaf(CharSet::end()),
                Member::Eoi if self.is_in_lookahead => {
                    self.mark(true, Pattern::Leaf(CharSet::any(self.scope.bytes)), expr)?
                }
                Member::Nocase(units) => literal_text(units, true, self.scope.bytes),
                Member::Token(token)
                    if self.scope.token(*token).pattern.is_some() || self.scope.token(*token).is_broken =>
                {
                    self.copy(self.lexical.token(*token)?)?
                }
                _ => {
                    let problem = Problem::new(expr.place, format!("a token cannot use `{expr}`"));
                    return self.fail(
                        problem.note("a token is made of characters, classes of them, fragments and other tokens"),
                    );
                }
            });
        }
        Some(if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) })
    }

    fn copy(&mut self, text: &Text) -> Option<Text> {
        let left = &self.lexical.copies_left;
        if left.get() > 0 {
            left.set(left.get().saturating_sub(measure(text).0));
        }
        (left.get() > 0).then(|| text.clone())
    }
}

fn unicode(property: &str, expr: &Expr) -> Parsed<CharSet> {
    CharSet::unicode(property).ok_or_else(|| {
        let problem = Problem::new(expr.place, format!("Unicode has no class `{property}`"));
        Box::new(
            problem
                .note("it takes a property such as `XID_Start`, a category such as `Lu`, or a script such as `Greek`"),
        )
    })
}
