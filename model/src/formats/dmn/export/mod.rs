//! Writes a model as DMN 1.3: its types, inputs and decisions, and their diagram.

mod markup;
mod tables;

use std::collections::BTreeSet;
use std::ops::Bound;

use markup::Xml;
use tables::write_logic;

use crate::document::{Diagnostic, Document, Place, Policy, TITLE_ROW, TableId};
use crate::language::syntax::{feel_lacks, print_feel};
use crate::language::typed::dependencies::definition_order;
use crate::language::typed::{Column, Domain, Expression, Glossary, Model, RuleTable, SymbolId, Type};
use crate::present::diagram::{Diagram, Role};
use crate::values::text::listed;
use crate::values::{Base, Number, Temporal, Value};

const NAMESPACES: [(&str, &str); 4] = [
    ("xmlns", "https://www.omg.org/spec/DMN/20191111/MODEL/"),
    ("xmlns:dmndi", "https://www.omg.org/spec/DMN/20191111/DMNDI/"),
    ("xmlns:dc", "http://www.omg.org/spec/DMN/20180521/DC/"),
    ("xmlns:di", "http://www.omg.org/spec/DMN/20180521/DI/"),
];

/// An input or a decision: one symbol, or the parts of one structure.
struct Variable<'a> {
    name: &'a str,
    symbols: Vec<SymbolId>,
}

/// The model must have no errors. Its goal and tests have no place in DMN.
pub fn write(document: &Document, model: &Model, name: &str) -> Result<Vec<u8>, Diagnostic> {
    let (glossary, columns) = (&model.glossary, model.defining_columns());
    refuse_what_dmn_lacks(document, model, &columns)?;
    let variables = variables(model, &columns);
    let mut xml = Xml::default();
    let own = [
        ("name", name),
        ("namespace", "urn:cdmn-studio:model"),
        ("exporter", "cDMN Studio"),
        ("exporterVersion", env!("CARGO_PKG_VERSION")),
    ];
    xml.open("definitions", &[NAMESPACES, own].concat());
    for (_, it) in glossary.declared_types() {
        xml.open("itemDefinition", &[("name", &it.name)]);
        xml.leaf("typeRef", base_reference(it.base));
        allowed_values(glossary, it).into_iter().for_each(|values| xml.with_text("allowedValues", &[], &values));
        xml.close();
    }
    let references: Vec<String> = variables.iter().map(|it| write_structure(&mut xml, glossary, it)).collect();
    let (mut nodes, mut edges) = (Vec::new(), Vec::new());
    for (index, (variable, reference)) in variables.iter().zip(&references).enumerate() {
        let (first, is_input) = (variable.symbols[0], is_input(model, &columns, variable.symbols[0]));
        xml.open(
            if is_input { "inputData" } else { "decision" },
            &[("id", &format!("node{index}")), ("name", variable.name)],
        );
        xml.empty("variable", &[("name", variable.name), ("typeRef", reference)]);
        let part = |symbol: SymbolId| glossary[symbol].name[variable.name.len()..].trim_start_matches('.');
        let own: Vec<_> =
            variable.symbols.iter().filter_map(|&it| Some((*columns[it.0].first()?, it, part(it)))).collect();
        let used = symbols_read(&own);
        for (other, source) in
            variables.iter().enumerate().filter(|(_, it)| it.symbols.iter().any(|it| used.contains(it)))
        {
            xml.open("informationRequirement", &[("id", &format!("link{}", edges.len()))]);
            let tag =
                if self::is_input(model, &columns, source.symbols[0]) { "requiredInput" } else { "requiredDecision" };
            xml.empty(tag, &[("href", &format!("#node{other}"))]);
            xml.close();
            edges.push((other, index));
        }
        if let Some(data) = &model.data[first.0] {
            let value = data.fact(0).map_or(Value::Bool(false), |fact| fact.value.clone());
            xml.with_text("literalExpression", &[], &glossary[first].datum(&value).to_string());
        } else if !is_input {
            write_logic(&mut xml, document, glossary, &own);
        }
        xml.close();
        nodes.push((if is_input { Role::Input } else { Role::Decision }, variable.name));
    }
    write_diagram(&mut xml, &Diagram::of(&nodes, &edges));
    xml.close();
    Ok(xml.finish())
}

/// A warning of what `write` leaves out.
pub fn losses(checked: &crate::language::check::Checked) -> Option<Diagnostic> {
    let goal = (checked.model.goal != crate::language::typed::Goal::default()).then_some("goal");
    let lost = listed(goal.into_iter().chain((!checked.scenarios.is_empty()).then_some("tests")), "and");
    (!lost.is_empty()).then(|| Diagnostic::warning(format!("DMN has no place for the model's {lost}.")))
}

fn is_input(model: &Model, columns: &[Vec<Column>], symbol: SymbolId) -> bool {
    columns[symbol.0].is_empty() && model.data[symbol.0].is_none()
}

fn symbols_read(columns: &[(Column, SymbolId, &str)]) -> BTreeSet<SymbolId> {
    let read = |column: Column| {
        let cells = column.table.rows.iter().flat_map(|row| row.conditions.iter().chain(&row.outputs[column.index]));
        cells.chain(&column.table.inputs).flat_map(Expression::symbols).collect::<Vec<_>>()
    };
    columns.iter().flat_map(|(column, ..)| read(*column)).collect()
}

fn cells_of(table: &RuleTable) -> impl Iterator<Item = &Expression> {
    table.rows.iter().flat_map(|row| table.expressions_of(row)).chain(&table.inputs)
}

fn refuse_what_dmn_lacks(document: &Document, model: &Model, columns: &[Vec<Column>]) -> Result<(), Diagnostic> {
    let glossary = &model.glossary;
    let setters = |symbol: SymbolId| {
        let filled = model.data[symbol.0].iter().flat_map(|data| &data.headers).map(|header| header.table);
        columns[symbol.0].iter().map(|column| column.table.id).chain(filled).collect::<Vec<_>>()
    };
    let tables = |test: &dyn Fn(&RuleTable) -> bool| {
        model.tables.iter().filter(|it| test(it)).map(|it| it.id).collect::<BTreeSet<TableId>>()
    };
    let symbols = |test: &dyn Fn(SymbolId) -> bool| {
        glossary.symbol_ids().filter(|&it| test(it)).flat_map(setters).collect::<BTreeSet<_>>()
    };
    let circular: Vec<SymbolId> =
        definition_order(model).into_iter().filter(|it| it.is_recursive).flat_map(|it| it.symbols).collect();
    let applies =
        |table: &RuleTable| cells_of(table).flat_map(Expression::symbols).any(|it| !glossary[it].arguments.is_empty());
    let with_variables = &tables(&|it| !it.policy.demands() && (!it.variables.is_empty() || applies(it)))
        | &symbols(&|it| !glossary[it].arguments.is_empty());
    let faults = [
        ("constraints", tables(&|it| it.policy == Policy::Constraint)),
        ("preferences", tables(&|it| it.policy == Policy::Preference)),
        (
            "a total or a step along a list",
            tables(&|it| !it.policy.demands() && cells_of(it).any(|it| feel_lacks(it, glossary))),
        ),
        ("variables or functions", with_variables),
        ("a value set in several places", symbols(&|it| setters(it).len() > 1 && glossary[it].arguments.is_empty())),
        ("a circular definition", symbols(&|it| circular.contains(&it) && glossary[it].arguments.is_empty())),
        (
            "a count of different values",
            tables(&|it| it.policy == Policy::Count && !it.is_standard && it.variables.is_empty()),
        ),
    ];
    let Some(&first) = faults.iter().flat_map(|(_, tables)| tables).next() else { return Ok(()) };
    let title = |id: &TableId| format!("\"{}\"", document.table(*id).map(|it| it.title()).unwrap_or_default());
    let named = faults
        .iter()
        .filter(|it| !it.1.is_empty())
        .map(|(fault, tables)| format!("{fault} in {}", listed(tables.iter().map(title), "and")));
    Err(Diagnostic::error(format!(
        "Standard DMN can't say all of this model. It has {}.",
        named.collect::<Vec<_>>().join("; ")
    ))
    .at(Place::new(first, TITLE_ROW, 0))
    .hint("Save it as a workbook (.xlsx), which keeps everything."))
}

/// The `Whole.Part` names are one structure where all are inputs, or all are outputs of one table.
fn variables<'a>(model: &'a Model, columns: &[Vec<Column>]) -> Vec<Variable<'a>> {
    let glossary = &model.glossary;
    let whole = |symbol: SymbolId| glossary[symbol].name.split('.').next().unwrap_or_default();
    let source = |symbol: SymbolId| columns[symbol.0].first().map(|column| column.table.id);
    let mut variables: Vec<Variable> = Vec::new();
    for symbol in glossary.symbol_ids().filter(|&it| glossary[it].arguments.is_empty()) {
        let family: Vec<SymbolId> = glossary.symbol_ids().filter(|&it| whole(it) == whole(symbol)).collect();
        let fits = |&it: &SymbolId| {
            let dots = glossary[it].name.matches('.').count();
            let is_part = if source(it).is_some() {
                dots == 1 && family.len() > 1 && !columns[it.0][0].table.policy.aggregates()
            } else {
                dots > 0
            };
            is_part && source(it) == source(symbol) && model.data[it.0].is_none()
        };
        if !family.iter().all(fits) {
            variables.push(Variable { name: &glossary[symbol].name, symbols: vec![symbol] });
        } else if family[0] == symbol {
            variables.push(Variable { name: whole(symbol), symbols: family });
        }
    }
    variables
}

/// Gives the variable's type, after defining it if it is a structure or a list.
fn write_structure(xml: &mut Xml, glossary: &Glossary, variable: &Variable) -> String {
    let first = &glossary[variable.symbols[0]];
    if first.name == variable.name && !first.is_list {
        return type_reference(glossary, variable.symbols[0], true);
    }
    let name = format!("{} structure", variable.name);
    xml.open("itemDefinition", &[("name", &name), collection(glossary, &variable.symbols, variable.name.len())]);
    write_components(xml, glossary, &variable.symbols, variable.name.len());
    xml.close();
    name
}

/// Whether what the first `shared` bytes of the symbols' names stand for is a list.
fn collection(glossary: &Glossary, symbols: &[SymbolId], shared: usize) -> (&'static str, &'static str) {
    let is_list = |&symbol: &SymbolId| {
        let it = &glossary[symbol];
        it.is_list && it.per.as_ref().unwrap_or(&it.name).len() == shared
    };
    ("isCollection", if symbols.iter().all(is_list) { "true" } else { "" })
}

/// The symbols' names agree in their first `shared` bytes.
fn write_components(xml: &mut Xml, glossary: &Glossary, symbols: &[SymbolId], shared: usize) {
    let part = |symbol: SymbolId| glossary[symbol].name.get(shared + 1..).and_then(|rest| rest.split('.').next());
    let parts: indexmap::IndexSet<&str> = symbols.iter().filter_map(|&it| part(it)).collect();
    if parts.is_empty() {
        xml.leaf("typeRef", &type_reference(glossary, symbols[0], true));
    }
    for name in parts {
        let within: Vec<SymbolId> = symbols.iter().copied().filter(|&it| part(it) == Some(name)).collect();
        xml.open("itemComponent", &[("name", name), collection(glossary, &within, shared + 1 + name.len())]);
        write_components(xml, glossary, &within, shared + 1 + name.len());
        xml.close();
    }
}

pub(super) fn type_reference(glossary: &Glossary, symbol: SymbolId, by_name: bool) -> String {
    let it = &glossary[glossary[symbol].result];
    if glossary[symbol].is_guess {
        "Any".to_owned()
    } else if by_name && it.place.is_some() || glossary[symbol].result == crate::language::typed::TypeId::ANY {
        it.name.clone()
    } else {
        base_reference(it.base).to_owned()
    }
}

fn base_reference(base: Base) -> &'static str {
    match base {
        Base::Boolean => "boolean",
        Base::Int | Base::Real => "number",
        Base::Text => "string",
        Base::Temporal(Temporal::Duration) => "days and time duration",
        Base::Temporal(Temporal::Months) => "years and months duration",
        Base::Temporal(kind) => kind.function(),
    }
}

fn feel_of(value: Value, glossary: &Glossary) -> String {
    print_feel(&Expression::of(value), glossary)
}

pub(super) fn allowed_values(glossary: &Glossary, it: &Type) -> Option<String> {
    let shown = |number: &Number| feel_of(it.base.value(number.clone()), glossary);
    let end = |bound: &Bound<Number>, closed, open| match bound {
        Bound::Included(number) => Some((closed, shown(number))),
        Bound::Excluded(number) => Some((open, shown(number))),
        Bound::Unbounded => None,
    };
    match &it.domain {
        _ if it.place.is_none() || it.domain == glossary[crate::language::typed::TypeId::of_base(it.base)].domain => {
            None
        }
        Domain::AnyText => None,
        Domain::Listed(values) => {
            Some(values.iter().map(|it| feel_of(it.clone(), glossary)).collect::<Vec<_>>().join(", "))
        }
        Domain::Span(first, last) => Some(format!("[{}..{}]", shown(&(*first).into()), shown(&(*last).into()))),
        Domain::Interval(low, high) => match (end(low, "[", "("), end(high, "]", ")")) {
            (Some((open, low)), Some((close, high))) => Some(format!("{open}{low}..{high}{close}")),
            _ => end(low, ">=", ">").or(end(high, "<=", "<")).map(|(sign, limit)| format!("{sign} {limit}")),
        },
    }
}

fn write_diagram(xml: &mut Xml, diagram: &Diagram) {
    let round = |number: f32| format!("{number:.0}");
    xml.open("dmndi:DMNDI", &[]);
    xml.open("dmndi:DMNDiagram", &[("id", "diagram")]);
    for (index, node) in diagram.nodes.iter().enumerate() {
        let ([x, y], [width, height]) =
            ([0, 1].map(|axis| round(node.centre[axis] - node.size[axis] / 2.0)), node.size.map(round));
        xml.open("dmndi:DMNShape", &[("id", &format!("shape{index}")), ("dmnElementRef", &format!("node{index}"))]);
        xml.empty("dc:Bounds", &[("x", &x), ("y", &y), ("width", &width), ("height", &height)]);
        xml.close();
    }
    for (index, edge) in diagram.edges.iter().enumerate() {
        xml.open("dmndi:DMNEdge", &[("id", &format!("edge{index}")), ("dmnElementRef", &format!("link{index}"))]);
        edge.points.iter().for_each(|&[x, y]| xml.empty("di:waypoint", &[("x", &round(x)), ("y", &round(y))]));
        xml.close();
    }
    xml.close();
    xml.close();
}
