//! The `c11` example.

use crate::runner::{accepts, keeps_the_convention, pipe, rejects, run};
use std::process::Command;

/// Each follows `typedef int T;`, and is right only if `T` is scoped as the standard says.
const RIGHT: &[&str] = &[
    "void f(void) { T * a; a = 0; }",
    "void f(void) { { int T = 1; T = T * 2; } T b; }",
    "void f(void) { T T = sizeof(T + 1); T++; }",
    "void f(void) { T a, T, b[sizeof(T + 1)]; }",
    "void f(void) { unsigned T; T = 1; }",
    "void f(void) { const T a = 1; T const b = a; }",
    "void f(void) { int (T); T = 1; }",
    "void f(int T) { T = 1; } T a;",
    "void f(T T, int a[T + 1]); T b;",
    "void f(int (T), T a);",
    "void f(int (*T), int a[sizeof(T + 1)]);",
    "int (*f(T T))(int) { T = 1; return 0; }",
    "int (*f(void))(int T) { T a; return 0; }",
    "int (f)(int T) { return T; }",
    "void f(void (*g)(int T), T a) { T b; }",
    "void f(enum { T } e) { e = T; } T a;",
    "void f(void) { for (int T = 0; T < 1; T++) if (T) ; T a; }",
    "void f(void) { if (sizeof(enum { T })) (void)(T + 1); else (void)(T + 2); T a; }",
    "void f(void) { if (1) (void)sizeof(enum { T }); else (void)(T)1; }",
    "void f(void) { while (sizeof(enum { T })) (void)(T + 1); T a; }",
    "void f(void) { do (void)sizeof(enum { T }); while ((T)0); }",
    "void f(void) { switch (sizeof(enum { T })) { case T: ; } T a; }",
    "void f(void) { enum { A = (T)1, T = (T)2, B = T + 1 }; }",
    "void f(void) { struct S { enum { T } e; }; (void)(T + 1); }",
    "struct T { T T; unsigned : 1; const T : 2; } s; T a = sizeof s.T;",
    "struct S { unsigned T : 3; }; T a;",
    "void f(void) { T: goto T; T a; }",
    "typedef T T; int typedef U, V[2]; U a; V b;",
    "void f(void) { int T; { typedef char T; T a; } T = 1; }",
    "int f(a, b) T a; char *b; { T c = a; return c; }",
    "_Atomic(T) a; _Atomic T b; _Alignas(T) T c; _Static_assert(_Alignof(T), \"a\" \"b\");",
    "T a<:2:> = <% [1] = _Generic(1, T: 2, default: 3), %>; double b = 0x1.p-2f + .5e+1L; /* c */ // d",
    "void f(T n, T a[static const 1], T b[*], ...); T *g(void) { return &(T){ L'\\0' }; }",
];

const WRONG: &[&str] = &[
    "void f(void) { T = 1; }",
    "void f(void) { int T; T a; }",
    "void f(void) { { typedef int U; } U a; }",
    "void f(int T, T a);",
    "void f(int T) { T a; }",
    "int (*f(void))(int T) { T = 1; return 0; }",
    "void f(void) { for (int T = 0; ; ) { T a; } }",
    "void f(void) { for (int T = 0; ; ) ; T = 1; }",
    "void f(void) { if (sizeof(enum { T })) ; else { T a; } }",
    "void f(void) { enum { T }; T a; }",
    "void f(void) { T T, a = (T)1; }",
    "unsigned T a;",
    "void f(void) { a: T b; }",
    "int a { }",
    "struct S { };",
    "T a[1] = { };",
    "T a;;",
    "T a = 0xe+1;",
    "T a = 09;",
];

fn cases() -> impl Iterator<Item = (String, bool)> {
    let all = [(RIGHT, true), (WRONG, false)].into_iter();
    all.flat_map(|(cases, is_right)| cases.iter().map(move |case| (format!("typedef int T;\n{case}\n"), is_right)))
}

#[test]
fn typedef_names_are_scoped_as_the_standard_says() {
    keeps_the_convention("c11", "int a;");
    assert_eq!(accepts("c11", "typedef int T, *P; enum { A }; T f(P p) { int b; }"), "typedef T\ntypedef P\nA\nf\n");
    for (source, is_right) in cases() {
        let run = run("c11", &["-"], &source);
        assert_eq!(run.status, i32::from(!is_right), "{source}{}", run.err);
    }
}

#[test]
fn long_chains_and_deep_nesting_end_well() {
    accepts("c11", format!("int a = 1{};", "+1".repeat(1_000_000)));
    accepts("c11", format!("int a = {}1{};", "(".repeat(9_900), ")".repeat(9_900)));
    assert!(rejects("c11", format!("int a = {}", "(".repeat(100_000))).contains("limit of 10000"));
}

fn gcc(arguments: &[&str], source: &str) -> crate::runner::Run {
    pipe(Command::new("gcc").args(["-std=c11", "-x", "c"]).args(arguments).arg("-"), source.as_bytes())
}

#[test]
#[ignore = "needs gcc"]
fn gcc_agrees_on_each_case() {
    for (source, is_right) in cases() {
        let run = gcc(&["-pedantic-errors", "-fsyntax-only"], &source);
        assert_eq!(run.status == 0, is_right, "{source}{}", run.err);
    }
}

#[test]
#[ignore = "needs gcc"]
fn takes_the_standard_headers() {
    let headers = "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdatomic \
                   stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype";
    let source: String = headers.split_whitespace().map(|header| format!("#include <{header}.h>\n")).collect();
    let away = [
        "-D__attribute__(x)=",
        "-D__asm__(x)=",
        "-D__extension__=",
        "-D__restrict=",
        "-D__inline=",
        "-D__builtin_va_list=int",
    ];
    let preprocessed = gcc(&[&["-E", "-C", "-D_Float128=double"], &away[..]].concat(), &source);
    let names = accepts("c11", preprocessed.out);
    assert!(names.contains("typedef size_t\n") && names.contains("\nthrd_create\n") && names.lines().count() > 1_000);
}
