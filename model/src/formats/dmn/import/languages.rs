//! Reads the text of an expression: FEEL, and as much of JUEL as is comparisons and arithmetic.

use roxmltree::Node;

use super::scope::Scope;
use super::xml::Element;
use super::{Importer, Outcome};
use crate::language::feel::{Datum, Form, Moment, OWN_INPUT, Reader, Term, tidied};
use crate::language::syntax::Source;
use crate::language::syntax::unsupported::UNREADABLE;
use crate::values::Temporal;

const JUEL_WORDS: [(&str, &str); 8] =
    [("eq", "="), ("ne", "!="), ("lt", "<"), ("gt", ">"), ("le", "<="), ("ge", ">="), ("div", "/"), ("not", "!")];

impl<'a> Importer<'a> {
    /// For a cell of tests, `own` are the names by which it may read its column's input.
    pub(super) fn read(&self, element: Node<'a, 'a>, scope: &Scope<'a>, own: Option<&[String]>) -> Outcome<Term> {
        let text = element.text_of("text");
        let wrapped = text.strip_prefix("${").or(text.strip_prefix("#{")).and_then(|it| it.strip_suffix('}'));
        let stated = element
            .ancestors()
            .find_map(|it| it.stated("expressionLanguage"))
            .filter(|it| !it.to_lowercase().contains("feel"));
        let language = wrapped.map(|_| "juel").or(stated).filter(|_| !matches!(&*text, "" | "-"));
        let is_juel = language.is_some_and(|it| it.eq_ignore_ascii_case("juel"));
        let feel = if is_juel { from_juel(wrapped.unwrap_or(&text)).ok_or("juel")? } else { tidied(&text) };
        let (source, known) = (Source::new(&feel), |name: &str| self.sort_of(name, scope));
        let reader = Reader::new(&source, source.all(), &known);
        let read = match own {
            Some(_) => reader.whole_tests(),
            None if matches!(&*feel, "" | "-") => Ok(Term::null()),
            None => reader.whole_expression(),
        };
        let unreadable = |token: usize| match source.token(token) {
            "" => format!("{UNREADABLE}, since it ends too soon"),
            sign => format!("{UNREADABLE} from {sign} on"),
        };
        let term = read.map_err(|token| language.map_or_else(|| unreadable(token), str::to_owned))?;
        let is_nonstandard = |it: &Term| match (&it.form, &it.parts[..]) {
            (Form::Library(function), [Term { form: Form::Literal(Datum::Text(text)), .. }]) => {
                Temporal::ALL.iter().any(|it| it.function() == function.name) && Moment::is_nonstandard(text)
            }
            _ => false,
        };
        if !self.files[self.file_of(scope)].is_lenient && term.has(&is_nonstandard) {
            return Err("time or duration that is not in ISO form".to_owned());
        }
        let is_beyond = |it: &Term| match it.form {
            Form::Literal(_) | Form::Name(_) | Form::Path(_) | Form::Tests { .. } => false,
            Form::Library(function) => !is_juel || function.name != "not",
            Form::Negate | Form::Arithmetic(_) | Form::Compare(_) | Form::Limit(_) | Form::And | Form::Or => !is_juel,
            _ => true,
        };
        match language.filter(|_| term.has(&is_beyond)) {
            Some(language) => Err(language.to_owned()),
            None => Ok(own.map_or(term.clone(), |own| with_own_input(term, own))),
        }
    }
}

fn from_juel(juel: &str) -> Option<String> {
    let tidy = tidied(juel);
    let source = Source::new(&tidy);
    let token = |index: usize| match source.token(index) {
        "empty" | "mod" | "instanceof" => None,
        word => Some(JUEL_WORDS.into_iter().find(|it| it.0 == word).map_or(word, |it| it.1)),
    };
    Some(source.all().map(token).collect::<Option<Vec<_>>>()?.join(" "))
}

/// A test that names its own input, as in `age > 5`, is a condition on it.
fn with_own_input(mut tests: Term, own: &[String]) -> Term {
    fn replace(term: &mut Term, own: &[String]) {
        let is_path = matches!(term.form, Form::Name(_) | Form::Path(_));
        if is_path && own.contains(&term.to_string()) {
            *term = Term::named(OWN_INPUT);
        } else if !is_path
            && !matches!(term.form, Form::Filter | Form::Loop(..) | Form::Context(_) | Form::Function(..))
        {
            term.parts.iter_mut().for_each(|part| replace(part, own));
        }
    }
    tests
        .parts
        .iter_mut()
        .filter(|it| it.is_condition() && it.as_condition(it).is_none())
        .for_each(|test| replace(test, own));
    tests
}
