//! Names the parts of full FEEL and of DMN that a cell may hold but can't be worked out.

use std::ops::Range;

use super::functions::FUNCTIONS;
use super::{Parser, TokenKind};
use crate::document::{Diagnostic, DiagnosticKind};
use crate::values::Temporal;

const LIST_FUNCTIONS: &str = "list contains,list replace,count,sum,mean,all,any,sublist,append,concatenate,\
    insert before,remove,reverse,index of,union,distinct values,flatten,product,median,stddev,mode,sort,string join";
const OTHER_FUNCTIONS: &str = "string length,upper case,lower case,substring before,substring after,substring,\
    replace,contains,starts with,ends with,matches,split,string,number,decimal,sqrt,log,exp,odd,even,round up,\
    round down,round half up,round half down,now,today,day of week,day of year,month of year,week of year,\
    years and months duration,get value,get entries,get or else,context put,context merge,context,is defined,is";

/// How an importer marks text that it could not translate: `{javascript} a && b`.
pub fn marked(kind: &str, text: &str) -> String {
    format!("{{{kind}}} {text}")
}

/// The kind that `marked` wrote, or that the braces of a FEEL context show.
fn marking(text: &str) -> Option<String> {
    let (kind, _) = text.strip_prefix('{')?.split_once('}')?;
    Some(if kind.contains(':') || kind.is_empty() { "A FEEL context".to_owned() } else { format!("DMN's \"{kind}\"") })
}

pub(crate) fn is_feel_function(name: &str) -> bool {
    let own = FUNCTIONS.into_iter().chain(Temporal::ALL.map(Temporal::function));
    LIST_FUNCTIONS.split(',').chain(OTHER_FUNCTIONS.split(',')).chain(own).any(|known| known == name)
}

impl Parser<'_> {
    pub(super) fn unsupported(&self, tokens: Range<usize>) -> Option<Diagnostic> {
        let source = &self.source;
        let called = |open: usize, names: &'static str| {
            let ends_here = |name: &&str| {
                let start = open.checked_sub(name.split(' ').count());
                start.is_some_and(|start| source.text(start..open) == *name)
            };
            let is_ours = |name: &&str| {
                let start = open - name.split(' ').count();
                !self.scope.is_standard
                    && self.call_at(start).is_some()
                    && source.kind(open + 1) != Some(TokenKind::Quoted)
                    || self.calls.get(&start).is_some_and(Result::is_ok)
            };
            names.split(',').filter(ends_here).filter(|name| !is_ours(name)).max_by_key(|name| name.len())
        };
        let named = |token: usize| match (source.token(token), source.kind(token)?) {
            ("(", _) if self.scope.is_standard || !source.plain[..source.tokens[token].bytes.start].ends_with(' ') => {
                called(token, LIST_FUNCTIONS)
                    .map(|name| format!("The FEEL list function \"{name}\""))
                    .or_else(|| called(token, OTHER_FUNCTIONS).map(|name| format!("The FEEL function \"{name}\"")))
                    .or_else(|| {
                        let name = called(token, "date,time,date and time,duration")?;
                        if source.kind(token + 1) != Some(TokenKind::Quoted) {
                            return Some(format!("The FEEL function \"{name}\" on anything but quoted text"));
                        }
                        let text = super::unquote(source.token(token + 1));
                        let is_read = Temporal::ALL
                            .into_iter()
                            .any(|kind| kind.function() == name && kind.parse(&text).is_some());
                        (!is_read).then(|| {
                            format!("The {name} \"{text}\" is not valid, or has a time zone or part of a second, which")
                        })
                    })
            }
            _ if !self.scope.is_standard => None,
            (word @ ("satisfies" | "return" | "between" | "instance" | "function"), TokenKind::Word) => {
                Some(format!("FEEL's \"{word}\""))
            }
            ("in", TokenKind::Word) => Some("FEEL's \"in\"".to_owned()),
            ("{", _) => Some("A FEEL context".to_owned()),
            ("[", _) if !source.plain.contains("..") => Some("A FEEL list or filter".to_owned()),
            _ => None,
        };
        let name = marking(&source.plain).or_else(|| tokens.clone().find_map(named))?;
        let error =
            Diagnostic::error(format!("{name} is not supported.")).of_kind(DiagnosticKind::Unsupported).at(self.place);
        Some(error.hint("The text is kept. To solve the model, rewrite it as an expression or a table."))
    }
}
