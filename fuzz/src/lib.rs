//! The grammars that the run-time targets share: those of the examples, and small ones for what those do not use.
#![allow(dead_code)]

mod small;

pub use small::*;

#[path = "../../examples/c11"]
pub mod c11 {
    pub mod grammar;
    pub mod scopes;
}

#[path = "../../examples/indent"]
pub mod indent {
    pub mod grammar;
    pub mod layout;
}

#[path = "../../examples/json"]
pub mod json {
    pub mod grammar;
    pub mod tree;
}

#[path = "../../examples/lua"]
pub mod lua {
    pub mod grammar;
    pub mod literals;
    pub mod tree;
}

/// How many grammars the first byte of an input picks from.
pub const GRAMMARS: u8 = 13;

/// Calls the macro `check` with a parser and an input. The first byte of `data` picks one of the grammars of the groups
/// that are named, and its depth limit.
#[macro_export]
macro_rules! on_some_grammar {
    ($check:ident, $data:expr, $($group:ident)*) => {{
        let Some((&pick, bytes)) = $data.split_first() else { return };
        let (text, depth) = (&*String::from_utf8_lossy(bytes), if pick < 224 { 10_000 } else { usize::from(pick % 7) });
        $($crate::on_some_grammar!(@$group $check, pick % $crate::GRAMMARS, bytes, text, depth);)*
    }};
    (@owning $check:ident, $pick:expr, $bytes:ident, $text:ident, $depth:ident) => {
        match $pick {
            0 => $check!($crate::Contexts::all().max_depth($depth), $text),
            1 => $check!($crate::Abc::word().max_depth($depth), $text),
            2 => $check!($crate::Soft::all().max_depth($depth), $text),
            3 => $check!($crate::Layered::all().max_depth($depth), $text),
            4 => $check!($crate::Modes::all().max_depth($depth), $text),
            5 => $check!($crate::Glances::all().max_depth($depth), $text),
            10 => $check!($crate::Angles::all().max_depth($depth), $text),
            _ => {}
        }
    };
    (@reading_ahead $check:ident, $pick:expr, $bytes:ident, $text:ident, $depth:ident) => {
        match $pick {
            11 => $check!($crate::Template::all().max_depth($depth), $text),
            12 => $check!($crate::Ahead::all().max_depth($depth), $text),
            _ => {}
        }
    };
    (@borrowing $check:ident, $pick:expr, $bytes:ident, $text:ident, $depth:ident) => {
        match $pick {
            6 => $check!($crate::json::grammar::JsonGrammar::value().max_depth($depth), $text),
            7 => $check!($crate::lua::grammar::Lua::block().max_depth($depth), $bytes),
            _ => {}
        }
    };
    (@stateful $check:ident, $pick:expr, $bytes:ident, $text:ident, $depth:ident) => {
        match $pick {
            8 => $check!($crate::c11::grammar::C11::translation_unit(&mut Default::default()).max_depth($depth), $text),
            9 => $check!($crate::indent::grammar::Script::program(&mut Default::default()).max_depth($depth), $text),
            _ => {}
        }
    };
}

/// All that can be asked of `error`, which also checks that it lies in `input`.
pub fn describe<E: std::fmt::Display>(error: &bistack::Error<E>, input: impl bistack::AsBytes) -> String {
    assert!(input.to_byte_slice().get(error.span()).is_some());
    format!("{:?} {} {}", error.span(), error.is_incomplete(), error.render("input", input))
}
