bistack::grammar! {
    struct G;
    token Indent;
    skip '\n' -> { scanner.insert(token!(Indnet)) };
}

fn main() {}
