//! Errors as diagnostics of the miette crate. Attach the input with `Report::with_source_code`.

use super::Error;
use super::message::Message;
use alloc::boxed::Box;
use alloc::string::ToString;
use core::fmt::{Debug, Display};
use miette::{Diagnostic, LabeledSpan};

impl<E: Debug + Display> Diagnostic for Error<E> {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let primary = LabeledSpan::new_primary_with_span(Some(Message(self).to_string()), self.span());
        let repairs =
            self.repairs().iter().map(|repair| LabeledSpan::new_with_span(Some(repair.to_string()), repair.span()));
        let opener = self.opened_at().map(|span| LabeledSpan::new_with_span(Some("opened here".into()), span));
        Some(Box::new([primary].into_iter().chain(repairs).chain(opener)))
    }
}
