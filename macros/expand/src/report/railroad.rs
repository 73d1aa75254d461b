//! Railroad diagrams, as SVG.

use super::escape;
use crate::lower::Model;
use bistack_automata::grammar::{Body, Grammar, Head, SymbolSet};
use bistack_automata::pattern::Pattern;
use bistack_automata::util::CollectVec;

/// The room for a bend, and between two tracks.
const BEND: usize = 10;
const GAP: usize = 8;

/// A part of a diagram. Its track enters at (0, 0) and leaves at (`width`, 0).
#[derive(Default)]
struct Drawing {
    width: usize,
    above: usize,
    below: usize,
    svg: String,
}

/// A diagram for each head.
pub fn rules(model: &Model, grammar: &Grammar) -> String {
    let mut heads: Vec<(&Head, Vec<Drawing>)> = Vec::new();
    for rule in &grammar.rules {
        match heads.iter_mut().rfind(|known| *known.0 == rule.head) {
            Some(known) => known.1.push(draw(model, &rule.handle())),
            None => heads.push((&rule.head, vec![draw(model, &rule.handle())])),
        }
    }
    let diagram = |(head, alternatives): (&Head, _)| {
        let mut names = Vec::new();
        head.pattern().for_each_leaf(&mut |set| names.push(name(model, set)));
        let Drawing { width, above, below, svg } =
            sequence(vec![Drawing::default(), choice(alternatives), Drawing::default()]);
        format!(
            "<h3>{}</h3><div class=\"wide\"><svg width=\"{}\" height=\"{}\"><g transform=\"translate(2 {})\">\
             <path d=\"M0-6v12M{width}-6v12\"/>{svg}</g></svg></div>\n",
            escape(&names.join(" ")),
            width + 4,
            above + below + 16,
            above + 8
        )
    };
    heads.into_iter().map(diagram).concatenate()
}

fn name(model: &Model, set: &SymbolSet) -> String {
    let class = model.classes.iter().find(|class| class.1 == *set).map(|class| class.0.clone());
    class.unwrap_or_else(|| set.iter().map(|&symbol| &*model[symbol].name).collect_vec().join(" | "))
}

fn draw(model: &Model, pattern: &Body) -> Drawing {
    let all = |parts: &[Body]| parts.iter().map(|part| draw(model, part)).collect_vec();
    match pattern {
        Pattern::Leaf(set) => station(&name(model, set), set.iter().all(|symbol| symbol.index() < model.terminals)),
        Pattern::Mark(_) => Drawing::default(),
        Pattern::Sequence(parts) => sequence(all(parts)),
        Pattern::Choice(branches) => choice(all(branches)),
        Pattern::Repeat(repeat) => {
            let mut drawing = draw(model, &repeat.item);
            if repeat.max != Some(1) {
                let most = repeat.max.map_or("any number of".into(), |max| max.to_string());
                let count = (repeat.min > 1 || repeat.max.is_some())
                    .then(|| caption(&format!("{} to {most} times", repeat.min)));
                drawing = circuit(
                    &drawing,
                    &sequence(repeat.separator.iter().map(|own| draw(model, own)).chain(count).collect_vec()),
                );
            }
            if repeat.min == 0 { choice(vec![Drawing::default(), drawing]) } else { drawing }
        }
    }
}

fn caption(text: &str) -> Drawing {
    let width = 8 * text.chars().count() + 16;
    Drawing { width, above: 11, below: 11, svg: format!("<text x=\"{}\">{}</text>", width / 2, escape(text)) }
}

fn station(name: &str, is_terminal: bool) -> Drawing {
    let (caption, style) = (caption(name), if is_terminal { "class=\"terminal\" rx=\"11\"" } else { "" });
    Drawing {
        svg: format!("<rect {style} y=\"-11\" width=\"{}\" height=\"22\"/>{}", caption.width, caption.svg),
        ..caption
    }
}

/// `drawing` at (`x`, `y`), with its track made `width` long.
fn placed(drawing: &Drawing, x: usize, y: usize, width: usize) -> String {
    format!("<g transform=\"translate({x} {y})\">{}<path d=\"M{} 0H{width}\"/></g>", drawing.svg, drawing.width)
}

fn sequence(parts: Vec<Drawing>) -> Drawing {
    let (mut all, count) = (Drawing::default(), parts.len());
    for (index, part) in parts.iter().enumerate() {
        let width = part.width + if index + 1 < count { BEND } else { 0 };
        all.svg += &placed(part, all.width, 0, width);
        (all.width, all.above, all.below) = (all.width + width, all.above.max(part.above), all.below.max(part.below));
    }
    all
}

fn choice(branches: Vec<Drawing>) -> Drawing {
    let inner = branches.iter().map(|branch| branch.width).max().unwrap_or(0);
    let mut all = Drawing { width: inner + 4 * BEND, ..Drawing::default() };
    for (index, branch) in branches.iter().enumerate() {
        let (y, end) = (if index == 0 { 0 } else { (all.below + GAP + branch.above).max(2 * BEND) }, all.width);
        all.svg += &placed(branch, 2 * BEND, y, inner);
        all.svg += &match y.checked_sub(2 * BEND) {
            Some(drop) => {
                format!("<path d=\"M0 0q10 0 10 10v{drop}q0 10 10 10M{end} 0q-10 0-10 10v{drop}q0 10-10 10\"/>")
            }
            None => format!("<path d=\"M0 0h20M{end} 0h-20\"/>"),
        };
        (all.above, all.below) = (if index == 0 { branch.above } else { all.above }, y + branch.below);
    }
    all
}

/// `item`, with a way back through `between`.
fn circuit(item: &Drawing, between: &Drawing) -> Drawing {
    let (inner, y) = (item.width.max(between.width), (item.below + GAP + between.above).max(2 * BEND));
    let (end, drop) = (inner + BEND, y - 2 * BEND);
    let bends =
        format!("<path d=\"M0 0h10q-10 0-10 10v{drop}q0 10 10 10M{end} 0h10m-10 0q10 0 10 10v{drop}q0 10-10 10\"/>");
    let svg = bends + &placed(item, BEND, 0, inner) + &placed(between, BEND, y, inner);
    Drawing { width: inner + 2 * BEND, above: item.above, below: y + between.below, svg }
}
