//! Evaluates the arithmetic in its argument.

use std::process::ExitCode;

bistack::grammar! {
    /// Evaluates arithmetic.
    pub struct Calc;

    class Digit('0'..='9');
    class Blank(' ', '\t', '\r', '\n');

    skip Blank+;
    #[label("a number")]
    token Number: f64 <- Digit+ ('.' Digit+)? => { text.parse()? };

    precedence { left "+" "-"; left "*" "/"; right NEG; right "^"; }

    pub expr: f64
        <- a:expr "+" b:expr => { a + b }
         | a:expr "-" b:expr => { a - b }
         | a:expr "*" b:expr => { a * b }
         | a:expr "/" b:expr => {
               if b == 0.0 {
                   return Err("division by zero".into());
               }
               a / b
           }
         | a:expr "^" b:expr => { a.powf(b) }
         | #[prec(NEG)] "-" a:expr => { -a }
         | "(" expr ")"
         | Number;
}

const USAGE: &str = "Usage: calc EXPRESSION\n\nEvaluates numbers with + - * / ^ and brackets, as in: calc \"2*(3+4)\"";

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let expression = arguments.join(" ");
    if arguments.is_empty() {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    } else if expression == "--help" || expression == "-h" {
        println!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    match Calc::expr().parse(&expression) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render("<argument>", &expression));
            ExitCode::FAILURE
        }
    }
}
