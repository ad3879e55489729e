//! Finds where each name is used, by meaning and not by text.

use std::ops::Range;
use std::sync::Arc;

use crate::document::{Document, GlossaryKind, HEADER_ROW, Link, Place, Policy, TITLE_ROW, Table, TableId, TableKind};
use crate::language::check::data_columns::{self, DataColumn, grid_symbol, inputs_for};
use crate::language::check::headers::{all_variables, defining_output, quantifier, variable_header};
use crate::language::check::{Checked, data_ranges, goal, linked, type_name_in};
use crate::language::syntax::{Parser, Scope, Source, split_list, unquote};
use crate::language::typed::{Builtin, Expression, Glossary, Kind, SymbolId, Total, TypeId};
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
    /// For a header that is short for a symbol: the arguments that it leaves out. It has one span.
    pub left_out: Vec<String>,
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
    for_each_mention(checked, document, table, &mut |mention| {
        if mention.place == place && !names.contains(&mention.name) {
            names.push(mention.name);
        }
    });
    names
}

pub(super) fn for_each_mention(checked: &Checked, document: &Document, table: &Table, found: &mut dyn FnMut(Mention)) {
    let variables = all_variables(table, &checked.model.glossary);
    let mut finder = Finder { table, scope: Scope { variables: &variables, ..checked.scope() }, found };
    match table.kind {
        TableKind::Glossary(GlossaryKind::Link) => finder.links(),
        TableKind::Glossary(GlossaryKind::Pin) => finder.pins(),
        TableKind::Linked(linked) => finder.linked(document.table(linked.link.table)),
        TableKind::Glossary(kind) => finder.glossary(kind),
        TableKind::Goal => (HEADER_ROW..table.rows.len()).for_each(|row| finder.goal(table.place(row, 0))),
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
        (self.found)(Mention { name, place, spans: vec![span], left_out: Vec::new() });
    }

    fn glossary(&mut self, kind: GlossaryKind) {
        let glossary = self.scope.glossary;
        for row in self.table.body_rows() {
            let symbol = glossary
                .symbol_ids()
                .find(|&it| (glossary[it].place.table, glossary[it].place.row as usize) == (self.table.id, row));
            if let Some(symbol) = symbol {
                self.declaration(symbol, glossary[symbol].place);
            }
            for column in usize::from(kind != GlossaryKind::Type)..kind.headers().len().min(2) {
                let source = Source::new(self.table.text(row, column));
                let bytes = type_name_in(&source.plain, glossary);
                let tokens = |end: usize| Source::new(source.plain[..end].trim_end()).tokens.len();
                let (name, span) = (&source.plain[bytes.clone()], source.span(tokens(bytes.start)..tokens(bytes.end)));
                glossary
                    .type_named(name)
                    .into_iter()
                    .for_each(|id| self.note(Name::Type(id), self.table.place(row, column), span.clone()));
            }
        }
        for (id, it) in glossary.declared_types() {
            if let Some(place) = it.place.filter(|place| place.table == self.table.id) {
                self.plain_values(place, id, true);
                it.ends.iter().for_each(|end| self.expression(end, None, place));
            }
        }
    }

    fn links(&mut self) {
        for line in Link::all([self.table]).iter().flat_map(|link| &link.lines) {
            let (place, glossary) = (line.cell(Link::HOLDS), self.scope.glossary);
            match glossary.symbol_named(linked::split_default(&line.holds).0) {
                Some(symbol) => self.declaration(symbol, place),
                None => glossary
                    .type_named(&line.holds)
                    .into_iter()
                    .for_each(|it| self.note(Name::Type(it), place, 0..self.text(place).len())),
            }
        }
    }

    fn pins(&mut self) {
        for place in self.table.body_rows().map(|row| self.table.place(row, 0)) {
            let Ok(typed) = Parser::new(self.scope, self.text(place), place).whole(None) else { continue };
            self.expression(&typed.expression, None, place);
            typed.type_id.into_iter().for_each(|it| self.plain_values(Place { column: 1, ..place }, it, false));
        }
    }

    fn linked(&mut self, links: Option<&Table>) {
        let (tables, glossary): (Vec<&Table>, _) =
            (links.into_iter().chain([self.table]).collect(), self.scope.glossary);
        for (place, type_id) in
            linked::plans(&tables, glossary, &mut Vec::new()).iter().flat_map(|it| it.text_cells(glossary))
        {
            self.value(&crate::values::text::plain(self.text(place)), type_id, place, 0..self.text(place).len());
        }
    }

    /// The name as the glossary has it, with its types.
    fn declaration(&mut self, id: SymbolId, place: Place) {
        let (glossary, symbol) = (self.scope.glossary, &self.scope.glossary[id]);
        let source = Source::new(self.text(place));
        let (mut token, mut arguments) = (0, Vec::new());
        for (piece, &argument) in symbol.pieces.iter().zip(&symbol.arguments) {
            let start = token + Source::new(piece).tokens.len();
            token = start + Source::new(&glossary[argument].name).tokens.len();
            arguments.push(source.span(start..token));
        }
        self.symbol(id, place, source.span(0..Source::new(&symbol.name).tokens.len()), &arguments);
        symbol
            .arguments
            .iter()
            .zip(arguments)
            .for_each(|(&argument, span)| self.note(Name::Type(argument), place, span));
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
        (self.found)(Mention { name: Name::Symbol(symbol), place, spans, left_out: Vec::new() });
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
            let is_value = self.scope.value_in(type_id, &unquote(&crate::values::text::plain(item.text))).is_some();
            let ends = data_ranges::ends(item.text).filter(|_| !is_value).map(|ends| ends.map(|(end, _)| end).to_vec());
            for written in ends.unwrap_or(vec![item.text]) {
                let start = written.as_ptr() as usize - typed.as_ptr() as usize;
                self.value(
                    &unquote(&crate::values::text::plain(written)),
                    type_id,
                    place,
                    start..start + written.len(),
                );
            }
        }
    }

    fn goal(&mut self, place: Place) {
        let goal = goal::read_cell(self.text(place), place, self.scope).unwrap_or_default();
        goal.objectives().iter().for_each(|objective| self.expression(&objective.expression, None, place));
    }

    fn rules(&mut self, checked: &Checked) {
        let is_data = self.table.policy() == Some(Policy::Data);
        if let Some(symbol) = grid_symbol(self.table, self.scope).filter(|_| is_data) {
            self.declaration(symbol, self.table.place(TITLE_ROW, 0));
        }
        for column in self.table.content_columns() {
            let place = self.table.place(HEADER_ROW, column);
            let type_id = (is_data && column > self.table.inputs).then(|| self.data_header(place)).flatten();
            let type_id = type_id.or_else(|| self.header(place));
            for row in self.table.body_rows().filter(|_| is_data) {
                type_id
                    .into_iter()
                    .for_each(|it| self.plain_values(self.table.place(row, column), it, column <= self.table.inputs));
            }
        }
        for scenario in checked.scenarios.iter().filter(|it| it.place.table == self.table.id) {
            let objectives = scenario.goal.iter().flat_map(|goal| goal.objectives());
            objectives.for_each(|it| self.expression(&it.expression, None, it.expression.place));
            scenario.expectations.iter().for_each(|it| self.expression(&it.test, None, it.test.place));
            for (setting, &place) in scenario.settings.iter().zip(&scenario.setting_places) {
                self.plain_values(place, self.scope.glossary[setting.symbol].result, false);
            }
        }
        let Some(read) = checked.model.tables.iter().find(|it| it.id == self.table.id) else { return };
        for row in &read.rows {
            row.conditions.iter().chain(&row.weight).for_each(|cell| self.expression(cell, None, cell.place));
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

    /// Gives the type of the column's cells, unless the header is written in full.
    fn data_header(&mut self, place: Place) -> Option<TypeId> {
        let glossary = self.scope.glossary;
        let symbol = match data_columns::read(self.table, place.column as usize, self.scope).ok()? {
            DataColumn::Written(_) => return None,
            DataColumn::Short(output) => {
                let (symbol, _) = output.header.application()?;
                let left_out = inputs_for(&glossary[symbol], self.scope)?.iter().map(|it| it.name.clone()).collect();
                (self.found)(Mention {
                    name: Name::Symbol(symbol),
                    place,
                    spans: vec![output.header.text_span()],
                    left_out,
                });
                symbol
            }
            DataColumn::Grid(symbol) => {
                self.plain_values(place, glossary[symbol].arguments[1], false);
                symbol
            }
        };
        Some(glossary[symbol].result)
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
        match (expression.builtin(), &*expression.kind) {
            (Some((Builtin::Rank(id) | Builtin::Along(id, _), _)), _) => return Some(id),
            (Some((Builtin::DayOfWeek, _)), _) => return Some(TypeId::WEEKDAY),
            (_, Kind::Total(total, _)) => return Some(total.term_type),
            _ => {}
        }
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
            Kind::Total(total, parts) => self.total(total, parts, place),
            _ => {
                // A text that a function searches for is no value of any type.
                let expected = match expression.builtin() {
                    Some((Builtin::Rank(id) | Builtin::Position(id) | Builtin::Along(id, _), _)) => Some(id),
                    other => other.map(|_| TypeId::TEXT),
                };
                expression.operands().for_each(|operand| self.expression(operand, expected, place))
            }
        }
    }

    fn total(&mut self, total: &Total, parts: &[Expression], place: Place) {
        for (variable, [type_span, name_span]) in total.variables.iter().zip(total.listed.clone()) {
            self.note(Name::Type(variable.type_id), place, type_span);
            if !name_span.is_empty() {
                self.note(Name::Variable(self.table.id, variable.name.clone()), place, name_span);
            }
        }
        let scope = Scope { variables: &total.scope(self.scope.variables), ..self.scope };
        let mut inner = Finder { table: self.table, scope, found: self.found };
        parts.iter().for_each(|part| inner.expression(part, None, place));
    }
}
