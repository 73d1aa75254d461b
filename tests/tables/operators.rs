//! `#[operators]` in the table, against all trees of a text that keep to the levels.

use crate::oracle::{Chart, can_accept};
use crate::seeds;
use crate::support::derive::sentences;
use crate::support::forking::Forking;
use crate::support::notation::{Named, grammar};
use crate::support::random::Random;
use crate::support::run::{End, Parser, Run, pilot};
use bistack_automata::grammar::{Fork, Method};

const LENGTH: usize = 6;

#[derive(Debug, Default)]
struct Tally {
    built: usize,
    forked: usize,
    /// The sentences that `nonassoc` takes away.
    forbidden: usize,
}

#[test]
fn random_grammars_take_the_one_reading_that_keeps_to_the_levels() {
    let mut tally = Tally::default();
    for seed in seeds(300) {
        let mut random = Random::new(seed);
        let plain = grammar(&random.operator_grammar());
        let groupings: String = (0..5).map(|_| random.pick(&['l', 'l', 'l', 'r', 'r', 'n'])).collect();
        let named = plain.operators('E', &groupings);

        let methods = [Method::Canonical, Method::Minimal, Method::Lalr];
        let parsers: Vec<_> = methods.iter().map_while(|&method| Parser::try_new(&named.method(method))).collect();
        assert_ne!(parsers.len(), 1, "{named} builds by the canonical method only");
        let forking = parsers.is_empty().then(|| pilot(&named.forking("SEOP")));
        let texts: Vec<_> = sentences(&plain, LENGTH - usize::from(parsers.is_empty())).into_iter().collect();
        for text in texts.iter().step_by(texts.len() / 30 + 1) {
            let readings = Chart::new(&named, text).readings();
            assert!(!readings.is_empty() || groupings.contains('n'), "the levels of {named} lose `{text}`");
            tally.forbidden += usize::from(readings.is_empty());

            for parser in &parsers {
                let run = parser.parse(text);
                let made = Vec::from_iter((run.end == End::Accepted).then(|| run.reductions()));
                let wanted: Vec<_> = readings.iter().map(|tree| tree.reductions.join(" ")).collect();
                assert_eq!(made, wanted, "{} on `{text}`", parser.named);
            }
            if let Some(pilot) = forking.as_ref().filter(|_| !readings.is_empty()) {
                assert!(can_accept(&named, pilot, text, 3 * LENGTH), "{named} with forks loses `{text}`");
            }
        }
        tally.built += usize::from(!parsers.is_empty());
        tally.forked += usize::from(forking.is_some());
    }
    println!("{tally:?}");
    assert!(tally.built > 100 && tally.forked > 50 && tally.forbidden > 20, "{tally:?}");
}

/// `source` with each operator of `E` in a rule of its own. If `is_shared`, a rule that no text reaches uses them too.
fn with_rules_of_their_own(source: &str, is_shared: bool) -> String {
    let (before, rest) = source.split_once("E <- ").unwrap();
    let (alternatives, after) = rest.split_once(';').unwrap();
    let mut rules = String::new();
    let mut moved = Vec::new();
    for (alternative, name) in alternatives.split(" | ").zip('T'..) {
        moved.push(name.to_string());
        rules += &format!("; {name} <- {alternative}");
    }
    if is_shared {
        rules += &format!("; Z <- n [{}]", moved.concat());
    }
    format!("{before}E <- {};{after}{rules}", moved.join(" | "))
}

/// The reductions of `run`, as they are where the operators have no rules of their own.
fn as_if_inline(run: &Run) -> String {
    let is_own_rule = |name: char| name >= 'T' && name.is_ascii_uppercase();
    let reductions = run.reductions();
    let kept = reductions.split(' ').filter(|step| !step.ends_with(is_own_rule));
    kept.map(|step| step.replace(is_own_rule, "E")).collect::<Vec<_>>().join(" ")
}

#[test]
fn forks_and_rules_of_their_own_keep_to_the_same_levels() {
    let (mut in_the_table, mut forked, mut ambiguous) = (0, 0, 0);
    for seed in seeds(120) {
        let mut random = Random::new(seed);
        let source = random.operator_grammar();
        let groupings: String = (0..5).map(|_| random.pick(&['l', 'l', 'l', 'r', 'r', 'n'])).collect();
        let inline = grammar(&source).operators('E', &groupings);
        let form = random.below(3);
        let named = match form {
            0 => inline.clone(),
            _ => grammar(&with_rules_of_their_own(&source, form == 2)).operators('E', &groupings),
        };
        let [first, plain] = [Fork::First, Fork::Plain].map(|fork| Forking::new(&named, fork).unwrap());
        if form == 1 && Parser::try_new(&inline).is_some() {
            assert!(!plain.has_forks(), "{named} forks");
            in_the_table += 1;
        }
        forked += usize::from(plain.has_forks());

        let texts: Vec<_> = sentences(&grammar(&source), LENGTH + 1).into_iter().collect();
        for text in texts.iter().step_by(texts.len() / 25 + 1) {
            let readings = Chart::new(&inline, text).readings();
            let wanted: Vec<_> = readings.iter().map(|tree| tree.reductions.join(" ")).collect();
            let [first, plain] = [&first, &plain].map(|parser| parser.run(text));
            if wanted.is_empty() {
                // An ambiguity may come before the error.
                assert!(
                    matches!(first.end, End::Unexpected(_)) && plain.end != End::Accepted,
                    "{named} takes `{text}`"
                );
                continue;
            }
            assert!(
                first.end == End::Accepted && wanted.contains(&as_if_inline(&first)),
                "{named} on `{text}`: {first:?}"
            );
            match &wanted[..] {
                [only] => assert_eq!((plain.end, &as_if_inline(&plain)), (End::Accepted, only), "{named} on `{text}`"),
                _ => assert!(matches!(plain.end, End::Ambiguous(_)), "{named} has two readings of `{text}`"),
            }
            ambiguous += usize::from(wanted.len() > 1);
        }
    }
    assert!(in_the_table > 10 && forked > 30 && ambiguous > 30, "{in_the_table}, {forked}, {ambiguous}");
}

/// The reading of `text`, with brackets around each operator and its operands.
fn grouped(named: &Named, text: &str) -> String {
    let run = Parser::new(named).parse(text);
    assert_eq!(run.end, End::Accepted, "{named} on `{text}`");
    let mut form: Vec<_> = text.chars().map(String::from).collect();
    for step in run.steps {
        let body: String = form.drain(step.at..step.at + step.body.len()).collect();
        form.insert(step.at, if step.body.len() > 1 { format!("({body})") } else { body });
    }
    form.concat()
}

#[test]
fn chains_of_all_shapes_are_settled_in_the_table() {
    let named = grammar("E <- E '?' E : E | - E | E + E | E ^ E | E # | E E | n").operators('E', "rllr");
    let without_prefix = grammar("E <- E + E | E E | E . n | n").operators('E', "");
    assert_eq!(grouped(&without_prefix, "nnn.n+nn"), "(((nn)(n.n))+(nn))");
    assert_eq!(grouped(&named, "n+n+n^n^n"), "((n+n)+(n^(n^n)))");
    assert_eq!(grouped(&named, "n^-n+n"), "(n^(-(n+n)))");
    assert_eq!(grouped(&named, "nn#n"), "(((nn)#)n)");
    assert_eq!(grouped(&named, "-n?n?n:n:n?n:n"), "((-n)?(n?n:n):(n?n:n))");
}

#[test]
fn operators_may_be_rules_and_may_begin_alike() {
    let named = grammar("E <- E A E | E M E | n; A <- + | -; M <- x | y").operators('E', "");
    assert_eq!(grouped(&named, "n+nxn-n"), "((n+(nxn))-n)");
}

#[test]
fn a_token_of_an_outer_rule_is_a_conflict() {
    let named = grammar("S <- E x y; E <- E + E | E x E | n").operators('E', "");
    assert!(Parser::try_new(&named).is_none());
    assert!(can_accept(&named, &pilot(&named.forking("E")), "n+nxy", 9));
}

#[test]
fn nonassoc_refuses_a_chain() {
    let parser = Parser::new(&grammar("E <- E = E | E + E | n").operators('E', "n"));
    assert!(parser.accepts("n+n=n+n"));
    assert_eq!(parser.parse("n=n+n=n").end, End::Unexpected(5));

    let tightest = Parser::new(&grammar("E <- E + E | E = E | n").operators('E', "ln"));
    assert_eq!(tightest.parse("n=n=n").end, End::Unexpected(3));
}
