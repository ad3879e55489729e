//! Turns a term of the file into one over the glossary's names.

use super::elements::Definition;
use super::items::ItemType;
use super::scope::{Function, Logic, Meaning, Scope};
use super::{Importer, Outcome};
use crate::language::feel::{Datum, Form, Loop, Term};
use crate::values::Comparison;

impl<'a> Importer<'a> {
    pub(super) fn written(
        &mut self,
        term: &Term,
        scope: &Scope<'a>,
        definition: Option<&Definition>,
    ) -> Outcome<Meaning<'a>> {
        let logics = || term.parts.iter().cloned().map(Logic::Written).collect::<Vec<_>>();
        Ok(Meaning::Value(match &term.form {
            Form::Name(name) => return self.look_up(name, scope),
            Form::Path(key) => {
                let whole = self.written(&term.parts[0], scope, None)?;
                return self.part(whole, key);
            }
            Form::Call(names) => {
                let function = self.callee(&term.parts[0], scope)?;
                return self.call(&function, names, &logics()[1..], scope, definition);
            }
            Form::Context(keys) => {
                return self.context_in_cell(&keys.iter().cloned().zip(logics()).collect::<Vec<_>>(), None, scope);
            }
            Form::Function(names, types) => {
                let declared = types.iter().map(|it| ItemType::named(self.files, self.file_of(scope), it));
                return Ok(Meaning::Function(std::rc::Rc::new(Function {
                    name: "function".to_owned(),
                    parameters: names.iter().cloned().zip(declared).collect(),
                    gives: ItemType::default(),
                    body: Ok(Logic::Written(term.parts[0].clone())),
                    scope: scope.clone(),
                })));
            }
            Form::Filter => self.filtered(&logics()[0], &logics()[1], scope)?,
            Form::Loop(kind, names) => self.looped(*kind, names, &logics(), scope)?,
            form => {
                let parts =
                    term.parts.iter().map(|part| self.written(part, scope, None).and_then(|it| self.term_of(it)));
                let parts = parts.collect::<Outcome<Vec<_>>>()?;
                match (form, &parts[..]) {
                    (Form::Compare(it), [Term { form: Form::Context(_), .. }, null])
                        if null.is_null() && !it.is_ordering() =>
                    {
                        Term::of(Datum::Bool(*it == Comparison::NotEqual))
                    }
                    _ => Term::new(form.clone(), parts),
                }
            }
        }))
    }

    /// Runs `work`, and forgets the names that it introduces.
    pub(super) fn within<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let known = self.binders.len();
        let result = work(self);
        self.binders.truncate(known);
        result
    }

    /// Introduces a name like this one that hides nothing.
    pub(super) fn variable(&mut self, name: &str) -> String {
        let word: String = name.chars().filter(|it| it.is_alphanumeric() || matches!(it, ' ' | '_')).collect();
        let word = if word.starts_with(char::is_alphabetic) {
            word.trim_end().to_owned()
        } else {
            format!("each{}", word.trim_end())
        };
        let mut candidates = [word.clone()].into_iter().chain((2..).map(|number| format!("{word}{number}")));
        let free =
            candidates.find(|it| !self.draft.taken.contains(it) && !self.binders.contains(it)).unwrap_or_default();
        self.binders.push(free.clone());
        free
    }

    /// `parts` are what each variable goes through, and then the body.
    pub(super) fn looped(
        &mut self,
        kind: Loop,
        names: &[String],
        parts: &[Logic<'a>],
        scope: &Scope<'a>,
    ) -> Outcome<Term> {
        self.within(|importer| {
            let (mut scope, mut variables, mut terms) = (scope.clone(), Vec::new(), Vec::new());
            for (name, values) in names.iter().zip(parts) {
                terms.push(importer.term(values, &scope)?);
                let variable = importer.variable(name);
                scope = if variable == *name {
                    scope.with_written(name)
                } else {
                    scope.with(name, Ok(Meaning::named(&variable)))
                };
                variables.push(variable);
            }
            terms.push(importer.term(&parts[names.len()], &scope)?);
            Ok(Term::new(Form::Loop(kind, variables), terms))
        })
    }

    /// The item's parts go by their own names.
    pub(super) fn filtered(&mut self, list: &Logic<'a>, condition: &Logic<'a>, scope: &Scope<'a>) -> Outcome<Term> {
        let list = self.term(list, scope)?;
        let shape = self.shape_of(&Meaning::Value(list.clone()));
        self.within(|importer| {
            let mut scope = scope.clone();
            scope.is_in_filter = shape.item().base().is_none();
            for name in ["item"].into_iter().chain(shape.item().entries().iter().map(|it| it.0.as_str())) {
                scope = scope.with_written(name);
                importer.binders.push(name.to_owned());
            }
            Ok(Term::new(Form::Filter, [list, importer.term(condition, &scope)?]))
        })
    }

    /// A context whose entries stay within the cell. Unless they read each other, they can be taken apart.
    pub(super) fn context_in_cell(
        &mut self,
        entries: &[(String, Logic<'a>)],
        result: Option<&Logic<'a>>,
        scope: &Scope<'a>,
    ) -> Outcome<Meaning<'a>> {
        let (mut record, result) = self.within(|importer| -> Outcome<_> {
            let (mut scope, mut record) = (scope.clone(), Vec::new());
            for (key, logic) in entries {
                let meaning = importer.value(logic, &scope, None)?;
                let is_bound = holds_function(&meaning);
                scope = if is_bound { scope.with(key, Ok(meaning.clone())) } else { scope.with_written(key) };
                importer.binders.extend((!is_bound).then(|| key.clone()));
                record.push((key.clone(), meaning));
            }
            Ok((record, result.map(|it| importer.value(it, &scope, None)).transpose()?))
        })?;
        let mut result_key = "result".to_owned();
        while record.iter().any(|it| it.0 == result_key) {
            result_key += "_";
        }
        record.extend(result.clone().map(|it| (result_key.clone(), it)));
        let reads_earlier = |(index, (key, meaning)): (usize, &(String, Meaning))| {
            record[..index].iter().any(|it| meaning.reads(&it.0) || it.0 == *key)
        };
        let has_function = record.iter().any(|it| holds_function(&it.1));
        if !record.iter().enumerate().any(reads_earlier)
            && (!has_function || record.iter().all(|it| holds_function(&it.1)))
        {
            return Ok(result.unwrap_or_else(|| Meaning::Record(record.into())));
        }
        // A function has been written out wherever it was called.
        record.retain(|it| !holds_function(&it.1));
        let keys = record.iter().map(|it| it.0.clone()).collect();
        let context = Term::new(
            Form::Context(keys),
            record.into_iter().map(|it| self.term_of(it.1)).collect::<Outcome<Vec<_>>>()?,
        );
        Ok(Meaning::Value(if result.is_some() { context.path(&result_key) } else { context }))
    }
}

fn holds_function(meaning: &Meaning) -> bool {
    match meaning {
        Meaning::Record(entries) => entries.iter().any(|it| holds_function(&it.1)),
        _ => matches!(meaning, Meaning::Function(_)),
    }
}
