bistack::grammar! {
    #[fork]
    #[deny(deprecated)]
    struct OnTheStruct;
    pub e <- e "-" e | "1";
}

bistack::grammar! {
    #[fork]
    #[allow(deprecated)]
    struct OnTheRule;
    #[deny(deprecated)]
    pub e <- e "-" e | "1";
    pub f <- f "+" f | "2";
}

bistack::grammar! {
    struct Unfulfilled;
    #[expect(unused_variables)]
    pub one: u8 <- "1" => { 1 };
}

fn main() {}
