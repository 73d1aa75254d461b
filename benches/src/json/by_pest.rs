use super::Json;
use pest::{Parser, iterators::Pair};

#[derive(pest_derive::Parser)]
#[grammar = "json/json.pest"]
struct Grammar;

/// pest, including the walk from its pairs to the tree.
pub fn pest(src: &str) -> Option<Json<'_>> {
    Grammar::parse(Rule::document, src).ok()?.next().map(value)
}

fn unquote(pair: Pair<'_, Rule>) -> &str {
    let s = pair.as_str();
    &s[1..s.len() - 1]
}

fn value(pair: Pair<'_, Rule>) -> Json<'_> {
    match pair.as_rule() {
        Rule::null => Json::Null,
        Rule::yes => Json::Bool(true),
        Rule::no => Json::Bool(false),
        Rule::number => Json::Num(pair.as_str().parse().unwrap()),
        Rule::string => Json::Str(unquote(pair)),
        Rule::array => Json::Arr(pair.into_inner().map(value).collect()),
        Rule::object => {
            let mut pairs = pair.into_inner();
            let members = (0..pairs.len() / 2).map(|_| (unquote(pairs.next().unwrap()), value(pairs.next().unwrap())));
            Json::Obj(members.collect())
        }
        _ => unreachable!(),
    }
}
