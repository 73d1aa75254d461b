bistack::rules! {
    statements;
    use expressions;
    statement <- expression ";";
}

bistack::rules! {
    expressions;
    use statements;
    expression <- "1" | "{" statement* "}";
}

fn main() {}
