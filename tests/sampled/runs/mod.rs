//! Random grammars with no scanner, whose direct code takes runs of characters at once. Each call is held to the table.

use crate::support::random::Random;
use crate::support::rustc;

const BATCH: usize = 15;
/// Sets of characters, each with some of its members.
const SETS: [(&str, &str); 9] = [
    ("'a'", "a"),
    ("'a'..='b'", "ab"),
    ("(' ' | 'b')", " b"),
    ("'0'..='9'", "07"),
    ("(ANY - ('\"' | ';'))", "ab0 (é€"),
    ("(ANY - ('a' | '(' | ')'))", "b0 \"é𝄞"),
    ("('b' | 'é')", "bé"),
    ("Letter", "ab"),
    ("Sign", "a0é"),
];
const MARKS: [&str; 7] = ["(", ")", "\"", ";", "a", "ab", "0"];
const LOOKAHEADS: [&str; 6] = ["!\"ab\"", "!\"a;\"", "!\"é(\"", "!(' '* ';')", "!(Letter+ '(')", "peek!(ANY ANY)"];
const SKIPS: [&str; 4] = ["skip '_' | \";;\";", "skip '_'+;", "skip '_' | ' ' | '€';", "skip '_' | \"__\" 'b'* ';';"];
const DECLARATIONS: &str = "class Letter('a'..='z'); class Sign('a', '0', '\\u{80}'..='\\u{10ffff}');\n";

/// A part of an alternative.
enum Part {
    Mark(&'static str),
    Set(usize),
    Lookahead(&'static str),
    /// The rule with this number, which is later than the one that it stands in.
    Rule(usize),
    Group(Vec<Vec<Part>>),
    Repeat(Box<Part>, &'static str),
}

struct Rule {
    has_value: bool,
    alternatives: Vec<Vec<Part>>,
}

fn draw_part(rules: std::ops::Range<usize>, depth: usize, random: &mut Random) -> Part {
    let single = |random: &mut Random| match random.below(3) {
        0 if !rules.is_empty() => Part::Rule(rules.start + random.below(rules.len())),
        _ => Part::Set(random.below(SETS.len())),
    };
    let operator = random.pick(&["*", "*", "+", "+", "{2,}", "?"]);
    match random.below(12) {
        0..3 => Part::Mark(random.pick(&MARKS)),
        3 => single(random),
        4..6 if depth > 0 => {
            let branches = (0..=random.below(2)).map(|_| draw_parts(rules.clone(), depth - 1, 2, random));
            Part::Repeat(Box::new(Part::Group(branches.collect())), operator)
        }
        6 => Part::Repeat(Box::new(Part::Group(vec![vec![single(random)], vec![single(random)]])), operator),
        7 => {
            let round = vec![Part::Lookahead(random.pick(&LOOKAHEADS)), single(random)];
            Part::Repeat(Box::new(Part::Group(vec![round])), operator)
        }
        8 if depth > 0 => Part::Group(vec![vec![Part::Lookahead(random.pick(&LOOKAHEADS)), single(random)]]),
        _ => Part::Repeat(Box::new(single(random)), operator),
    }
}

fn draw_parts(rules: std::ops::Range<usize>, depth: usize, most: usize, random: &mut Random) -> Vec<Part> {
    (0..=random.below(most)).map(|_| draw_part(rules.clone(), depth, random)).collect()
}

/// The last two rules can be of one symbol, so that a run can pass through them.
fn draw_rules(random: &mut Random) -> Vec<Rule> {
    let count = 3 + random.below(3);
    let rule = |index: usize| {
        let is_unit = index + 2 >= count;
        let has_value = index == 0 || !is_unit && random.below(2) == 0;
        let alternative = |_| match random.below(2) {
            _ if !is_unit => draw_parts(index + 1..count, 1, 4, random),
            0 if index + 1 < count => vec![Part::Rule(index + 1)],
            1 if random.below(3) == 0 => {
                vec![Part::Group(vec![vec![Part::Set(random.below(SETS.len()))], vec![Part::Mark(";;")]])]
            }
            _ => vec![Part::Set(random.below(SETS.len()))],
        };
        Rule { has_value, alternatives: (0..1 + index % 2).map(alternative).collect() }
    };
    (0..count).map(rule).collect()
}

/// If it `may_capture`, some of the parts in a group are in `text!`.
fn spell(part: &Part, may_capture: bool, random: &mut Random) -> String {
    match part {
        Part::Mark(text) => format!("{text:?}"),
        Part::Set(set) => SETS[*set].0.into(),
        Part::Lookahead(spelling) => (*spelling).into(),
        Part::Rule(rule) => format!("r{rule}"),
        Part::Repeat(item, operator) => spell(item, may_capture, random) + operator,
        Part::Group(branches) => {
            let is_captured = may_capture && branches.len() == 1;
            let mut one = |part| match spell(part, false, random) {
                spelling if is_captured && random.below(2) == 0 => format!("text!({spelling})"),
                spelling => spelling,
            };
            let mut branch = |parts| <[Part]>::iter(parts).map(&mut one).collect::<Vec<_>>().join(" ");
            format!("({})", branches.iter().map(|parts| branch(parts)).collect::<Vec<_>>().join(" | "))
        }
    }
}

fn source(rules: &[Rule], has_skips: bool, random: &mut Random) -> String {
    let mut items = String::from(DECLARATIONS);
    if has_skips {
        items += random.pick(&SKIPS);
    }
    for (index, rule) in rules.iter().enumerate() {
        let mut alternatives = Vec::new();
        for parts in &rule.alternatives {
            let (mut body, mut names) = (String::new(), String::new());
            for (place, part) in parts.iter().enumerate() {
                let is_choice =
                    matches!(part, Part::Repeat(item, _) if matches!(&**item, Part::Group(all) if all.len() > 1));
                let way = if rule.has_value { random.below(5) } else { 0 };
                body += &match way {
                    0 => spell(part, false, random),
                    1 if !is_choice => format!("v{place}:{}", spell(part, true, random)),
                    2 => format!("v{place}:span!({})", spell(part, false, random)),
                    _ => format!("v{place}:text!({})", spell(part, false, random)),
                };
                body += " ";
                names += &if way == 0 { String::new() } else { format!("v{place}, ") };
            }
            let action = format!("=> {{ format!(\"{{:?}}\", ({names}span)) }}");
            alternatives.push(body + if rule.has_value { &action } else { "" });
        }
        let (visibility, ty) = (if index == 0 { "pub" } else { "" }, if rule.has_value { ": String" } else { "" });
        if has_skips && index > 0 && random.below(2) == 0 {
            items += "#[no_skip] ";
        }
        items += &format!("\n{visibility} r{index}{ty} <- {};", alternatives.join(" | "));
    }
    items
}

fn derive(rules: &[Rule], part: &Part, text: &mut String, random: &mut Random) {
    let branches = match part {
        Part::Mark(mark) => return text.push_str(mark),
        Part::Set(set) => return text.push(random.pick(&SETS[*set].1.chars().collect::<Vec<_>>())),
        Part::Lookahead(_) => return,
        Part::Rule(rule) => &rules[*rule].alternatives,
        Part::Group(branches) => branches,
        Part::Repeat(item, operator) => {
            let most = if text.len() > 40 { 1 } else { random.pick(&[2, 4, 4, 24]) };
            let rounds = match *operator {
                "?" => random.below(2),
                "*" => random.below(most),
                "+" => 1 + random.below(most),
                _ => 2 + random.below(most),
            };
            return (0..rounds).for_each(|_| derive(rules, item, text, random));
        }
    };
    branches[random.below(branches.len())].iter().for_each(|part| derive(rules, part, text, random));
}

/// Sentences, and as many with one character changed or with their ends cut off.
fn inputs(rules: &[Rule], has_skips: bool, random: &mut Random) -> Vec<String> {
    let mut inputs = Vec::new();
    for _ in 0..20 {
        let mut text = String::new();
        derive(rules, &Part::Rule(0), &mut text, random);
        for _ in 0..if has_skips { random.below(6) } else { 0 } {
            let place = text.char_indices().nth(random.below(text.len() + 1)).map_or(text.len(), |(place, _)| place);
            text.insert_str(place, random.pick(&["_", "_", "___", "_ _"]));
        }
        let mut damaged: Vec<char> = text.chars().collect();
        let place = random.below(damaged.len() + 1);
        match random.below(3) {
            0 => damaged.truncate(place),
            _ => damaged.insert(place, random.pick(&['(', ')', '"', ';', 'a', '€'])),
        }
        inputs.extend([text, damaged.into_iter().collect()]);
    }
    inputs
}

/// A call of `case!`, unless the macro would refuse the grammar that is drawn.
fn case(index: usize, random: &mut Random) -> Option<String> {
    let rules = draw_rules(random);
    let has_skips = index % 3 == 1;
    let mut items = source(&rules, has_skips, random);
    let options = ["", "#[commit]", "#[fork(first)]", "#[commit]", "#[fork(ordered)]"][index % 5];
    let inputs = inputs(&rules, has_skips, random);
    // Small grammars have fewer conflicts, and would make up the whole sample.
    let uses_rule = items.lines().any(|line| line.starts_with("pub r0") && line.contains("r1"));
    if inputs.iter().all(|text| text.len() < 20) || !uses_rule && !index.is_multiple_of(3) {
        return None;
    }
    if index % 2 == 1 {
        // With so many states, direct code shares its steps. With the most, it is flat too.
        items += if index == 7 { "pub padding <- 'a'{600} 'b'{600};" } else { "pub padding <- 'a'{101};" };
    }
    let with_method = |method| format!("#[scanner(none)] #[allow(unused)] {options} {method} struct G; {items}");
    ["", "#[method(canonical)]"]
        .into_iter()
        .try_for_each(|method| bistack_expand::tables(&with_method(method)).map(drop))
        .ok()?;
    Some(format!("case!({items:?}, {inputs:?}, [{options}], {items})"))
}

fn check_sample(name: &str, seed: u64, batches: usize) {
    let mut random = Random::new(seed);
    let mut program = || {
        let cases = (0..BATCH).map(|index| std::iter::repeat_with(|| case(index, &mut random)).flatten().next());
        let cases: Vec<String> = cases.flatten().collect();
        format!("{}fn main() {{ conclude(&[{}]); }}\n", include_str!("program.txt"), cases.join(",\n"))
    };
    rustc::run_all(name, &(0..batches).map(|_| program()).collect::<Vec<_>>());
}

#[test]
fn runs_change_no_value_tree_or_error() {
    check_sample("runs", 1, 1);
}

#[test]
#[ignore = "builds for several minutes"]
fn runs_change_nothing_in_a_large_sample() {
    let seed = std::env::var("BISTACK_SEED").map_or(2, |seed| seed.parse().unwrap());
    check_sample("runs_large", seed, 10);
}
