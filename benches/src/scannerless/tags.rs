//! The smallest template language: text, and names in double braces.

use crate::heat::Heat;
use crate::rng::Rng;
use pest::Parser;

bistack::grammar! {
    #[scanner(none)]
    #[fork(first)]
    pub struct Tags;

    pub template <- (text | tag)*;
    text <- (ANY - '{')+;
    tag <- "{{" ' '* name ' '* "}}";
    name <- ('a'..='z' | '_' | '.')+;
}

#[derive(pest_derive::Parser)]
#[grammar = "scannerless/tags.pest"]
struct Pest;

pub fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let mut heat = Heat::new(text.len());
    let tree = move || Tags::template().tree(text);
    super::enter_trees(&mut heat, "bistack", tree, move || Pest::parse(Rule::document, text))?;
    Ok(heat)
}

/// At least `bytes`, with up to `texts` pieces of text before each tag.
pub fn generate(bytes: usize, texts: usize) -> String {
    let mut rng = Rng(1);
    let mut text = String::new();
    while text.len() < bytes {
        for _ in 0..rng.below(texts + 1) {
            text += rng.pick(&["<p class=\"note\">", "Thank you for your order. ", "</div>\n  <div>", "café, "]);
        }
        text += rng.pick(&["{{name}}", "{{ user.first_name }}", "{{id}}", "{{ title }}"]);
    }
    text
}
