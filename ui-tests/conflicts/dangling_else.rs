bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    pub statement
        <- "if" Name "then" statement
         | "if" Name "then" statement "else" statement
         | Name ";";
}

fn main() {}
