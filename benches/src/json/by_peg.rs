use super::Json;

pub fn peg(src: &str) -> Option<Json<'_>> {
    grammar::document(src.as_bytes(), src).ok()
}

peg::parser! {
    grammar grammar<'a>(src: &'a str) for [u8] {
        pub rule document() -> Json<'a> = _ v:value() _ { v }

        rule value() -> Json<'a>
            = s:string() { Json::Str(s) }
            / n:number() { Json::Num(n) }
            / [b'{'] _ m:member() ** ([b','] _) [b'}'] { Json::Obj(m) }
            / [b'['] _ a:(v:value() _ { v }) ** ([b','] _) [b']'] { Json::Arr(a) }
            / "null" { Json::Null }
            / "true" { Json::Bool(true) }
            / "false" { Json::Bool(false) }

        rule member() -> (&'a str, Json<'a>) = k:string() _ [b':'] _ v:value() _ { (k, v) }

        rule string() -> &'a str
            = [b'"'] i:position!() quiet!{plain() (escape() plain())*} j:position!() [b'"'] { &src[i..j] }
        rule plain() = quiet!{[^ b'"' | b'\\' | 0..=0x1f]*}
        rule escape() = [b'\\'] ([b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't']
            / [b'u'] [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']*<4>)

        rule number() -> f64
            = i:position!() quiet!{[b'-']? ([b'0'] / digits()) ([b'.'] digits())? ([b'e' | b'E'] [b'+' | b'-']? digits())?}
              j:position!() { src[i..j].parse().unwrap() }
        rule digits() = [b'0'..=b'9']+

        rule _ = quiet!{[b' ' | b'\n' | b'\r' | b'\t']*}
    }
}
