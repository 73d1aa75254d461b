//! The values of a template. They borrow its text.

#[derive(Debug, PartialEq)]
pub enum Element<'a> {
    Text(&'a str),
    Comment(&'a str),
    /// A value, with HTML escaped.
    Escaped(Tag<'a>),
    Unescaped(Tag<'a>),
    Partial(Tag<'a>),
    Decorator(Tag<'a>),
    Block(Box<Block<'a>>),
}

/// Whether a `~` at either end of a tag takes the blanks beside it.
pub type Trim = (bool, bool);

#[derive(Debug, PartialEq)]
pub struct Tag<'a> {
    pub trim: Trim,
    pub call: Call<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Block<'a> {
    pub start: Start<'a>,
    pub body: Vec<Element<'a>>,
    pub branches: Vec<(Tag<'a>, Vec<Element<'a>>)>,
    pub fallback: Option<(Trim, Vec<Element<'a>>)>,
    pub end: (Trim, Path<'a>),
}

#[derive(Debug, PartialEq)]
pub struct Start<'a> {
    pub tag: Tag<'a>,
    /// `>` for a partial, `*` for a decorator, or nothing.
    pub sigil: &'a str,
    pub parameters: Option<(&'a str, Option<&'a str>)>,
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub callee: Operand<'a>,
    pub arguments: Vec<(Option<&'a str>, Operand<'a>)>,
}

#[derive(Debug, PartialEq)]
pub enum Operand<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    String(&'a str),
    List(Vec<Operand<'a>>),
    Map(Vec<(&'a str, Operand<'a>)>),
    Path(Path<'a>),
    Call(Box<Call<'a>>),
}

#[derive(Debug, PartialEq)]
pub struct Path<'a> {
    /// `@`, `./`, any number of `../`, or nothing.
    pub origin: &'a str,
    pub first: &'a str,
    pub rest: Vec<&'a str>,
}
