//! Streams in pieces that are long enough for direct code to scan, held to the table's `parse`.

use crate::{Random, jumble};

macro_rules! ledger {
    ($name:ident, $code:ident) => {
        bistack::grammar! {
            #[code($code)]
            struct $name;
            type Error = String;
            skip (' ' | '\r' | '\n')+;
            skip "/*" (ANY - '*')* "*/";
            token Name <- ('a'..='z' | 'é')+;
            token Number: u8 <- '0'..='9'+ ('.' '0'+ '!')? => { text.parse().map_err(|_| format!("bad {text}"))? };

            pub entries: Vec<String> <- all:entry* => { all };
            entry: String
                <- name:Name "=" number:Number "."? ";" => { format!("{name} {number} {span:?}") }
                 | "[" names:text!(Name*) "]" => { names.into() };
        }
    };
}

ledger!(Direct, direct);
ledger!(Table, table);

#[test]
fn direct_code_scans_a_stream_as_the_table_scans_the_whole() {
    let long_name = format!("{}=1;", "é".repeat(1_500));
    let long_comment = format!("/*{}*/", "\r\n".repeat(1_500));
    let mut good = ["ab=12;", "é = 7.;\r\n", "[a /* é */ bc]", "\n", "\r", "/**/ "].repeat(40);
    good.extend([&*long_name, &*long_comment]);
    let faults = ["", "", "", "?", "a=300;", "a=1.00;", "a=1.0!;", "]", "/* *", "a="];

    let mut random = Random::new(6);
    let mut accepted = 0;
    for _ in 0..60 {
        let text = jumble(&mut random, &good, 1_500) + random.pick(&faults) + &jumble(&mut random, &good, 200);
        let expected = Table::entries().parse(&text);
        accepted += usize::from(expected.is_ok());

        // The smaller buffer makes the stream let go of text again and again.
        let mut stream = Direct::entries().max_buffer(random.pick(&[8_000, usize::MAX])).stream();
        let fed = text.as_bytes().chunks(1_000 + random.below(9_000)).try_for_each(|piece| stream.feed(piece));
        assert_eq!(fed.and_then(|()| stream.finish()), expected);
    }
    assert!((5..50).contains(&accepted), "{accepted}");
}
