//! Puts conflicts into words, on the alternatives that cause them.

use crate::diagnostic::{Place, Problem};
use crate::lower::{Model, Role};
use bistack_automata::explain::{Cause, Choice, Example, Fix, Follower, Piece, Shortest, explain};
use bistack_automata::grammar::{ActionId, Associativity, Grammar};
use bistack_automata::pilot::{ConflictKind, Pilot};
use bistack_automata::{RuleId, SymbolId};

/// The most words that a line shows on each side of the dot, and the most other alternatives that are named.
const WORDS: usize = 14;
const OTHERS: usize = 4;
const DOT: &str = "•";

struct Teller<'t, 's> {
    model: &'t Model<'s>,
    shortest: Shortest,
}

/// One error for each cause.
pub fn problems(model: &Model, grammar: &Grammar, pilot: &Pilot) -> Vec<Problem> {
    if pilot.conflicts.is_empty() {
        return Vec::new();
    }
    let apart = apart(grammar, pilot);
    let (grammar, pilot) = apart.as_ref().map_or((grammar, pilot), |(grammar, pilot)| (grammar, pilot));
    let inlined_with = |symbol: SymbolId| {
        let is_sibling = |other: &crate::lower::Symbol| matches!((model[symbol].role, other.role), (Role::Rule(own), Role::Rule(other)) if std::ptr::eq(own, other));
        let siblings = model.numbered_symbols().filter(|(_, other)| is_sibling(other)).map(|(id, _)| id);
        let is_in_class = model.classes.iter().any(|(_, members)| members.contains(&symbol));
        siblings.filter(|_| !is_in_class).collect()
    };
    let (causes, teller) =
        (explain(grammar, pilot, &inlined_with), Teller { model, shortest: Shortest::new(grammar, pilot) });
    causes.iter().map(|cause| teller.duplicate(cause).unwrap_or_else(|| teller.problem(cause))).collect()
}

/// The same conflicts in a pilot whose alternatives share no final item, so that each is blamed for its own.
///
/// Not for a convergence, which comes of such sharing.
fn apart(shared: &Grammar, pilot: &Pilot) -> Option<(Grammar, Pilot)> {
    let mut grammar = shared.clone();
    grammar.rules.iter_mut().enumerate().for_each(|(index, rule)| rule.action = ActionId::new(index));
    let converges = pilot.conflicts.iter().any(|conflict| matches!(conflict.kind, ConflictKind::Convergence { .. }));
    if converges || grammar.rules.iter().zip(&shared.rules).all(|(own, shared)| own.action == shared.action) {
        return None;
    }
    let mut apart = Pilot::new(&grammar).ok()?;
    // Where two alternatives do the same, it does not matter which of them ends.
    apart.conflicts.retain(|conflict| {
        let ConflictKind::ReduceReduce { reductions } = &conflict.kind else { return true };
        let reduce = |&index: &usize| &apart.states[conflict.state.index()].reductions[index];
        let effects: Vec<_> =
            reductions.iter().map(reduce).map(|own| own.by.rule.map(|rule| shared.rule(rule).action)).collect();
        effects.iter().any(|effect| *effect != effects[0])
    });
    (!apart.conflicts.is_empty()).then_some((grammar, apart))
}

impl Teller<'_, '_> {
    fn place(&self, rule: Option<RuleId>) -> Place {
        rule.map_or(self.model.checked.source.header.name.span().into(), |rule| {
            self.model.productions[rule.index()].outcome.place
        })
    }

    fn spelling(&self, rule: RuleId) -> String {
        let spelling = &self.model.productions[rule.index()].spelling;
        spelling.char_indices().nth(80).map_or(format!("`{spelling}`"), |(end, _)| format!("`{}…`", &spelling[..end]))
    }

    fn duplicate(&self, cause: &Cause) -> Option<Problem> {
        let [first, second] = [cause.choices[0].rule?, cause.choices[1].rule?];
        let is_same = self.model.productions[first.index()].spelling == self.model.productions[second.index()].spelling;
        (first != second && is_same).then(|| {
            Problem::new(self.place(Some(second)), format!("{} is written twice", self.spelling(second)))
                .help("remove one of the two")
                .related(self.place(Some(first)), "it is first written here")
        })
    }

    fn action(&self, choice: Choice) -> String {
        match choice.rule.map(|rule| self.spelling(rule)) {
            Some(rule) if choice.reduces => format!("end {rule}"),
            Some(rule) => format!("go on with {rule}"),
            None => "end the whole input".into(),
        }
    }

    fn problem(&self, cause: &Cause) -> Problem {
        let (conflict, [first, second]) = (cause.conflicts[0], cause.choices);
        let next = self.model[conflict.lookahead].label();
        let summary = match (&conflict.kind, first.rule) {
            (ConflictKind::Convergence { .. }, Some(rule)) => {
                format!("convergence conflict: {} can have begun at two places", self.spelling(rule))
            }
            (ConflictKind::ShiftReduce { .. }, _) => format!("shift/reduce conflict before {next}"),
            _ => format!("reduce/reduce conflict before {next}"),
        };
        let mut problem = Problem::new(self.place(first.rule.or(second.rule)), summary).note(self.example(cause));
        let others: Vec<_> =
            cause.rules.iter().filter(|&&rule| ![first.rule, second.rule].contains(&Some(rule))).collect();
        if !others.is_empty() {
            let named: Vec<_> = others.iter().take(OTHERS).map(|&&rule| self.spelling(rule)).collect();
            let more =
                if others.len() > OTHERS { format!(" and {} more", others.len() - OTHERS) } else { String::new() };
            problem = problem.note(format!("the same cause makes conflicts for {}{more}", named.join(", ")));
        }
        problem.helps.extend(cause.fix.as_ref().map(|fix| self.fix(fix)));
        match second.rule.filter(|&rule| {
            first.rule.is_some_and(|first| {
                self.model.productions[first.index()].order != self.model.productions[rule.index()].order
            })
        }) {
            Some(rule) => problem.related(self.place(Some(rule)), "this is the other alternative in that conflict"),
            None => problem,
        }
    }

    fn example(&self, cause: &Cause) -> String {
        let is_converging = matches!(cause.conflicts[0].kind, ConflictKind::Convergence { .. });
        let [first, second] = cause.choices.map(|choice| self.action(choice));
        let actions = if is_converging { ["read it one way".into(), "the other".into()] } else { [first, second] };
        let either = format!("at the {DOT} the parser can {}", actions[0]);
        match &cause.example {
            Some(Example::Ambiguous([one, other])) => format!(
                "the grammar is ambiguous, as on this input:\n    {}\n{either}:\n    {}\nor {}:\n    {}",
                self.input(one),
                self.derivation(differing(one, other)),
                actions[1],
                self.derivation(differing(other, one))
            ),
            Some(Example::Parting([one, other])) => format!(
                "{either}, as this input needs:\n    {}\nor {}, as this one needs:\n    {}\n\
                 up to the token after the {DOT} they are the same, and the parser sees no further",
                self.input(one),
                actions[1],
                self.input(other)
            ),
            Some(Example::Bare(pieces)) => format!("{either}\nor {}:\n    {}", actions[1], self.input(pieces)),
            None => format!("the parser can {}\nor {}", actions[0], actions[1]),
        }
    }

    fn input(&self, pieces: &[Piece]) -> String {
        let words = pieces.iter().flat_map(|piece| match *piece {
            Piece::Symbol(symbol) => {
                self.shortest.text(symbol).into_iter().map(|token| self.model[token].name.clone()).collect()
            }
            Piece::Dot => vec![DOT.to_owned()],
            _ => Vec::new(),
        });
        around_dot(words.collect())
    }

    /// Rules as `name[..]`. Of a chain of rules that hold only each other, the first and the last are shown.
    fn derivation(&self, pieces: &[Piece]) -> String {
        let ends = ends(pieces);
        let holds_one = |start: usize| ends[start] > 0 && ends[start + 1] + 1 == ends[start];
        let (mut words, mut shown) = (Vec::<String>::new(), Vec::new());
        for (index, piece) in pieces.iter().enumerate() {
            match *piece {
                Piece::Symbol(symbol) => words.push(self.model[symbol].name.clone()),
                Piece::Dot => words.push(DOT.into()),
                Piece::Open(symbol) => {
                    let is_shown = !(index > 0 && holds_one(index - 1) && holds_one(index));
                    words.extend(is_shown.then(|| format!("{}[", self.model[symbol].name)));
                    shown.push(is_shown);
                }
                Piece::Close => {
                    words.last_mut().filter(|_| shown.pop() == Some(true)).into_iter().for_each(|last| last.push(']'))
                }
            }
        }
        around_dot(words).replace("[ ", "[")
    }

    fn fix(&self, fix: &Fix) -> String {
        let names = |symbols: &[SymbolId]| symbols.iter().map(|&own| self.written(own)).collect::<Vec<_>>();
        match fix {
            Fix::Method => "remove `#[method(..)]`: the default method has no conflict here".into(),
            Fix::Precedence { associativity, tokens, marked } => {
                let (keyword, mut tokens) =
                    (if *associativity == Associativity::Left { "left" } else { "right" }, names(tokens));
                tokens.dedup();
                let line = format!("{keyword} {};", tokens.join(" "));
                let mut help = match self.model.checked.source.items.levels.is_empty() {
                    true => format!("add `precedence {{ {line} }}`"),
                    false => format!("add `{line}` as the last line of `precedence`"),
                };
                marked.iter().for_each(|&rule| {
                    help += &format!(", and put `#[prec({})]` before {}", tokens[0], self.spelling(rule))
                });
                let has_levels = *associativity == Associativity::Left && tokens.len() > 1;
                help + if has_levels { "\nto make some bind tighter, move them to later lines" } else { "" }
            }
            Fix::Inline(symbols) => {
                let name = |&symbol: &SymbolId| {
                    if let Role::Rule(rule) = self.model[symbol].role {
                        format!("`{}`", rule.name)
                    } else {
                        String::new()
                    }
                };
                let mut rules: Vec<_> = symbols.iter().map(name).collect();
                rules.dedup();
                format!("mark {} `#[inline]`, so that the parser need not decide so early", rules.join(" and "))
            }
            Fix::Contexts(contexts) => {
                let each = contexts.iter().map(|(rule, followers)| {
                    format!("end {} with `&({})`", self.spelling(*rule), self.followers(followers))
                });
                format!("let the parser look further: {}", each.collect::<Vec<_>>().join(",\nand "))
            }
        }
    }

    /// How a grammar can name `symbol`.
    fn written(&self, symbol: SymbolId) -> String {
        let own = &self.model[symbol];
        if matches!(own.role, Role::Nocase) { format!("nocase!({})", own.name) } else { own.name.clone() }
    }

    fn followers(&self, followers: &[Follower]) -> String {
        let follower = |Follower(token, rest): &Follower| match rest.len() {
            0 => self.written(*token),
            1 => format!("{} {}", self.written(*token), self.followers(rest)),
            _ => format!("{} ({})", self.written(*token), self.followers(rest)),
        };
        let mut branches: Vec<_> = followers.iter().map(follower).collect();
        branches.dedup();
        branches.join(" | ")
    }
}

/// For each piece that opens a rule, the index of the one that closes it, and 0 for the others.
fn ends(pieces: &[Piece]) -> Vec<usize> {
    let (mut ends, mut open) = (vec![0; pieces.len()], Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Open(_) => open.push(index),
            Piece::Close => open.pop().into_iter().for_each(|start| ends[start] = index),
            _ => {}
        }
    }
    ends
}

/// The innermost rule of `own` that holds the dot, and outside of which `other` is the same.
fn differing<'p>(own: &'p [Piece], other: &[Piece]) -> &'p [Piece] {
    let (own_ends, other_ends) = (ends(own), ends(other));
    let (dot, shared) =
        (own.iter().position(|&piece| piece == Piece::Dot), own.iter().zip(other).take_while(|(a, b)| a == b).count());
    let is_around =
        |&start: &usize| Some(own_ends[start]) > dot && own[own_ends[start]..] == other[other_ends[start]..];
    (0..shared.min(dot.unwrap_or(0))).rfind(is_around).map_or(own, |start| &own[start..=own_ends[start]])
}

fn around_dot(mut words: Vec<String>) -> String {
    let dot = words.iter().position(|word| word.starts_with(DOT)).unwrap_or(0);
    if words.len() > dot + WORDS + 1 {
        words.splice(dot + WORDS.., ["…".to_owned()]);
    }
    if dot > WORDS {
        words.splice(..=dot - WORDS, ["…".to_owned()]);
    }
    words.join(" ")
}
