//! `position!`.

use crate::support::engines::Engine;
use bistack::Position;

bistack::rules! {
    lists;
    skip (' ' | '\r' | '\n')+;
    token Word <- ('a'..='z' | 'é')+;
    pub list: Vec<Position>
        <- start:position!("(") inner:list* end:position!(")") => { [vec![start], inner.concat(), vec![end]].concat() }
         | word:position!(Word) => { vec![word] }
         | "[" words:position!(Word)* "]" => { words };
}

bistack::grammar! { #[code(table)] struct Table; use lists; }
bistack::grammar! { #[code(direct)] struct Direct; use lists; }
bistack::grammar! { #[method(top_down)] struct TopDown; use lists; }
bistack::grammar! { #[fork] struct Forked; use lists; list <- "(" list* ")" "!" "!" => { vec![] } | "(" Word* ")" "?" => { vec![] }; }

/// The offset, line and column of each word and round bracket, counted character by character.
fn expected(text: &str) -> Vec<[usize; 3]> {
    let mut places = Vec::new();
    let (mut line, mut column, mut before) = (1, 1, ' ');
    for (offset, character) in text.char_indices() {
        if "()".contains(character) || character.is_alphabetic() && !before.is_alphabetic() {
            places.push([offset, line, column]);
        }
        match character {
            '\n' if before == '\r' => {}
            '\n' | '\r' => (line, column) = (line + 1, 1),
            _ => column += 1,
        }
        before = character;
    }
    places
}

fn plain(positions: Vec<Position>) -> Vec<[usize; 3]> {
    positions.iter().map(|position| [position.offset(), position.line(), position.column()]).collect()
}

fn lists(count: usize) -> String {
    let gaps = [" ", "\n", "\r\n", "\r", "\r\r\n ", &" ".repeat(300)];
    let list = |index: usize| format!("(éa{}[b{}c] (d))", gaps[index % 6], gaps[index / 6 % 6]);
    format!("({})", (0..count).map(list).collect::<String>())
}

#[test]
fn every_path_counts_as_errors_do() {
    let text = lists(100);
    let places = expected(&text);
    let engines = [Table::list().__engine(), Direct::list().__engine(), TopDown::list().__engine()];
    assert_eq!(engines, [Engine::Table, Engine::DirectCode, Engine::TopDown]);
    assert_eq!(plain(Table::list().parse(&text).unwrap()), places);
    assert_eq!(plain(Direct::list().parse(&text).unwrap()), places);
    assert_eq!(plain(TopDown::list().parse(&text).unwrap()), places);
    assert_eq!(plain(Forked::list().parse(&text).unwrap()), places);
    assert_eq!(plain(Table::list().parse_prefix(&text).unwrap().0), places);
    assert_eq!(plain(Table::list().recover(&format!("{text}?")).0.unwrap()), places);

    let unopened = &text[1..text.len() - 1];
    assert_eq!(
        plain(Direct::list().find_iter(unopened).flat_map(|found| found.into_value()).collect()),
        expected(unopened)
    );
    assert_eq!(
        plain(TopDown::list().find_iter(unopened).flat_map(|found| found.into_value()).collect()),
        expected(unopened)
    );
    assert_eq!(Table::list().parse("\u{feff}\n a").unwrap()[0].to_string(), "2:2");
}

#[test]
fn a_stream_counts_the_text_that_it_has_let_go() {
    let text = lists(500);
    for size in [7, 5_000] {
        let mut stream = Direct::list().max_buffer(1 << 12).stream();
        text.as_bytes().chunks(size).for_each(|piece| stream.feed(piece).unwrap());
        assert_eq!(plain(stream.finish().unwrap()), expected(&text));
    }
}
