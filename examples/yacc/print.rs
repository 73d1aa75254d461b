//! Writes a model as a `grammar!` item.

use super::grammar::Symbol;
use super::model::{Alternative, Model};
use super::names::Unique;
use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

struct Printer<'p, 'a> {
    model: &'p Model<'a>,
    out: &'p mut dyn Write,
    identifiers: Unique,
    names: HashMap<&'a str, String>,
    /// How many actions in the middle of a rule there have been.
    actions: usize,
}

pub fn grammar(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let built_in = model.ends.iter().map(|&end| (end, "EOI")).chain([("error", "ERROR"), ("YYerror", "ERROR")]);
    let names = built_in.map(|(name, own)| (name, own.to_owned())).collect();
    let mut printer = Printer { model, out, identifiers: Unique::identifiers(), names, actions: 0 };
    for name in model.alternatives.iter().map(|alternative| alternative.head).chain(model.tokens.iter().copied()) {
        printer.names.entry(name).or_insert_with(|| printer.identifiers.claim(&name.replace(['.', '-'], "_")));
    }
    writeln!(
        printer.out,
        "bistack::grammar! {{\n    /// Converted from yacc. Each `=> {{}}` is where an action can go."
    )?;
    if model.is_glr {
        writeln!(
            printer.out,
            "    ///\n    /// The original is GLR. Where two readings fit, the earlier alternative wins."
        )?;
        writeln!(printer.out, "    #[fork(first)]")?;
    } else if model.expects_conflicts {
        writeln!(
            printer.out,
            "    ///\n    /// The original expects conflicts. As there, a shift wins; of two reductions, the longer does."
        )?;
        writeln!(printer.out, "    #[prefer(longest)]")?;
    }
    writeln!(printer.out, "    #[allow(unused)]\n    pub struct Grammar;\n")?;
    printer.tokens()?;
    printer.precedence()?;
    model.alternatives.chunk_by(|a, b| a.head == b.head).try_for_each(|alternatives| printer.rule(alternatives))?;
    writeln!(printer.out, "}}")
}

impl Printer<'_, '_> {
    fn spell(&self, symbol: &Symbol) -> String {
        match symbol {
            Symbol::Name(name) => self.names.get(name).map_or_else(|| name.to_string(), String::clone),
            Symbol::Character(text) | Symbol::String(text) if text.is_empty() => "\"\\\"\\\"\"".into(),
            Symbol::Character(text) | Symbol::String(text) => format!("{text:?}"),
        }
    }

    /// The lexer is not in the file, so a token's text is its alias, or else its name. One that no rule uses is a tag.
    fn tokens(&mut self) -> io::Result<()> {
        let (mut texts, mut used) = (Unique::default(), HashSet::new());
        for symbol in self.model.alternatives.iter().flat_map(|alternative| &alternative.body).flatten() {
            match symbol {
                Symbol::Name(name) => _ = used.insert(name),
                Symbol::Character(text) | Symbol::String(text) => _ = texts.try_claim(text),
            }
        }
        let aliases: HashMap<_, _> = self.model.aliases.iter().map(|(alias, &name)| (name, alias)).collect();
        let blanks = [" ", "\t", "\r", "\n"].map(|blank| texts.try_claim(blank).map(|blank| format!("{blank:?}")));
        if blanks.iter().any(Option::is_some) {
            writeln!(self.out, "    skip ({})+;\n", blanks.into_iter().flatten().collect::<Vec<_>>().join(" | "))?;
        }
        for token in self.model.tokens.iter().filter(|&token| used.remove(token)) {
            let (name, alias) = (&self.names[token], aliases.get(token).filter(|alias| !alias.trim().is_empty()));
            if name != "EOI" && name != "ERROR" {
                let text = alias.and_then(|alias| texts.try_claim(alias)).unwrap_or_else(|| texts.claim(token));
                writeln!(self.out, "    token {name} <- {text:?};")?;
            }
        }
        Ok(())
    }

    fn precedence(&mut self) -> io::Result<()> {
        let mut lines = String::new();
        for (keyword, members) in self.model.levels.iter().filter(|level| !level.1.is_empty()) {
            let members: Vec<_> = members.iter().map(|member| self.spell(member)).collect();
            lines += &format!("        {keyword} {};\n", members.join(" "));
        }
        if lines.is_empty() { Ok(()) } else { writeln!(self.out, "\n    precedence {{\n{lines}    }}") }
    }

    fn rule(&mut self, alternatives: &[Alternative]) -> io::Result<()> {
        let (head, mut middles, mut lines) = (alternatives[0].head, String::new(), Vec::new());
        for alternative in alternatives {
            let is_ranked = |symbol: &&Symbol| self.model.levels.iter().any(|level| level.1.contains(symbol));
            let mut words: Vec<_> = alternative
                .precedence
                .iter()
                .filter(is_ranked)
                .map(|own| format!("#[prec({})]", self.spell(own)))
                .collect();
            for part in &alternative.body {
                words.push(part.as_ref().map(|symbol| self.spell(symbol)).unwrap_or_else(|| {
                    self.actions += 1;
                    let name = self.identifiers.claim(&format!("action_{}", self.actions));
                    middles += &format!("    {name} <- () => {{}};\n");
                    name
                }));
            }
            words.extend(alternative.body.is_empty().then(|| "()".to_owned()));
            lines.push(words.join(" ") + " => {}");
        }
        let visibility = if self.model.starts.contains(&head) { "pub " } else { "" };
        write!(
            self.out,
            "\n    {visibility}{}\n        <- {};\n{middles}",
            self.names[head],
            lines.join("\n         | ")
        )
    }
}
