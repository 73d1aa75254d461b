//! Patterns with random bindings: how the macro is told of them, and all ways in which children can match one.

use crate::support::notation::Named;
use crate::support::random::Random;
use bistack_automata::SymbolId;
use bistack_automata::grammar::Body;
use bistack_automata::pattern::{Mark, Pattern};
use std::collections::BTreeSet;

/// A pattern whose symbols are characters.
pub enum Bound {
    Symbol(char),
    /// The tokens that may come next.
    Lookahead(Vec<char>),
    Sequence(Vec<Bound>),
    Choice(Vec<Bound>),
    Repeat {
        item: Box<Bound>,
        separator: Option<Box<Bound>>,
        min: usize,
        max: Option<usize>,
    },
    Binding(char, Box<Bound>),
}

/// A child's symbol, and the first token from there on.
pub type Child = (char, char);
/// For each child so far, the names that it is under.
type Way = Vec<BTreeSet<char>>;

/// The rules with parameters that spellings use.
pub const HELPERS: &str = "#[inline] as_x<P> <- x:P; #[inline] as_y<P> <- y:P; #[inline] as_z<P> <- z:P;";

impl Bound {
    /// `pattern`, with bindings if there is a source of them.
    pub fn new(named: &Named, pattern: &Body, random: &mut Option<&mut Random>) -> Bound {
        let mut all = |parts: &[Body]| parts.iter().map(|part| Bound::new(named, part, random)).collect();
        let bare = match pattern {
            Pattern::Leaf(set) if set.len() == 1 => Bound::Symbol(named.name(set[0])),
            Pattern::Leaf(set) => {
                Bound::Choice(all(&set.iter().map(|&it| Pattern::Leaf(vec![it])).collect::<Vec<_>>()))
            }
            Pattern::Sequence(parts) => Bound::Sequence(all(parts)),
            Pattern::Choice(branches) => Bound::Choice(all(branches)),
            Pattern::Repeat(repeat) => Bound::Repeat {
                item: Box::new(Bound::new(named, &repeat.item, random)),
                separator: repeat.separator.as_ref().map(|separator| Box::new(Bound::new(named, separator, random))),
                min: repeat.min,
                max: repeat.max,
            },
            Pattern::Mark(Mark::Lookahead(id)) => {
                let allowed = named.grammar.lookaheads[id.index()].iter().filter(|&&token| token != SymbolId::ERROR);
                return Bound::Lookahead(allowed.map(|&token| named.name(token)).collect());
            }
            Pattern::Mark(mark) => unreachable!("{mark:?}"),
        };
        match random.as_mut().and_then(|random| random.pick(&[Some('x'), Some('y'), Some('z'), None, None, None])) {
            Some(name) => Bound::Binding(name, Box::new(bare)),
            None => bare,
        }
    }

    /// The pattern as the macro takes it, if it can be written. Some bindings go into new `inline` rules.
    pub fn spell(&self, inline: &mut Vec<String>, random: &mut Random) -> Option<String> {
        let symbol = |&name: &char| match name {
            '$' => "EOI".to_owned(),
            'A'..='Z' => name.to_string(),
            _ => format!("{name:?}"),
        };
        let mut all = |parts: &[Bound]| parts.iter().map(|it| it.spell(inline, random)).collect::<Option<Vec<_>>>();
        Some(match self {
            Bound::Symbol(name) => symbol(name),
            Bound::Lookahead(tokens) => format!("peek!({})", tokens.iter().map(symbol).collect::<Vec<_>>().join(" | ")),
            Bound::Sequence(parts) => format!("({})", all(parts)?.join(" ")),
            Bound::Choice(branches) => format!("({})", all(branches)?.join(" | ")),
            Bound::Repeat { item, separator, min, max } => {
                let operator = match (separator, min, max) {
                    (Some(separator), 0 | 1, None) => {
                        format!(" {} {}", ["**", "++"][*min], separator.spell(inline, random)?)
                    }
                    (Some(_), ..) => return None,
                    (None, ..) => format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string())),
                };
                format!("({}{operator})", item.spell(inline, random)?)
            }
            Bound::Binding(name, inner) => {
                let inner = inner.spell(inline, random)?;
                match random.below(4) {
                    0 if !inner.contains(':') => format!("as_{name}<{inner}>"),
                    1 => {
                        inline.push(format!("#[inline] part{} <- {name}:{inner};", inline.len()));
                        format!("part{}", inline.len() - 1)
                    }
                    _ => format!("({name}:{inner})"),
                }
            }
        })
    }

    /// All ways in which `children` match. The last of them only stands for what follows.
    pub fn ways(&self, children: &[Child]) -> BTreeSet<Way> {
        let mut ways = self.extend(BTreeSet::from([Way::new()]), children, &BTreeSet::new());
        ways.retain(|way| way.len() + 1 == children.len());
        ways
    }

    /// Each of `ways` with each match of the pattern after it, which is under `names`.
    fn extend(&self, mut ways: BTreeSet<Way>, children: &[Child], names: &BTreeSet<char>) -> BTreeSet<Way> {
        match self {
            Bound::Symbol(symbol) => {
                ways.retain(|way| way.len() + 1 < children.len() && children[way.len()].0 == *symbol);
                ways.into_iter().map(|way| [way, vec![names.clone()]].concat()).collect()
            }
            Bound::Lookahead(tokens) => {
                ways.into_iter().filter(|way| tokens.contains(&children[way.len()].1)).collect()
            }
            Bound::Sequence(parts) => parts.iter().fold(ways, |ways, part| part.extend(ways, children, names)),
            Bound::Choice(branches) => {
                branches.iter().flat_map(|it| it.extend(ways.clone(), children, names)).collect()
            }
            Bound::Binding(name, inner) => inner.extend(ways, children, &(names | &BTreeSet::from([*name]))),
            Bound::Repeat { item, separator, min, max } => {
                let mut ended = BTreeSet::new();
                for round in 0..=max.unwrap_or(min + children.len()) {
                    ended.extend(ways.iter().filter(|_| round >= *min).cloned());
                    if let Some(separator) = separator.as_ref().filter(|_| round > 0) {
                        ways = separator.extend(ways, children, &BTreeSet::new());
                    }
                    ways = item.extend(ways, children, names);
                }
                ended
            }
        }
    }
}
