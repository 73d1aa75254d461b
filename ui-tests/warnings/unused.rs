#![deny(warnings)]

bistack::grammar! {
    struct G;
    token Name <- 'a'..='z'+;
    token Number <- '0'..='9'+;
    #[allow(unused)]
    token Spare <- '#';
    precedence { left "+"; }
    pub list <- Name ++ "+";
    forgotten <- "?";
}

fn main() {}
