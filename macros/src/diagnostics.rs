//! Hands the errors of an expansion to the compiler. This is the only file that uses proc-macro-error.

use bistack_expand::{Expansion, Place};
use proc_macro::TokenStream;
use proc_macro_error::{Diagnostic, DiagnosticExt, Level, SpanRange, proc_macro_error, set_dummy};

/// Reports each error, and gives the items. Those are written even after an error, so that their users draw none of their own.
#[proc_macro_error(allow_not_macro, assert_unwind_safe)]
pub fn report(Expansion { items, errors }: Expansion) -> TokenStream {
    if errors.is_empty() {
        return items.into();
    }
    for error in errors {
        let mut diagnostic = Diagnostic::spanned_range(range(error.place), Level::Error, error.message);
        for note in &error.notes {
            diagnostic = diagnostic.note(indented(note));
        }
        for help in &error.helps {
            diagnostic = diagnostic.help(indented(help));
        }
        // On stable Rust a note cannot have a span, so a second place is an error of its own.
        for (place, message) in error.related {
            diagnostic = diagnostic.span_range_error(range(place), message);
        }
        diagnostic.emit();
    }
    set_dummy(items);
    TokenStream::new()
}

fn range(Place { first, last }: Place) -> SpanRange {
    SpanRange { first, last }
}

/// `remark` with its later lines under its first, which follows a label.
fn indented(remark: &str) -> String {
    remark.replace('\n', "\n          ")
}
