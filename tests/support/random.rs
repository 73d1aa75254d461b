//! Seeded random grammars, as text in the notation, so that a failure prints a grammar that can be pasted into a test.
//!
//! Every nonterminal derives some text by plain rules alone.

const TERMINALS: [char; 3] = ['a', 'b', 'c'];
const NONTERMINALS: [char; 4] = ['S', 'A', 'B', 'C'];

/// What a random grammar may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Strings of symbols, the empty one included.
    Bnf,
    /// Groups, classes and repetitions.
    Ebnf,
    /// Context rules besides.
    Context,
    /// Rewriting rules besides.
    Rewriting,
}

/// Steele, Lea and Flood's SplitMix64.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Random(seed)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn grammar(&mut self, kind: Kind) -> String {
        let nonterminals = &NONTERMINALS[..1 + self.below(if kind == Kind::Ebnf { 3 } else { 4 })];
        let plain = self.plain_rules(nonterminals, if matches!(kind, Kind::Bnf | Kind::Ebnf) { 3 } else { 2 });
        let is_extended = kind == Kind::Ebnf || kind != Kind::Bnf && self.below(4) == 0;
        let mut rules = Vec::new();
        for (head, body) in &plain {
            let body = if is_extended { self.extend(body, nonterminals) } else { body.iter().collect() };
            rules.push(format!("{head} <- {body}"));
        }
        for _ in 0..=self.below(3) / 2 {
            // A long rule seldom applies unless its head is cut from the body of another rule.
            let model = &plain[self.below(plain.len())].1;
            match kind {
                Kind::Bnf | Kind::Ebnf => {}
                Kind::Context => rules.push(self.context_rule(model, nonterminals)),
                Kind::Rewriting => rules.push(self.rewriting_rule(model, nonterminals)),
            }
        }
        rules.join("; ")
    }

    /// A BNF grammar that uses rules with equal bodies in several contexts, which is where LALR(1) falls short.
    pub fn crossed_grammar(&mut self) -> String {
        let mut uses = Vec::new();
        for before in ['a', 'b'] {
            for used in ['A', 'B'] {
                uses.push(format!("{before}{used}{}", self.pick(&["a", "b", "c", "", "C", "cS"])));
            }
        }
        let body = self.pick(&["c", "", "a", "C", "cC", "ca"]);
        let [a, b, c] = [['A', 'C'], ['B', 'C'], ['A', 'B']].map(|nonterminals| match self.below(3) {
            0 => format!("| {}", self.string(1, 2, &nonterminals).iter().collect::<String>()),
            _ => String::new(),
        });
        format!("S <- {}; A <- {body}{a}; B <- {body}{b}; C <- {}{c}", uses.join(" | "), self.pick(&["c", "", "b"]))
    }

    /// An EBNF grammar in which `A` is open twice at once, begun at different places, so that its items converge.
    pub fn converging_grammar(&mut self) -> String {
        let prefixes = ["", "a", "aa", "b", "ab"];
        let mut uses = Vec::new();
        for _ in 0..2 + self.below(2) {
            uses.push(format!(
                "{}{}{}",
                self.pick(&prefixes),
                self.pick(&["A", "B"]),
                self.pick(&["a", "b", "c", "d", ""])
            ));
        }
        let (start, middle) = (self.pick(&["a*", "a?", "[ab]*", "(ab|b)", "(aa)*", "a{0,2}"]), self.pick(&["b", "c"]));
        let tail = self.string(0, 2, &[]);
        let tail = self.extend(&tail, &[]) + self.pick(&["", "", "", "(dSd)?", "B?"]);
        let other = self.pick(&["A", "Ad", "aA", "bA", "c"]);
        format!("S <- {}; A <- {start}{middle}{tail}; B <- {other}", uses.join(" | "))
    }

    /// A grammar of this context-free `kind`, with lookaheads before some symbols and at the ends of some rules.
    pub fn grammar_with_lookaheads(&mut self, kind: Kind) -> String {
        let mut rules = Vec::new();
        for rule in self.grammar(kind).split("; ") {
            let (head, body) = rule.split_once("<- ").expect("a rule has an arrow");
            let mut marked = String::new();
            for next in body.chars().chain([')']) {
                let is_inside = marked.ends_with('/') || marked.rfind('[') > marked.rfind(']');
                let is_boundary = next.is_ascii_alphabetic() || "()|[".contains(next);
                if is_boundary && !is_inside && self.below(if next.is_ascii_lowercase() { 12 } else { 4 }) == 0 {
                    marked += self.pick(&["~a", "~b", "~c", "~a", "~[ab]", "~$", "&a", "&[bc]", "&[a$]", "&$"]);
                }
                marked.push(next);
            }
            marked.pop();
            rules.push(format!("{head}<- {marked}"));
        }
        rules.join("; ")
    }

    /// A grammar in which `E` has operators of all shapes, which may share tokens with each other and with `S`.
    pub fn operator_grammar(&mut self) -> String {
        let outer = self.pick(&["E", "E", "E", "E", "E a", "E+", "a E", "E b E", "E | E a n"]);
        let mut tokens = ['a', 'b', 'c', 'd'];
        let mut operators = Vec::new();
        for index in 0..2 + self.below(3) {
            if self.below(5) == 0 {
                tokens[index] = self.pick(&tokens);
            }
            let shapes = [
                "E#E", "E#E", "E#E", "#E", "#E", "E#", "EE", "E#EeE", "E#Ee", "EOE", "E#e?E", "EP#E", "#EeE", "#E?",
                "E?#E", "E(#E)+", "E(#E)+", "E#E(#E)*",
            ];
            let shape = if self.below(2) == 0 { self.pick(&shapes[..6]) } else { self.pick(&shapes) };
            operators.push(shape.replace('#', &tokens[index].to_string()));
        }
        operators.insert(self.below(operators.len() + 1), "n".into());
        format!("S <- {outer}; E <- {}; O <- o; P <- p?", operators.join(" | "))
    }

    /// A grammar in which `A` may end or go on after an inner `A`, and in which other rules may want the same token.
    pub fn dangling_grammar(&mut self) -> String {
        let outer = self.pick(&["A", "A", "A", "A b", "A+", "A b c", "A A"]);
        let open =
            self.pick(&["aA | aAbA", "aA(bA)?", "aB | aBbA", "aA*", "BA | BAbA", "aAb?", "aA | aAb | cAbb", "aAB?"]);
        let inner = self.pick(&["A", "c", "b", "bA", "cA", "d", "Ab?"]);
        format!("S <- {outer}; A <- {open} | {}; B <- {inner}", self.pick(&["c", "c", "", "cb?", "cA | d"]))
    }

    /// Precedence levels for some of the terminals, to put in front of a grammar.
    pub fn precedences(&mut self) -> String {
        let levels = TERMINALS.map(|terminal| (self.below(4), terminal));
        let line = |level| {
            let members: String = levels.iter().filter(|entry| entry.0 == level).map(|entry| entry.1).collect();
            format!("{} {members}; ", self.pick(&["left", "left", "right", "right", "nonassoc", "level"]))
        };
        (0..3).map(line).collect()
    }

    fn plain_rules(&mut self, nonterminals: &[char], alternatives: usize) -> Vec<(char, Vec<char>)> {
        let mut rules: Vec<(char, Vec<char>)> = Vec::new();
        for (index, &head) in nonterminals.iter().enumerate() {
            if index > 0 && !rules.iter().any(|rule| rule.1.contains(&head)) {
                let user = self.below(rules.len());
                let place = self.below(rules[user].1.len() + 1);
                rules[user].1.insert(place, head);
            }
            rules.push((head, self.string(0, 2, &nonterminals[index + 1..])));
            for _ in 0..self.below(alternatives) {
                rules.push((head, self.string(1, 3, nonterminals)));
            }
        }
        rules
    }

    fn symbol(&mut self, nonterminals: &[char]) -> char {
        let is_terminal = nonterminals.is_empty() || self.below(3) > 0;
        self.pick(if is_terminal { &TERMINALS } else { nonterminals })
    }

    fn string(&mut self, min: usize, max: usize, nonterminals: &[char]) -> Vec<char> {
        (0..min + self.below(max + 1 - min)).map(|_| self.symbol(nonterminals)).collect()
    }

    /// A pattern that matches `body` and more.
    fn extend(&mut self, body: &[char], nonterminals: &[char]) -> String {
        let mut pattern = String::new();
        for &symbol in body {
            let (other, suffix) = (self.symbol(nonterminals), self.pick(&["?", "*", "+", "*", "{1,2}", "{0,2}"]));
            pattern += &match self.below(14) {
                0 | 1 => format!("{symbol}{suffix}"),
                2 => format!("[{symbol}{other}]"),
                3 => format!("({symbol}|{other}{})", self.symbol(nonterminals)),
                4 => format!("{symbol}{suffix}/{other} "),
                5 => format!("({}){suffix}", self.extend(&[symbol], nonterminals)),
                6 => format!("{symbol}({other}{})*", self.symbol(nonterminals)),
                _ => symbol.to_string(),
            };
        }
        pattern
    }

    fn context_rule(&mut self, model: &[char], nonterminals: &[char]) -> String {
        let places: Vec<_> = (0..model.len()).filter(|&place| model[place].is_ascii_uppercase()).collect();
        let (head, before, after) = match places[..] {
            [] => (self.pick(nonterminals), None, None),
            _ => {
                let place = self.pick(&places);
                (model[place], model[..place].last().copied(), model.get(place + 1).copied())
            }
        };
        let sides = self.below(3);
        let left = if sides == 0 { String::new() } else { self.context(before, nonterminals) };
        let right = match (sides, self.below(5)) {
            (1, _) => String::new(),
            (_, 0) => "$".to_owned(),
            (_, 1) => format!("({}|$)", self.context(after, nonterminals)),
            _ => self.context(after, nonterminals),
        };
        let shortest = self.below(6).min(1);
        let body = self.string(shortest, 2, nonterminals);
        let body = if self.below(4) == 0 { self.extend(&body, nonterminals) } else { body.iter().collect() };
        format!("{head} <- {left}<{body}>{right}")
    }

    fn context(&mut self, neighbour: Option<char>, nonterminals: &[char]) -> String {
        let (symbol, other) = (neighbour.unwrap_or_else(|| self.symbol(nonterminals)), self.symbol(nonterminals));
        match self.below(10) {
            0 => format!("{other}*{symbol}"),
            1 => format!("{symbol}+"),
            2 => format!("[{symbol}{other}]"),
            3 => format!("{symbol}{other}?"),
            4 => format!("{symbol}?"),
            _ => symbol.to_string(),
        }
    }

    fn rewriting_rule(&mut self, model: &[char], nonterminals: &[char]) -> String {
        let start = self.below(model.len().max(2) - 1);
        let mut head: Vec<_> = model.iter().copied().skip(start).take(1 + self.below(3)).collect();
        while matches!(head[..], [] | ['A'..='Z']) {
            head.push(self.symbol(nonterminals));
        }
        let body = match self.below(4) {
            0 if head.first() != head.last() => head.iter().rev().copied().collect(),
            1 => [&head[..1], &self.string(1, 2, nonterminals)].concat(),
            _ => self.string(1, 3, nonterminals),
        };
        format!("{} <- {}", String::from_iter(head), String::from_iter(body))
    }
}
