//! A grammar shaped like that of SQL: hundreds of statements, and hundreds of keywords that can also be names.

use crate::rng::Rng;

const RESERVED: usize = 70;
const UNRESERVED: usize = 440;
const OPERATORS: usize = 24;
const STATEMENTS: usize = 400;
const CLAUSES: usize = 420;
const FORMS: usize = 6;

/// Heads and bodies. Tokens are in double quotes.
pub struct Grammar {
    pub rules: Vec<(String, String)>,
}

fn keyword(index: usize) -> String {
    format!("\"k{index}\"")
}

fn operator(index: usize) -> String {
    format!("\"+{index}\"")
}

impl Grammar {
    pub fn new() -> Self {
        let (mut rng, mut rules) = (Rng(5), Vec::new());
        let mut add = |head: &str, body: &str| rules.push((head.to_owned(), body.to_owned()));
        ["statement", "script \";\" statement"].iter().for_each(|body| add("script", body));
        ["expr", "list \",\" expr"].iter().for_each(|body| add("list", body));
        ["name", "\"0\"", "\"(\" list \")\"", "name \"(\" list \")\""].iter().for_each(|body| add("expr", body));
        (0..OPERATORS).for_each(|index| add("expr", &format!("expr {} expr", operator(index))));
        (RESERVED..RESERVED + UNRESERVED).for_each(|index| add("name", &keyword(index)));
        for index in 0..STATEMENTS {
            let clauses = [3 * index, 3 * index + 1, 3 * index + 2].map(|own| format!("clause{}", own % CLAUSES));
            let start = [index % RESERVED, RESERVED + index / RESERVED].map(keyword);
            add("statement", &[start.join(" "), clauses.join(" ")].join(" "));
        }
        for clause in 0..CLAUSES {
            let first = rng.below(RESERVED + UNRESERVED - FORMS);
            for form in 0..FORMS {
                let rest = rng.pick(&["", "", "", "name", "name", "expr", "list", "\"(\" list \")\""]);
                add(&format!("clause{clause}"), &format!("{} {rest}", keyword(first + form)));
            }
        }
        Grammar { rules }
    }

    pub fn for_bistack(&self) -> String {
        let levels: String = (0..OPERATORS).map(|index| format!("left {};", operator(index))).collect();
        let rules: String = self.rules.iter().map(|(head, body)| format!("{head} <- {body} => {{}};\n")).collect();
        format!("bistack::grammar! {{ struct Large; skip ' '; precedence {{ {levels} }}\npub {rules} }}")
    }

    pub fn for_bison(&self) -> String {
        let levels: String = (0..OPERATORS).map(|index| format!("%left {}\n", operator(index))).collect();
        let rules: String = self.rules.iter().map(|(head, body)| format!("{head}: {body};\n")).collect();
        format!("{levels}%%\n{rules}")
    }
}
