//! Checks each use of a name in a rule, and warns of the rules and tokens that nothing uses.

use super::spelled::{has_literal, spelled_tokens};
use super::{Checked, Meaning, RuleIndex, TokenIndex};
use crate::diagnostic::{Problem, Problems};
use crate::syntax::{Alternative, Expr, Name, Spelled, Subject, map_tokens};
use bistack_automata::util::{CollectVec, Map, PushAll, Set};

/// For each definition, or for `None` the grammar itself, what it uses.
type Uses = Map<Option<Meaning>, Vec<Meaning>>;

pub fn check_names(checked: &Checked, problems: &mut Problems) {
    let mut uses = Uses::default();
    for (index, rule) in checked.rules.iter().enumerate() {
        let meaning = Meaning::Rule(RuleIndex::new(index));
        let parts = rule.bodies.iter().flat_map(|body| body.alternative.all_parts());
        rule.bodies.iter().for_each(|body| warn_of_leading_context(body.alternative, problems));
        uses.insert(Some(meaning), meanings(checked, parts, rule.parameters, problems));
        uses.entry(None)
            .or_default()
            .push_all((!rule.visibility.is_empty() || rule.marks.lexical.is_some()).then_some(meaning));
    }
    for rewrite in &checked.rewrites {
        let all = meanings(checked, rewrite.head.iter().chain(rewrite.alternative.all_parts()), &[], problems);
        let first = meanings(checked, &rewrite.head[..1], &[], problems).pop();
        uses.entry(first.filter(|first| matches!(first, Meaning::Rule(_)))).or_default().extend(all);
    }
    if !problems.has_errors() && !checked.options.marks.allows_unused && !checked.rules.is_empty() {
        add_lexical_uses(checked, &mut uses);
        add_uses_by_literals(checked, &mut uses);
        warn_of_unused(checked, uses, problems);
    }
}

/// In a PEG, `&x y` looks at `x` and then consumes `y`. Here it consumes nothing.
fn warn_of_leading_context(alternative: &Alternative, problems: &mut Problems) {
    if let ([], [first, rest @ ..]) = (&*alternative.parts, &*alternative.lookahead)
        && !rest.is_empty()
    {
        let (all, rest) = (Spelled(&alternative.lookahead), Spelled(rest));
        let problem = Problem::new(alternative.place, format!("this matches nothing, where all of `{all}` follows"));
        problems.warn(problem.help(format!("write `peek!({first}) {rest}` to consume `{rest}`, or else `&({all})`")));
    }
}

fn meanings<'e>(
    checked: &Checked,
    parts: impl IntoIterator<Item = &'e Expr>,
    parameters: &[Name],
    problems: &mut Problems,
) -> Vec<Meaning> {
    let mut found = Vec::new();
    let mut check = |name: &Name, arguments: &[Expr]| {
        let is_parameter = parameters.iter().any(|parameter| parameter.text == name.text);
        let meaning = if is_parameter { None } else { checked.scope.resolve(name, problems) };
        let wanted = if let Some(Meaning::Rule(rule)) = meaning { checked.rules[rule.index()].parameters } else { &[] };
        if wanted.len() != arguments.len() && (is_parameter || meaning.is_some()) {
            problems.error(wrong_count(name, wanted, arguments.len()));
        }
        found.extend(meaning);
    };
    parts.into_iter().for_each(|part| part.for_each_name(&mut check));
    found
}

fn wrong_count(name: &Name, parameters: &[Name], given: usize) -> Problem {
    let wanted = match parameters.len() {
        0 => return Problem::new(name.span, format!("`{name}` takes no arguments")),
        1 => "1 argument".to_owned(),
        count => format!("{count} arguments"),
    };
    let parameters = parameters.iter().map(Name::to_string).collect_vec();
    Problem::new(name.span, format!("`{name}` takes {wanted}, and is given {given}"))
        .note(format!("it is defined as `{name}<{}>`", parameters.join(", ")))
}

fn add_lexical_uses(checked: &Checked, uses: &mut Uses) {
    let (scope, items) = (&checked.scope, &checked.source.items);
    let mut add = |user: Option<Meaning>, name: &str| uses.entry(user).or_default().extend(scope.meaning(name));
    for class in &items.classes {
        let user = scope.meaning(&class.name.text);
        class.members.iter().for_each(|member| member.for_each_name(&mut |name, _| add(user, &name.text)));
    }
    for (index, token) in items.tokens.iter().enumerate().filter(|(_, token)| token.guard.is_some()) {
        let user = Some(Meaning::Token(TokenIndex::new(index)));
        token.pattern.iter().for_each(|base| base.for_each_name(&mut |name, _| add(user, &name.text)));
    }
    items.shared.iter().chain(items.switched.iter()).for_each(|name| add(None, name));
    items.reserved.iter().for_each(|word| word.for_each_name(&mut |name, _| add(None, &name.text)));
    for hook in items.tokens.iter().filter_map(|token| token.hook.as_ref()).chain(&items.end_hooks) {
        map_tokens(hook.group.stream(), &mut |at| {
            at.clone().name().iter().for_each(|name| add(None, &name.text));
            None
        });
    }
}

/// A literal uses the token that spells it.
fn add_uses_by_literals(checked: &Checked, uses: &mut Uses) {
    let items = &checked.source.items;
    let used = uses.values().iter().flatten().copied().collect::<Set<_>>();
    for (literal, token) in
        spelled_tokens(checked).into_iter().filter(|&(_, token)| !used.contains(&Meaning::Token(token)))
    {
        let parts = items.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(Alternative::all_parts);
        if parts
            .chain(items.classes.iter().flat_map(|class| &class.members))
            .any(|part| has_literal(checked, part, &literal))
        {
            uses.entry(None).or_default().push(Meaning::Token(token));
        }
    }
}

fn warn_of_unused(checked: &Checked, uses: Uses, problems: &mut Problems) {
    let (mut used, mut work) = (Set::default(), vec![None]);
    while let Some(user) = work.pop() {
        for &meaning in uses.get(&user).into_iter().flatten() {
            if used.insert(meaning) {
                work.push(Some(meaning));
            }
        }
    }
    let is_unused = |name: &Name| {
        !name.text.starts_with('_') && checked.scope.meaning(&name.text).is_some_and(|own| !used.contains(&own))
    };
    let has_entry = checked.rules.iter().any(|rule| !rule.visibility.is_empty());
    let help =
        if has_entry { "remove it, or mark it `#[allow(unused)]`" } else { "make a rule `pub` to parse with it" };
    for rule in checked.rules.iter().filter(|rule| is_unused(rule.name) && !rule.marks.allows_unused) {
        let help = if rule.name.text == "class" {
            "a class has no arrow, and is written `class Name(members);`"
        } else {
            help
        };
        problems.warn(Problem::new(rule.name.span, format!("the rule `{}` is never used", rule.name)).help(help));
    }
    for (token, marks) in checked.source.items.tokens.iter().zip(&checked.token_marks) {
        if let Subject::Named(name) = &token.subject
            && has_entry
            && is_unused(name)
            && !marks.allows_unused
            && token.hook.is_none()
        {
            let problem = Problem::new(name.span, format!("no rule uses the token `{name}`"));
            problems.warn(problem.help("remove it, make it a `fragment`, or mark it `#[allow(unused)]`"));
        }
    }
}
