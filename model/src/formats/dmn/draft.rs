//! A model while it is imported: its names, their types, and its tables as text.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexMap;

use super::items::{Certainty, Item};
use crate::document::{Address, Cell, Document, GlossaryKind, Sheet, Table, TableId, TableKind};
use crate::language::typed::{Glossary, TypeId};
use crate::values::Base;

#[derive(Default)]
pub(super) struct Draft {
    pub constants: IndexMap<String, Item>,
    /// Every `Whole` of a `Whole.Part`.
    wholes: BTreeSet<String>,
    /// Inputs whose type the file doesn't give. They may turn out to be structures, or not to be used.
    pub untyped: BTreeSet<String>,
    pub collections: BTreeSet<String>,
    /// What the decisions give.
    pub outputs: BTreeSet<String>,
    /// The names under which other files are imported.
    pub imports: BTreeSet<String>,
    pub null_tested: BTreeSet<String>,
    pub functions: BTreeMap<String, roxmltree::NodeId>,
    pub calls: usize,
    pub blocks: Vec<Block>,
}

pub(super) enum Block {
    Remark(String),
    /// The first row starts with the hit policy.
    Rules {
        title: String,
        inputs: usize,
        rows: Vec<Vec<String>>,
    },
}

impl Draft {
    pub fn has(&self, name: &str) -> bool {
        self.constants.contains_key(name)
            || [&self.wholes, &self.untyped, &self.collections].iter().any(|it| it.contains(name))
    }

    pub fn declare(&mut self, name: &str, item: Item) {
        self.wholes.extend(name.match_indices('.').map(|(dot, _)| name[..dot].to_owned()));
        self.constants.insert(name.to_owned(), item);
    }

    /// Declares a name that an expression reads, if it is new. The error names what can't be read.
    pub fn mention(&mut self, name: &str) -> Result<(), String> {
        let mut wholes = name.match_indices('.').map(|(dot, _)| &name[..dot]);
        if self.constants.contains_key(name) {
            Ok(())
        } else if wholes.clone().chain([name]).any(|it| self.collections.contains(it)) {
            Err("list as input".to_owned())
        } else if let Some(import) = wholes.clone().find(|&it| self.imports.contains(it)) {
            Err(format!("import from {import}"))
        } else if let Some(whole) = wholes.find(|&whole| self.constants.contains_key(whole)) {
            Err(format!("FEEL property {}", &name[whole.len()..]))
        } else if self.wholes.contains(name) {
            Err("structure as a whole".to_owned())
        } else {
            // A slip for a declared name is left for the checker to point out.
            let declared = self.constants.iter().filter(|(_, item)| item.certainty == Certainty::Declared);
            if self.untyped.contains(name)
                || crate::values::text::nearest(name, declared.map(|(name, _)| name)).is_none()
            {
                self.declare(name, Item::default());
            }
            Ok(())
        }
    }

    /// A structure is null when all its parts are.
    pub fn write_out_null_tests(&mut self) {
        let mut tested: Vec<String> = std::mem::take(&mut self.null_tested).into_iter().collect();
        tested.sort_by_key(|name| std::cmp::Reverse(name.len()));
        let mut replacements = Vec::new();
        for name in tested {
            let is_part = |it: &&String| it.strip_prefix(&name).is_some_and(|rest| rest.starts_with('.'));
            let parts: Vec<String> = self.constants.keys().filter(is_part).cloned().collect();
            if parts.is_empty() {
                // What can't be read shows as an unknown name on the cell.
                self.mention(&name).ok();
            }
            replacements.extend((!parts.is_empty()).then_some((name, parts)));
        }
        let rows =
            self.blocks.iter_mut().filter_map(|it| if let Block::Rules { rows, .. } = it { Some(rows) } else { None });
        for cell in rows.flatten().flatten().filter(|cell| cell.contains("null") && !cell.starts_with('{')) {
            for (name, parts) in &replacements {
                *cell = with_parts_tested(cell, name, parts);
            }
        }
    }

    fn glossary(&self) -> [(GlossaryKind, Vec<Vec<String>>); 2] {
        let (base_types, mut types, mut constants) = (Glossary::default(), Vec::<Vec<String>>::new(), Vec::new());
        let mut declared: Vec<_> = self.constants.iter().collect();
        declared.sort_by_key(|(name, _)| self.outputs.contains(*name));
        for (name, item) in declared {
            let mut type_name = base_types[TypeId::of_base(item.base.unwrap_or(Base::Text))].name.clone();
            if let Some(values) = item.values.clone() {
                let names = item.type_name.iter().cloned().chain([format!("{name} values")]);
                let fits = |it: &String| {
                    let same_name = types.iter().find(|row| row[0] == *it);
                    !self.has(it) && same_name.is_none_or(|row| row[1] == type_name && row[2] == values)
                };
                let own =
                    names.chain((2..).map(|number| format!("{name} values {number}"))).find(fits).unwrap_or_default();
                if types.iter().all(|row| row[0] != own) {
                    types.push(vec![own.clone(), type_name, values]);
                }
                type_name = own;
            }
            constants.push(vec![name.clone(), type_name]);
        }
        [(GlossaryKind::Type, types), (GlossaryKind::Constant, constants)]
    }

    pub fn document(&self) -> Document {
        let (mut sheet, mut tables, mut origin) = (Sheet::named("Model"), Vec::new(), Address::default());
        let mut add = |kind, title: &str, inputs, rows: Vec<Vec<String>>, origin: &mut Address| {
            let table = Table::new(TableId(tables.len() as u32), kind, title, inputs, rows);
            let next = origin.offset(table.rows.len() + 1, 0);
            tables.push(Arc::new(Table { origin: std::mem::replace(origin, next), ..table }));
        };
        for (kind, mut rows) in self.glossary().into_iter().filter(|(_, rows)| !rows.is_empty()) {
            rows.insert(0, kind.headers().iter().map(|&header| header.to_owned()).collect());
            add(TableKind::Glossary(kind), kind.title(), 0, rows, &mut origin);
        }
        for block in &self.blocks {
            match block {
                Block::Rules { title, inputs, rows } => {
                    add(TableKind::Rules, title, *inputs, rows.clone(), &mut origin)
                }
                Block::Remark(remark) => {
                    sheet.cells.insert(origin, Cell::new(remark));
                    origin = origin.offset(2, 0);
                }
            }
        }
        Document { sheets: vec![Arc::new(sheet)], tables, ..Document::default() }
    }
}

fn with_parts_tested(cell: &str, name: &str, parts: &[String]) -> String {
    let source = crate::language::syntax::Source::new(cell);
    let (length, mut result, mut copied) = (crate::language::syntax::Source::new(name).tokens.len(), String::new(), 0);
    for null in source.all().filter(|&token| token > length && source.token(token) == "null") {
        let (start, sign) = (null - 1 - length, source.token(null - 1));
        let span = source.span(start..null + 1);
        let is_whole_name = start == 0 || source.token(start - 1) != ".";
        if source.text(start..null - 1) == name
            && is_whole_name
            && matches!(sign, "=" | "==" | "!=")
            && span.start >= copied
        {
            let tests: Vec<String> = parts.iter().map(|part| format!("{part} {sign} null")).collect();
            result +=
                &format!("{}({})", &cell[copied..span.start], tests.join(if sign == "!=" { " or " } else { " and " }));
            copied = span.end;
        }
    }
    result + &cell[copied..]
}
