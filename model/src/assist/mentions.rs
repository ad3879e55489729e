//! Finds where each name is used, by meaning and not by text.

use std::ops::Range;
use std::sync::Arc;

use crate::document::{Document, GlossaryKind, HEADER_ROW, Place, Policy, Table, TableId, TableKind};
use crate::language::check::Checked;
use crate::language::check::headers::{all_variables, defining_output, quantifier, variable_header};
use crate::language::syntax::{Parser, Scope, Source, split_list, unquote};
use crate::language::typed::{Expression, Glossary, Kind, SymbolId, TypeId};
use crate::values::{Base, Value};

/// Something that can be renamed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Name {
    Type(TypeId),
    Symbol(SymbolId),
    /// A text value, with the outermost type that has it.
    Value(TypeId, Arc<str>),
    Variable(TableId, String),
}

pub(super) struct Mention {
    pub name: Name,
    pub place: Place,
    /// A symbol has a span for each piece of its name, and anything else has one.
    pub spans: Vec<Range<usize>>,
}

impl Name {
    pub fn text(&self, glossary: &Glossary) -> String {
        match self {
            Self::Type(id) => glossary[*id].name.clone(),
            Self::Symbol(id) => glossary[*id].name.clone(),
            Self::Value(_, text) => text.to_string(),
            Self::Variable(_, name) => name.clone(),
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Type(_) => "type",
            Self::Symbol(_) => "name",
            Self::Value(..) => "value",
            Self::Variable(..) => "variable",
        }
    }
}

/// The names in one cell, the outermost first.
pub fn names_in(checked: &Checked, document: &Document, place: Place) -> Vec<Name> {
    let mut names = Vec::new();
    let Some(table) = document.table(place.table) else { return names };
    for_each_mention(checked, table, &mut |mention| {
        if mention.place == place && !names.contains(&mention.name) {
            names.push(mention.name);
        }
    });
    names
}

pub(super) fn for_each_mention(checked: &Checked, table: &Table, found: &mut dyn FnMut(Mention)) {
    let variables = all_variables(table, &checked.model.glossary);
    let mut finder = Finder { table, scope: Scope { variables: &variables, ..checked.scope() }, found };
    match table.kind {
        TableKind::Glossary(kind) => finder.glossary(kind),
        TableKind::Goal => finder.goal(),
        TableKind::Rules => finder.rules(checked),
    }
}

struct Finder<'a> {
    table: &'a Table,
    scope: Scope<'a>,
    found: &'a mut dyn FnMut(Mention),
}

impl<'a> Finder<'a> {
    fn text(&self, place: Place) -> &'a str {
        self.table.text(place.row as usize, place.column as usize)
    }

    fn note(&mut self, name: Name, place: Place, span: Range<usize>) {
        (self.found)(Mention { name, place, spans: vec![span] });
    }

    fn glossary(&mut self, kind: GlossaryKind) {
        let glossary = self.scope.glossary;
        for row in self.table.body_rows() {
            let symbol = glossary
                .symbol_ids()
                .find(|&it| (glossary[it].place.table, glossary[it].place.row as usize) == (self.table.id, row));
            if let Some(symbol) = symbol {
                self.declaration(symbol);
            }
            for column in usize::from(kind != GlossaryKind::Type)..kind.headers().len().min(2) {
                let source = Source::new(self.table.text(row, column));
                glossary
                    .type_named(&source.plain)
                    .into_iter()
                    .for_each(|id| self.note(Name::Type(id), self.table.place(row, column), source.span(source.all())));
            }
        }
        for (id, it) in glossary.declared_types() {
            it.place
                .filter(|place| place.table == self.table.id)
                .into_iter()
                .for_each(|place| self.plain_values(place, id, true));
        }
    }

    fn declaration(&mut self, id: SymbolId) {
        let (glossary, symbol) = (self.scope.glossary, &self.scope.glossary[id]);
        let source = Source::new(self.text(symbol.place));
        let (mut token, mut arguments) = (0, Vec::new());
        for (piece, &argument) in symbol.pieces.iter().zip(&symbol.arguments) {
            let start = token + Source::new(piece).tokens.len();
            token = start + Source::new(&glossary[argument].name).tokens.len();
            arguments.push(source.span(start..token));
        }
        self.symbol(id, symbol.place, source.span(source.all()), &arguments);
        symbol
            .arguments
            .iter()
            .zip(arguments)
            .for_each(|(&argument, span)| self.note(Name::Type(argument), symbol.place, span));
    }

    /// The pieces lie between the arguments, less any brackets around those.
    fn symbol(&mut self, symbol: SymbolId, place: Place, whole: Range<usize>, arguments: &[Range<usize>]) {
        let text = self.text(place);
        let starts = [whole.start].into_iter().chain(arguments.iter().map(|argument| argument.end));
        let ends = arguments.iter().map(|argument| argument.start).chain([whole.end]);
        let (mut spans, mut open_brackets) = (Vec::new(), 0);
        for ((start, end), piece) in starts.zip(ends).zip(&self.scope.glossary[symbol].pieces) {
            let gap = Source::new(text.get(start..end).unwrap_or_default());
            let after = open_brackets + Source::new(piece).tokens.len();
            let from = if open_brackets == 0 { 0 } else { gap.span(0..open_brackets).end };
            let to = if after < gap.tokens.len() {
                gap.span(after..gap.tokens.len()).start
            } else {
                end.saturating_sub(start)
            };
            spans.push(start + from..start + to.max(from));
            open_brackets = gap.tokens.len().saturating_sub(after);
        }
        (self.found)(Mention { name: Name::Symbol(symbol), place, spans });
    }

    fn value(&mut self, text: &str, type_id: TypeId, place: Place, span: Range<usize>) {
        let glossary = self.scope.glossary;
        if let (Some(Value::Text(value)), Some(outermost)) =
            (self.scope.value_in(type_id, text), glossary.lineage(type_id).last())
        {
            self.note(Name::Value(outermost, value.clone()), place, span);
        }
    }

    fn plain_values(&mut self, place: Place, type_id: TypeId, is_list: bool) {
        let typed = self.text(place);
        if self.scope.glossary[type_id].base != Base::Text {
            return;
        }
        if !is_list || self.scope.value_in(type_id, &crate::values::text::plain(typed)).is_some() {
            return self.value(&unquote(&crate::values::text::plain(typed)), type_id, place, 0..typed.len());
        }
        for item in split_list(typed) {
            self.value(
                &unquote(&crate::values::text::plain(item.text)),
                type_id,
                place,
                item.offset..item.offset + item.text.len(),
            );
        }
    }

    fn goal(&mut self) {
        let place = self.table.place(HEADER_ROW, 0);
        let mut parser = Parser::new(self.scope, self.text(place), place);
        if let Ok(objective) =
            parser.expression(1.min(parser.source().tokens.len())..parser.source().tokens.len(), Some(TypeId::REAL))
        {
            self.expression(&objective.expression, None, place);
        }
    }

    fn rules(&mut self, checked: &Checked) {
        let is_data = self.table.policy() == Some(Policy::Data);
        for column in self.table.content_columns() {
            let type_id = self.header(self.table.place(HEADER_ROW, column));
            for row in self.table.body_rows().filter(|_| is_data) {
                type_id
                    .into_iter()
                    .for_each(|it| self.plain_values(self.table.place(row, column), it, column <= self.table.inputs));
            }
        }
        for scenario in checked.scenarios.iter().filter(|it| it.place.table == self.table.id) {
            scenario.expectations.iter().for_each(|it| self.expression(&it.test, None, it.test.place));
            for (setting, &place) in scenario.settings.iter().zip(&scenario.setting_places) {
                self.plain_values(place, self.scope.glossary[setting.symbol].result, false);
            }
        }
        let Some(read) = checked.model.tables.iter().find(|it| it.id == self.table.id) else { return };
        for row in &read.rows {
            row.conditions.iter().for_each(|condition| self.expression(condition, None, condition.place));
            for (output, cell) in read.outputs.iter().zip(&row.outputs) {
                let expected = self.type_of(&output.header).filter(|_| !read.policy.aggregates());
                cell.iter().for_each(|cell| self.cells(cell, expected));
            }
        }
    }

    /// With "for every", `some` or `or`, one demand is made of several cells.
    fn cells(&mut self, expression: &Expression, expected: Option<TypeId>) {
        if expression.span.is_empty() {
            expression.operands().for_each(|part| self.cells(part, None));
        } else {
            self.expression(expression, expected, expression.place);
        }
    }

    /// Gives the type of the column's cells.
    fn header(&mut self, place: Place) -> Option<TypeId> {
        let (text, column) = (self.text(place), place.column as usize);
        let (source, (_, rest)) = (Source::new(text), quantifier(text, self.scope.glossary));
        let introduced = variable_header(&rest, self.scope.glossary)
            .and_then(|(type_name, name)| Some((type_name, self.scope.variables.iter().find(|it| it.name == name)?)));
        if let Some((type_name, variable)) = introduced {
            let start = source.tokens.len() - Source::new(&rest).tokens.len();
            let type_end = start + Source::new(&type_name).tokens.len();
            if type_end < source.tokens.len() {
                self.note(
                    Name::Variable(self.table.id, variable.name.clone()),
                    place,
                    source.span(type_end + 1..source.tokens.len()),
                );
            }
            self.note(Name::Type(variable.type_id), place, source.span(start..type_end));
            return Some(variable.type_id);
        }
        if let Ok(typed) = Parser::new(self.scope, text, place).whole(None) {
            self.expression(&typed.expression, None, place);
            return typed.type_id;
        }
        let (output, result) = defining_output(self.table, column, text, self.scope).ok()?;
        self.expression(&output.header, None, place);
        if let Some(Value::Text(default)) = &output.default
            && let Some(start) = text.rfind(&**default)
        {
            let is_quoted = text[..start].ends_with(['"', '\'']);
            self.value(
                default,
                result,
                place,
                start - usize::from(is_quoted)..start + default.len() + usize::from(is_quoted),
            );
        }
        Some(result)
    }

    fn type_of(&self, expression: &Expression) -> Option<TypeId> {
        let variable =
            expression.variable().and_then(|index| self.scope.variables.get(index)).map(|variable| variable.type_id);
        variable.or(expression.application().map(|(symbol, _)| self.scope.glossary[symbol].result))
    }

    /// A test holds its header too, which is left out by its place.
    fn expression(&mut self, expression: &Expression, expected: Option<TypeId>, place: Place) {
        if expression.place != place {
            return;
        }
        let (glossary, span) = (self.scope.glossary, expression.text_span());
        let written = self.text(place).get(span.clone()).unwrap_or_default();
        match &*expression.kind {
            Kind::Literal(Value::Text(text)) => {
                let type_id = expected.filter(|&it| self.scope.value_in(it, text).is_some()).or(self
                    .scope
                    .listed_value(text)
                    .map(|(it, _)| it)
                    .filter(|_| expected.is_none()));
                type_id.into_iter().for_each(|it| self.value(text, it, place, span.clone()));
            }
            Kind::Literal(_) => {
                let counted =
                    written.strip_prefix('#').and_then(|name| glossary.type_named(&crate::values::text::plain(name)));
                counted.into_iter().for_each(|it| self.note(Name::Type(it), place, span.start + 1..span.end));
            }
            Kind::Variable(index) => {
                let Some(variable) = self.scope.variables.get(*index) else { return };
                let is_type_name = crate::values::text::plain(written) == glossary[variable.type_id].name;
                self.note(
                    if is_type_name {
                        Name::Type(variable.type_id)
                    } else {
                        Name::Variable(self.table.id, variable.name.clone())
                    },
                    place,
                    span,
                );
            }
            Kind::Apply(symbol, arguments) => {
                self.symbol(*symbol, place, span, &arguments.iter().map(Expression::text_span).collect::<Vec<_>>());
                arguments
                    .iter()
                    .zip(&glossary[*symbol].arguments)
                    .for_each(|(argument, &it)| self.expression(argument, Some(it), place));
            }
            Kind::Compare(_, left, right) => {
                self.expression(left, self.type_of(right), place);
                self.expression(right, self.type_of(left), place);
            }
            _ => expression.operands().for_each(|operand| self.expression(operand, None, place)),
        }
    }
}
