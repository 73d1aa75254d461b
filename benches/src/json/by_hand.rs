use super::Json;

const MAX_DEPTH: u32 = 1024;

/// Recursive descent in safe Rust; scans strings and indentation by words; nests 1024 deep at most.
pub fn hand(src: &str) -> Option<Json<'_>> {
    let mut p = Parser { src, pos: 0 };
    let value = p.value(MAX_DEPTH)?;
    p.skip_space().is_none().then_some(value)
}

struct Parser<'a> {
    src: &'a str,
    pos: usize,
}

impl<'a> Parser<'a> {
    #[inline(always)]
    fn at(&self, pos: usize) -> Option<u8> {
        self.src.as_bytes().get(pos).copied()
    }

    /// Skips white space and peeks at the next byte.
    #[inline(always)]
    fn skip_space(&mut self) -> Option<u8> {
        let mut i = self.pos;
        while let Some(space @ (b' ' | b'\n' | b'\r' | b'\t')) = self.at(i) {
            i += 1;
            // Indentation, eight bytes at a time.
            while space == b'\n'
                && let Some(chunk) = self.src.as_bytes().get(i..i + 8)
            {
                let others = u64::from_le_bytes(chunk.try_into().unwrap()) ^ u64::from_le_bytes([b' '; 8]);
                if others != 0 {
                    i += others.trailing_zeros() as usize / 8;
                    break;
                }
                i += 8;
            }
        }
        self.pos = i;
        self.at(i)
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.skip_space() == Some(byte);
        if found {
            self.pos += 1;
        }
        found
    }

    #[inline(always)]
    fn value(&mut self, depth: u32) -> Option<Json<'a>> {
        match self.skip_space()? {
            b'"' => self.string().map(Json::Str),
            b'[' => self.array(depth.checked_sub(1)?).map(Json::Arr),
            b'{' => self.object(depth.checked_sub(1)?).map(Json::Obj),
            b'n' => self.word("null").map(|()| Json::Null),
            b't' => self.word("true").map(|()| Json::Bool(true)),
            b'f' => self.word("false").map(|()| Json::Bool(false)),
            _ => self.number().map(Json::Num),
        }
    }

    fn array(&mut self, depth: u32) -> Option<Vec<Json<'a>>> {
        self.list(b']', |p| p.value(depth))
    }

    fn object(&mut self, depth: u32) -> Option<Vec<(&'a str, Json<'a>)>> {
        self.list(b'}', |p| {
            (p.skip_space()? == b'"').then_some(())?;
            let key = p.string()?;
            p.eat(b':').then_some(())?;
            Some((key, p.value(depth)?))
        })
    }

    #[inline(always)]
    fn list<T>(&mut self, close: u8, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.pos += 1;
        if self.eat(close) {
            return Some(Vec::new());
        }
        let mut items = Vec::with_capacity(4);
        loop {
            items.push(item(self)?);
            if !self.eat(b',') {
                return self.eat(close).then_some(items);
            }
        }
    }

    #[inline(always)]
    fn word(&mut self, word: &str) -> Option<()> {
        self.src.as_bytes()[self.pos..].starts_with(word.as_bytes()).then(|| self.pos += word.len())
    }

    #[inline(always)]
    fn string(&mut self) -> Option<&'a str> {
        const ONES: u64 = u64::MAX / 255;
        let less = |word: u64, n: u64| word.wrapping_sub(ONES * n) & !word & (ONES * 0x80);
        let (bytes, start) = (self.src.as_bytes(), self.pos + 1);
        let mut i = start;
        loop {
            while let Some(chunk) = bytes.get(i..i + 8) {
                let w = u64::from_le_bytes(chunk.try_into().unwrap());
                let stops = less(w, 0x20) | less(w ^ (ONES * 0x22), 1) | less(w ^ (ONES * 0x5c), 1);
                if stops != 0 {
                    i += stops.trailing_zeros() as usize / 8;
                    break;
                }
                i += 8;
            }
            i += match self.at(i)? {
                b'"' => break,
                b'\\' => match self.at(i + 1)? {
                    b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => 2,
                    b'u' if bytes.get(i + 2..i + 6)?.iter().all(u8::is_ascii_hexdigit) => 6,
                    _ => return None,
                },
                0..0x20 => return None,
                _ => 1,
            };
        }
        self.pos = i + 1;
        self.src.get(start..i)
    }

    /// The end of one or more digits that start at `start`.
    #[inline(always)]
    fn digits(&self, start: usize) -> Option<usize> {
        let mut i = start;
        while matches!(self.at(i), Some(b'0'..=b'9')) {
            i += 1;
        }
        (i > start).then_some(i)
    }

    #[inline(always)]
    fn number(&mut self) -> Option<f64> {
        let start = self.pos;
        let mut i = start + usize::from(self.at(start) == Some(b'-'));
        i = if self.at(i) == Some(b'0') { i + 1 } else { self.digits(i)? };
        if self.at(i) == Some(b'.') {
            i = self.digits(i + 1)?;
        }
        if matches!(self.at(i), Some(b'e' | b'E')) {
            i = self.digits(i + 1 + usize::from(matches!(self.at(i + 1), Some(b'+' | b'-'))))?;
        }
        self.pos = i;
        self.src.get(start..i)?.parse().ok()
    }
}
