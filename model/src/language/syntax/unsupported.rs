//! Names the parts of DMN that a cell may hold but that can't be worked out.

use std::ops::Range;

use super::Parser;
use crate::document::{Diagnostic, DiagnosticKind};
use crate::language::feel::Function;

/// Starts the mark of a text that could not be parsed.
pub const UNREADABLE: &str = "unreadable";

/// How an importer marks text that it could not translate: `{javascript} a && b`.
pub fn marked(kind: &str, text: &str) -> String {
    format!("{{{}}} {text}", kind.replace(['{', '}', ':'], " "))
}

impl Parser<'_> {
    pub(super) fn not_supported(&self, kind: &str) -> Diagnostic {
        let message = match kind.strip_prefix(UNREADABLE) {
            Some(place) => {
                format!("This can't be read as FEEL{place}. It has a mistake, or a form that is not supported.")
            }
            None => format!("DMN's \"{kind}\" is not supported."),
        };
        let error = Diagnostic::error(message).of_kind(DiagnosticKind::Unsupported);
        error.at(self.place).hint("The text is kept. To solve it, rewrite it as an expression or a table.")
    }

    pub(super) fn marking(&self) -> Option<Diagnostic> {
        let (kind, rest) = self.source.plain.strip_prefix('{')?.split_once('}')?;
        (!kind.contains(':') && !kind.is_empty() && (self.scope.is_standard || !rest.is_empty()))
            .then(|| self.not_supported(kind))
    }

    /// Also for a function of FEEL in a table that is not read as FEEL.
    pub(super) fn unsupported(&self, tokens: Range<usize>) -> Option<Diagnostic> {
        let (source, is_ours) = (&self.source, |start| self.call_at(start).is_some());
        let called = |start: usize| {
            let open = (start + 1..start + 5).find(|&token| source.token(token) == "(")?;
            let is_tight = !source.plain[..source.tokens[open].bytes.start].ends_with(' ');
            let is_literal = crate::values::Temporal::ALL.iter().any(|it| it.function() == source.text(start..open));
            let is_own =
                is_literal || (start..open).any(is_ours) || matches!(source.text(start..open), "not" | "modulo");
            Function::named(source.text(start..open)).filter(|_| is_tight && !is_own)
        };
        self.marking().or_else(|| {
            let name = { tokens }.find_map(called).filter(|_| !self.scope.is_standard)?.name;
            let error =
                Diagnostic::error(format!("The FEEL function \"{name}\" is not supported here.")).at(self.place);
            Some(
                error
                    .of_kind(DiagnosticKind::Unsupported)
                    .hint("It works on a list, and in a table whose title ends in [DMN]."),
            )
        })
    }
}
