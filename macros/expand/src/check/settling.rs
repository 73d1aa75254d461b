//! Checks that `#[fork]`, `#[prefer]` and `#[operators]` stand where they can work.

use super::{Checked, Marks, RuleDefinition};
use crate::diagnostic::{Place, Problem, Problems};
use crate::syntax::LexicalRule;
use bistack_automata::grammar::Method;

impl Checked<'_> {
    /// The attributes of the struct and of all rules.
    fn all_marks(&self) -> impl Iterator<Item = &Marks> {
        let rules = self.rules.iter().map(|rule| &rule.marks);
        let rewrites = self.rewrites.iter().map(|rewrite| &rewrite.marks);
        std::iter::once(&self.options.marks).chain(rules).chain(rewrites)
    }

    /// Whether `#[commit]` is among the `marks` of a rule, or on the struct if the rule has no `#[fork]` of its own.
    pub fn commits(&self, marks: &Marks) -> bool {
        marks.commits || self.options.marks.commits && marks.fork.is_none()
    }

    /// Whether the rules say where skips may stand.
    pub fn places_skips(&self) -> bool {
        let has_no_skip = || self.rules.iter().any(|rule| rule.marks.no_skip.is_some());
        self.skip_rule().is_some() || self.options.scannerless.is_none() && has_no_skip()
    }

    /// The rule for any one skip, in a grammar with no scanner.
    pub fn skip_rule(&self) -> Option<&RuleDefinition<'_>> {
        self.rules.iter().rfind(|rule| rule.marks.lexical == Some(LexicalRule::Skip))
    }

    /// The first `#[fork]`, if there is any.
    pub fn first_fork(&self) -> Option<Place> {
        self.all_marks().find_map(|marks| marks.fork).map(|fork| fork.place)
    }
}

pub fn check(checked: &Checked, problems: &mut Problems) {
    for marks in checked.all_marks() {
        if let Some((fork, prefer)) = marks.fork.zip(marks.prefer) {
            let problem = Problem::new(prefer.place, "`#[prefer]` and `#[fork]` would settle the same conflicts");
            problems.error(
                problem
                    .help("keep one; `#[prefer]` can stand on some rules of a grammar that forks")
                    .related(fork.place, "`#[fork]` is here"),
            );
        }
    }
    if let Some(problem) = checked.first_fork().and_then(|place| cannot_fork(checked, place)) {
        problems.error(problem);
    }
    for rule in &checked.rules {
        check_rule(checked, rule, problems);
    }
    if let Some(problem) = cannot_place_skips(checked) {
        problems.error(problem);
    }
}

/// `#[no_skip]`, and a skip with no scanner, become lookaheads in plain rules.
fn cannot_place_skips(checked: &Checked) -> Option<Problem> {
    let (place, what) = match checked.skip_rule() {
        Some(rule) => (rule.name.span.into(), "a skip with no scanner"),
        None if checked.options.scannerless.is_some() => return None,
        None => (checked.rules.iter().find_map(|rule| rule.marks.no_skip)?, "`#[no_skip]`"),
    };
    let has_context = |body: &super::Body| body.left + body.right + body.alternative.lookahead.len() > 0;
    let other = if checked.options.token.is_some() {
        "a `type Token`, whose lexer keeps its skips to itself"
    } else if checked.options.top_down.is_some() || checked.options.method == Method::Trie {
        "this `#[method(..)]`, which has no lookaheads"
    } else if !checked.rewrites.is_empty() || checked.rules.iter().flat_map(|rule| &rule.bodies).any(has_context) {
        "contexts or rewriting rules, which read their symbols twice"
    } else {
        return None;
    };
    Some(Problem::new(place, format!("{what} cannot go with {other}")))
}

fn cannot_fork(checked: &Checked, fork: Place) -> Option<Problem> {
    if let Some(rewrite) = checked.rewrites.first() {
        let problem = Problem::new(fork, "a grammar with rewriting rules cannot fork")
            .note("a rewriting rule changes the input, which all readings share");
        return Some(problem.related(rewrite.alternative.place, "this rule rewrites"));
    }
    let (method, reason) = match checked.options.method {
        _ if checked.options.top_down.is_some() => ("top_down", "it decides between alternatives before it reads them"),
        Method::Trie => ("trie", "its states do not know which rules are open"),
        _ => return None,
    };
    let problem = Problem::new(fork, format!("`#[method({method})]` cannot fork"));
    Some(problem.note(reason).help("remove `#[method(..)]`"))
}

fn check_rule(checked: &Checked, rule: &RuleDefinition, problems: &mut Problems) {
    if let Some(place) = rule.marks.allow_skip {
        if rule.marks.no_skip.is_some() {
            problems.error(Problem::new(place, "a rule cannot have both `#[no_skip]` and `#[allow_skip]`"));
        } else if rule.marks.is_inline {
            let problem = Problem::new(place, "an `#[inline]` rule cannot have `#[allow_skip]`");
            problems.error(problem.note("it is written out in the rule that uses it").help("remove `#[inline]`"));
        }
    }
    let prefer = rule.marks.prefer.map(|prefer| (prefer.place, "`prefer`"));
    let operators = rule.marks.operators.map(|operators| (operators.place, "`#[operators]`"));
    for (place, what) in prefer.into_iter().chain(operators).filter(|_| checked.options.top_down.is_some()) {
        let problem = Problem::new(place, format!("the top-down method has no {what}"));
        problems.error(problem.help("remove `#[method(top_down)]` to use that"));
    }

    let Some((place, _)) = operators else { return };
    check_same_levels(rule, problems);
    let name = rule.name;
    let context = rule.bodies.iter().find(|body| body.left + body.right + body.alternative.lookahead.len() > 0);
    if rule.marks.is_inline {
        let problem = Problem::new(place, format!("`{name}` is `#[inline]`, so it cannot have `#[operators]`"));
        problems.error(problem.note("an operator is an alternative that begins or ends with its own rule"));
    } else if let Some(body) = context {
        let problem =
            Problem::new(body.alternative.place, format!("`{name}` has `#[operators]`, so it has no context"));
        problems.error(problem.help("to ask for the next token, write `peek!(..)`"));
    } else if checked.options.method == Method::Trie {
        let problem = Problem::new(place, "`#[method(trie)]` has no `#[operators]`");
        problems.error(problem.help("remove `#[method(..)]`, or use `precedence { .. }`"));
    }
}

fn check_same_levels(rule: &RuleDefinition, problems: &mut Problems) {
    for (index, body) in rule.bodies.iter().enumerate() {
        let marks = Marks::of_operator(&body.alternative.attributes);
        let Some(place) = marks.same_level else { continue };
        if index == 0 {
            let problem = Problem::new(place, "the first alternative has no level before it to share");
            problems.error(problem.help("put `#[same_level]` on the second alternative of the level"));
        } else if let Some(grouping) = marks.grouping {
            let problem =
                Problem::new(grouping.place, "an alternative with `#[same_level]` groups as the one before it");
            problems.error(problem.help("say how the level groups on its first alternative"));
        }
    }
}
