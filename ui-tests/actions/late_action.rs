bistack::grammar! {
    struct G;
    type State = u32;
    read: u32 <- "r" => { *state };
    pub guess: u32 <- _:("a" => { *state += 1; }) read "1" | "a" read "2";
    pub untyped: u32 <- a:("a" => { *state += 1; 2 }) b:read => { a + b };
}

fn main() {}
