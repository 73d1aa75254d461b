bistack::grammar! {
    struct G;
    token Name <- 'a'..='z';
    pub expr <- open names ")" "=>" expr | "(" expr ")" | Name;
    open <- "(" &(Name ** "," ")" "=>");
    names <- Name ** ",";
}

fn main() {}
