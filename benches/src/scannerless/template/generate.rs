//! Templates that use each form of the language.

use crate::rng::Rng;

const TEXTS: &[&str] = &[
    "\n    <li class=\"item\">",
    "</li>\n",
    "<a href=\"/users/",
    "\">",
    "</a>, ",
    "\n  </div>\n  <div class=\"row\">\n",
    "Thank you for your order. It will be with you in a few days. ",
    "<style>p { margin: 0 }</style>",
    " – café ",
    " ",
];
const NAMES: &[&str] =
    &["name", "title", "id", "author", "items", "first_name", "url", "this", "total", "assets", "note"];
const HELPERS: &[&str] = &["format", "eq", "lookup", "join", "t", "link-to"];
const LITERALS: &[&str] = &[
    "\"short\"",
    "'a \\'b\\''",
    "42",
    "-1.5e3",
    "true",
    "false",
    "null",
    "[1, 2]",
    "{ \"a\": [true] }",
    "\"YYYY-MM-DD\"",
];

/// At least `bytes`, with up to `texts` pieces of text before each tag.
pub fn generate(bytes: usize, texts: usize) -> String {
    let mut writer = Writer { text: String::new(), rng: Rng(1), texts };
    while writer.text.len() < bytes {
        writer.elements(3);
    }
    writer.text
}

struct Writer {
    text: String,
    rng: Rng,
    texts: usize,
}

impl Writer {
    fn one_of(&mut self, choices: &[&str]) {
        self.text += self.rng.pick(choices);
    }

    fn elements(&mut self, depth: usize) {
        for _ in 0..=self.rng.below(4) {
            self.plain_text();
            match self.rng.below(40) {
                0..8 if depth > 0 => self.block(depth - 1),
                8 => self.one_of(&["{{! a remark }}", "{{!-- one with }} in it --}}"]),
                9 => self.one_of(&["\\{{name}}", "{{{{raw}}}} {{kept}} {{{{/raw}}}}"]),
                10..12 => {
                    self.text += "{{{";
                    self.path();
                    self.text += "}}}";
                }
                12..15 => {
                    let mark = self.rng.pick(&["> ", "> ", "&", "* "]);
                    self.tag(mark, |writer| writer.call(1));
                }
                15..22 => self.tag("", |writer| writer.call(1)),
                _ => self.tag("", Writer::path),
            }
        }
        self.plain_text();
    }

    fn plain_text(&mut self) {
        (0..self.rng.below(self.texts + 1)).for_each(|_| self.one_of(TEXTS));
    }

    fn tag(&mut self, mark: &str, inside: impl FnOnce(&mut Self)) {
        let (open, close) =
            self.rng.pick(&[[("{{", "}}"); 5].as_slice(), &[("{{ ", " }}"); 2], &[("{{~", "~}}")]].concat());
        self.text += open;
        self.text += mark;
        inside(self);
        self.text += close;
    }

    fn block(&mut self, depth: usize) {
        let helper = self.rng.pick(&["if", "if", "each", "with", "unless"]);
        self.tag(&format!("#{helper} "), |writer| {
            writer.operand(1);
            if helper == "each" {
                writer.one_of(&["", " as |item|", " as |item index|"]);
            }
        });
        self.elements(depth);
        if self.rng.below(8) == 0 {
            self.tag("else if ", Writer::path);
            self.elements(depth);
        }
        if self.rng.below(3) == 0 {
            self.tag("", |writer| writer.one_of(&["else", "else", "else", "^"]));
            self.elements(depth);
        }
        self.tag("/", |writer| writer.text += helper);
    }

    fn call(&mut self, depth: usize) {
        self.one_of(HELPERS);
        for _ in 0..=self.rng.below(2) {
            self.one_of(&[" ", " ", " ", " class=", " max = "]);
            self.operand(depth);
        }
    }

    fn operand(&mut self, depth: usize) {
        match self.rng.below(8) {
            0 if depth > 0 => {
                self.text += "(";
                self.call(depth - 1);
                self.text += ")";
            }
            1..3 => self.one_of(LITERALS),
            _ => self.path(),
        }
    }

    fn path(&mut self) {
        self.one_of(&["", "", "", "", "", "", "", "@", "../", "./"]);
        self.one_of(NAMES);
        while self.rng.below(3) == 0 {
            self.text += ".";
            let choices = if self.rng.below(10) == 0 { &["[0]", "[two words]"] } else { NAMES };
            self.one_of(choices);
        }
    }
}
