bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub file <- "1" sum | "2" condition | "3" twins | "4" palindrome | "5" call | "6" words;
    sum <- sum "+" sum | Name;
    condition <- "if" condition ("else" condition)? | Name;
    twins <- left | right;
    left <- Name;
    right <- Name;
    palindrome <- "@" palindrome "@" | ();
    call <- call call | Name;
    words <- word+;
    word <- Name+ ";"?;
}

fn main() {}
