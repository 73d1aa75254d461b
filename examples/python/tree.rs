//! The tree of a Python program. Names, numbers, strings and operators are slices of the source.
//!
//! Chains such as `a + b + c` and `a.b.c` are lists. As nested boxes they would be as deep as they are long, and the
//! parser's depth limit would not keep printing and dropping them from overflowing the stack.
#![allow(dead_code, reason = "the fields are read by `Debug` alone")]

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug)]
pub enum Statement<'a> {
    Expression(Expr<'a>),
    Assign(Vec<Target<'a>>, Expr<'a>),
    Augment(Box<Target<'a>>, &'a str, Expr<'a>),
    /// A target, its annotation and any value.
    Annotate(Box<Target<'a>>, Expr<'a>, Option<Expr<'a>>),
    Assert(Expr<'a>, Option<Expr<'a>>),
    Pass,
    Delete(Vec<Target<'a>>),
    Return(Option<Expr<'a>>),
    /// An exception and its cause.
    Raise(Option<Expr<'a>>, Option<Expr<'a>>),
    Break,
    Continue,
    Import(Vec<Alias<'a>>),
    ImportFrom(&'a str, Vec<Alias<'a>>),
    Global(Vec<&'a str>),
    Nonlocal(Vec<&'a str>),
    TypeAlias(&'a str, Vec<TypeParameter<'a>>, Expr<'a>),
    /// The last block of this and of the loops is that of `else`.
    If(Vec<(Expr<'a>, Block<'a>)>, Option<Block<'a>>),
    While(Expr<'a>, Block<'a>, Option<Block<'a>>),
    For(Box<Clause<'a>>, Block<'a>, Option<Block<'a>>),
    Try(Box<Try<'a>>),
    With {
        is_async: bool,
        items: Vec<WithItem<'a>>,
        body: Block<'a>,
    },
    Match(Expr<'a>, Vec<Case<'a>>),
    Function(Box<Function<'a>>),
    Class(Box<Class<'a>>),
}

#[derive(Debug)]
pub struct Alias<'a> {
    pub name: &'a str,
    pub rename: Option<&'a str>,
}

#[derive(Debug)]
pub struct Try<'a> {
    pub body: Block<'a>,
    pub handlers: Vec<Handler<'a>>,
    pub otherwise: Option<Block<'a>>,
    pub finally: Option<Block<'a>>,
}

#[derive(Debug)]
pub struct Handler<'a> {
    /// Whether it is an `except*`.
    pub is_for_groups: bool,
    pub kind: Option<Expr<'a>>,
    pub name: Option<&'a str>,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub struct WithItem<'a> {
    pub manager: Expr<'a>,
    pub target: Option<Target<'a>>,
}

#[derive(Debug)]
pub struct Case<'a> {
    pub pattern: Pattern<'a>,
    pub guard: Option<Expr<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub decorators: Vec<Expr<'a>>,
    pub is_async: bool,
    pub name: &'a str,
    pub type_parameters: Vec<TypeParameter<'a>>,
    pub parameters: Parameters<'a>,
    pub returns: Option<Expr<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub struct Class<'a> {
    pub decorators: Vec<Expr<'a>>,
    pub name: &'a str,
    pub type_parameters: Vec<TypeParameter<'a>>,
    pub bases: Vec<Argument<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug, Default)]
pub struct Parameters<'a> {
    pub positional_only: Vec<Parameter<'a>>,
    pub ordinary: Vec<Parameter<'a>>,
    pub star: Option<Parameter<'a>>,
    pub keyword_only: Vec<Parameter<'a>>,
    pub double_star: Option<Parameter<'a>>,
}

#[derive(Debug)]
pub struct Parameter<'a> {
    pub name: &'a str,
    pub annotation: Option<Expr<'a>>,
    pub default: Option<Expr<'a>>,
}

#[derive(Debug)]
pub enum TypeParameter<'a> {
    /// A name and its bound.
    Variable(&'a str, Option<Expr<'a>>),
    Tuple(&'a str),
    Parameters(&'a str),
}

#[derive(Debug)]
pub enum Target<'a> {
    Name(&'a str),
    /// A chain that ends with an attribute or an index.
    Part(Expr<'a>),
    Starred(Box<Target<'a>>),
    Tuple(Vec<Target<'a>>),
    List(Vec<Target<'a>>),
}

#[derive(Debug)]
pub enum Pattern<'a> {
    Literal(Expr<'a>),
    Capture(&'a str),
    Wildcard,
    /// A dotted name.
    Value(Vec<&'a str>),
    Star(&'a str),
    Sequence(Vec<Pattern<'a>>),
    /// Keys with their patterns, and the name after `**`.
    Mapping(Vec<(Pattern<'a>, Pattern<'a>)>, Option<&'a str>),
    /// A dotted name, with its positional and its keyword patterns.
    Class(Vec<&'a str>, Vec<Pattern<'a>>, Vec<(&'a str, Pattern<'a>)>),
    Or(Vec<Pattern<'a>>),
    As(Box<Pattern<'a>>, &'a str),
}

#[derive(Debug)]
pub enum Expr<'a> {
    Name(&'a str),
    Constant(&'a str),
    Number(&'a str),
    Strings(Vec<Piece<'a>>),
    Bytes(Vec<&'a str>),
    Tuple(Vec<Expr<'a>>),
    List(Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Dict(Vec<DictItem<'a>>),
    ListOf(Box<Expr<'a>>, Vec<Clause<'a>>),
    SetOf(Box<Expr<'a>>, Vec<Clause<'a>>),
    DictOf(Box<[Expr<'a>; 2]>, Vec<Clause<'a>>),
    Generator(Box<Expr<'a>>, Vec<Clause<'a>>),
    /// A value, and what is done to it, in order.
    Chain(Box<Expr<'a>>, Vec<Step<'a>>),
    Slice(Box<[Option<Expr<'a>>; 3]>),
    Starred(Box<Expr<'a>>),
    Await(Box<Expr<'a>>),
    Unary(&'a str, Box<Expr<'a>>),
    Comparison(Box<Expr<'a>>, Vec<(&'a str, Expr<'a>)>),
    /// The condition, and the values for true and for false.
    Conditional(Box<[Expr<'a>; 3]>),
    Lambda(Box<Parameters<'a>>, Box<Expr<'a>>),
    Named(&'a str, Box<Expr<'a>>),
    Yield(Option<Box<Expr<'a>>>),
    YieldFrom(Box<Expr<'a>>),
}

#[derive(Debug)]
pub enum Step<'a> {
    /// The value so far is the left operand.
    Binary(&'a str, Expr<'a>),
    Attribute(&'a str),
    Index(Expr<'a>),
    Call(Vec<Argument<'a>>),
}

#[derive(Debug)]
pub enum Argument<'a> {
    Positional(Expr<'a>),
    Iterable(Expr<'a>),
    Keyword(&'a str, Expr<'a>),
    Mapping(Expr<'a>),
}

#[derive(Debug)]
pub enum DictItem<'a> {
    Pair(Expr<'a>, Expr<'a>),
    Unpacked(Expr<'a>),
}

/// A `for`, and in a comprehension each `if` after it.
#[derive(Debug)]
pub struct Clause<'a> {
    pub is_async: bool,
    pub target: Target<'a>,
    pub source: Expr<'a>,
    pub conditions: Vec<Expr<'a>>,
}

/// One of several adjacent strings, or a part of an f-string.
#[derive(Debug)]
pub enum Piece<'a> {
    String(&'a str),
    /// The prefix with the opening quote, and the parts.
    FString(&'a str, Vec<Piece<'a>>),
    Text(&'a str),
    Field(Box<Field<'a>>),
}

#[derive(Debug)]
pub struct Field<'a> {
    pub value: Expr<'a>,
    /// Whether `=` follows the value.
    pub shows_source: bool,
    pub conversion: Option<char>,
    pub format: Option<Vec<Piece<'a>>>,
}

impl<'a> Expr<'a> {
    pub fn then(self, step: Step<'a>) -> Self {
        match self {
            Expr::Chain(first, mut steps) => {
                steps.push(step);
                Expr::Chain(first, steps)
            }
            first => Expr::Chain(Box::new(first), vec![step]),
        }
    }

    pub fn binary(self, operator: &'a str, right: Self) -> Self {
        self.then(Step::Binary(operator, right))
    }
}

impl<'a> Step<'a> {
    /// An index with no comma. `a[*b]` is indexed by a tuple all the same.
    pub fn index(item: Expr<'a>) -> Self {
        Step::Index(if matches!(item, Expr::Starred(_)) { Expr::Tuple(vec![item]) } else { item })
    }
}

impl<'a> Parameter<'a> {
    pub fn new(name: &'a str, annotation: Option<Expr<'a>>) -> Self {
        Parameter { name, annotation, default: None }
    }
}

impl<'a> Parameters<'a> {
    pub fn with_positional_only(self, positional_only: Vec<Parameter<'a>>) -> Result<Self, &'static str> {
        Parameters { positional_only, ..self }.with_defaults_last()
    }

    pub fn with_ordinary(self, ordinary: Vec<Parameter<'a>>) -> Result<Self, &'static str> {
        Parameters { ordinary, ..self }.with_defaults_last()
    }

    fn with_defaults_last(self) -> Result<Self, &'static str> {
        let positional = self.positional_only.iter().chain(&self.ordinary);
        if positional.is_sorted_by_key(|parameter| parameter.default.is_some()) {
            Ok(self)
        } else {
            Err("a parameter with no default follows one that has a default")
        }
    }
}

pub fn prepend<Item>(first: Item, mut others: Vec<Item>) -> Vec<Item> {
    others.insert(0, first);
    others
}
