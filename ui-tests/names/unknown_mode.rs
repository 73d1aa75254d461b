bistack::grammar! {
    struct G;
    #[push(strng)] token "'";
    mode string { #[pop] token "'"; }
}

fn main() {}
