//! What the JSON parsers build.

/// A JSON tree. Strings are the validated text between the quotes, not unescaped.
#[derive(Clone, Debug, PartialEq)]
pub enum Json<'a> {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Num(f64),
    /// A string.
    Str(&'a str),
    /// An array.
    Arr(Vec<Json<'a>>),
    /// An object, with its members in the order written.
    Obj(Vec<(&'a str, Json<'a>)>),
}
