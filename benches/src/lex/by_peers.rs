use logos::Logos;

macro_rules! kinds {
    (keywords { $($keyword:ident $word:tt)* } operators { $($operator:ident $symbol:tt)* }) => {
        /// C tokens. White space is skipped; a byte that starts no token is `Other`.
        #[derive(Logos, Clone, Copy, Debug, PartialEq)]
        #[logos(utf8 = false, skip r"[ \t\r\n\x0c]+")]
        pub enum Kind {
            $(#[token($word)] $keyword,)*
            $(#[token($symbol)] $operator,)*
            #[regex("[A-Za-z_][A-Za-z0-9_]*")]
            Ident,
            #[regex("[0-9][A-Za-z0-9_.]*")]
            Number,
            #[regex(br#""([^"\\\n]|\\(?s:.))*""#)]
            Str,
            #[regex(br"'([^'\\\n]|\\(?s:.))*'")]
            Char,
            #[regex(br"//[^\n]*", allow_greedy = true)]
            LineComment,
            #[regex(br"/\*[^*]*\*+([^*/][^*]*\*+)*/")]
            BlockComment,
            #[regex(br"[^ \t\r\n\x0c]", priority = 0)]
            Other,
        }

        fn keyword(word: &[u8]) -> Kind {
            match word { $($word => Kind::$keyword,)* _ => Kind::Ident }
        }

        fn operator(symbol: &[u8]) -> Option<Kind> {
            match symbol { $($symbol => Some(Kind::$operator),)* _ => None }
        }
    };
}

kinds! {
    keywords {
        Auto b"auto" Break b"break" Case b"case" CharType b"char" Const b"const" Continue b"continue"
        Default b"default" Do b"do" Double b"double" Else b"else" Enum b"enum" Extern b"extern"
        Float b"float" For b"for" Goto b"goto" If b"if" Int b"int" Long b"long" Register b"register"
        Return b"return" Short b"short" Signed b"signed" Sizeof b"sizeof" Static b"static"
        Struct b"struct" Switch b"switch" Typedef b"typedef" Union b"union" Unsigned b"unsigned"
        Void b"void" Volatile b"volatile" While b"while"
    }
    operators {
        LParen b"(" RParen b")" LBracket b"[" RBracket b"]" LBrace b"{" RBrace b"}" Comma b"," Semi b";"
        Colon b":" Question b"?" Dot b"." Ellipsis b"..." Arrow b"->" Hash b"#" Plus b"+" Minus b"-"
        Star b"*" Slash b"/" Percent b"%" Amp b"&" Pipe b"|" Caret b"^" Tilde b"~" Bang b"!" Assign b"="
        Lt b"<" Gt b">" Le b"<=" Ge b">=" Eq b"==" Ne b"!=" And b"&&" Or b"||" Shl b"<<" Shr b">>"
        Inc b"++" Dec b"--"
    }
}

/// Indexed by `Kind as usize`.
pub type Counts = [u32; Kind::Other as usize + 1];

pub fn logos(src: &str) -> Counts {
    let mut counts = [0; _];
    for kind in Kind::lexer(src.as_bytes()) {
        counts[kind.expect("every byte starts a token") as usize] += 1;
    }
    counts
}

/// A plain hand-written lexer: the independent check on [`logos`], not a tuned limit.
pub fn hand(src: &str) -> Counts {
    let span = |s: &[u8], more: fn(u8) -> bool| s.iter().position(|&b| !more(b)).unwrap_or(s.len());
    let (mut counts, mut rest) = ([0; _], src.as_bytes());
    loop {
        rest = rest.trim_ascii_start();
        let token = match rest {
            [] => return counts,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let len = span(rest, |b| b.is_ascii_alphanumeric() || b == b'_');
                Some((keyword(&rest[..len]), len))
            }
            [b'0'..=b'9', ..] => {
                Some((Kind::Number, span(rest, |b| b.is_ascii_alphanumeric() || b == b'_' || b == b'.')))
            }
            [b'"', ..] => quoted(rest).map(|len| (Kind::Str, len)),
            [b'\'', ..] => quoted(rest).map(|len| (Kind::Char, len)),
            [b'/', b'/', ..] => Some((Kind::LineComment, span(rest, |b| b != b'\n'))),
            [b'/', b'*', body @ ..] => match body.windows(2).position(|w| w == b"*/") {
                Some(len) => Some((Kind::BlockComment, len + 4)),
                None => Some((Kind::Slash, 1)),
            },
            _ => (1..=3).rev().find_map(|len| Some((operator(rest.get(..len)?)?, len))),
        };
        let (kind, len) = token.unwrap_or((Kind::Other, 1));
        counts[kind as usize] += 1;
        rest = &rest[len..];
    }
}

fn quoted(s: &[u8]) -> Option<usize> {
    let mut i = 1;
    loop {
        i += match *s.get(i)? {
            b'\n' => return None,
            b'\\' => 2,
            b if b == s[0] => return Some(i + 1),
            _ => 1,
        };
    }
}
