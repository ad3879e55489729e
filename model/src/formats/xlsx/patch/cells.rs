//! Writes a sheet's rows. A cell that is as it was keeps its XML, and one that differs keeps what it can.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rust_xlsxwriter::XlsxError;

use super::follower::Follower;
use super::formats::Formats;
use crate::document::{Address, Area, Axis, Cell, Formula, FormulaKind, Layout, Placed, Purpose, Shown, Stored};
use crate::formats::xlsx::package::{Book, Element, SheetXml, WrittenCell, xml};

const LONGEST_TEXT: usize = 32_767;

/// What the rest of the workbook must know of the cells that were written.
#[derive(Clone, Copy, Default)]
pub(super) struct Findings {
    /// A formula has moved or gone, so the list of them that Excel keeps is wrong.
    pub has_moved_formula: bool,
    pub has_formula_without_result: bool,
}

pub(super) struct Writer<'a, 'b> {
    pub follower: &'a Follower<'a>,
    pub formats: &'a mut Formats<'b>,
    pub findings: &'a mut Findings,
    pub is_1904: bool,
}

/// What comes together at one address.
#[derive(Default)]
struct Slot<'a> {
    written: Option<WrittenCell<'a>>,
    /// What was read from `written`.
    old: Option<&'a Cell>,
    new: Option<&'a Placed<'a>>,
}

impl Slot<'_> {
    fn formulas(&self) -> [Option<&Formula>; 2] {
        [self.old, self.new.map(|it| &*it.cell)].map(|cell| cell?.formula.as_deref())
    }
}

impl Writer<'_, '_> {
    /// `None` if they are all as they were.
    pub fn rows(&mut self, xml: &SheetXml, old: &Layout, new: &Layout) -> Result<Option<String>, XlsxError> {
        let (mut slots, mut is_changed) = (BTreeMap::<Address, Slot>::new(), false);
        // A group that shares a formula only stays one if all its cells stay as they are.
        let mut broken_groups = BTreeSet::new();
        for &written in &xml.cells {
            let address = self.follower.cell(written.address);
            let index = old.cells.binary_search_by_key(&written.address, |it| it.address);
            let slot = Slot { written: Some(written), old: index.ok().map(|it| &*old.cells[it].cell), new: None };
            slots.extend(address.map(|address| (address, slot)));
            if address != Some(written.address) {
                is_changed = true;
                self.findings.has_moved_formula |= written.has_formula;
                broken_groups.extend(group_of(written));
            }
        }
        new.cells.iter().for_each(|placed| slots.entry(placed.address).or_default().new = Some(placed));
        let altered = slots.values().filter(|slot| slot.formulas()[0] != slot.formulas()[1]);
        broken_groups.extend(altered.filter_map(|slot| group_of(slot.written?)));

        let mut rows = BTreeMap::<u32, (Element, String)>::new();
        for (row, element) in &xml.rows {
            let moved = self.follower.line(Axis::Rows, *row);
            is_changed |= moved != Some(*row);
            rows.extend(moved.map(|moved| (moved, (element.clone(), String::new()))));
        }
        let root = &xml.frame.root;
        for (&address, slot) in &slots {
            let leaves_group = !broken_groups.is_empty()
                && slot.written.and_then(group_of).is_some_and(|it| broken_groups.contains(&it));
            let element = self.cell(root, address, slot, leaves_group)?;
            let is_in_place = slot.written.is_some_and(|it| it.address == address && it.states_address);
            let element = match (element, slot.written) {
                (Some(element), _) => Some(element).inspect(|_| is_changed = true),
                (None, Some(written)) if !is_in_place => written.element(),
                (None, Some(_)) => None,
                (None, None) => continue,
            };
            let (row, cells) = rows.entry(address.row).or_insert_with(|| (root.kin("row"), String::new()));
            match (element, slot.written) {
                (Some(_), _) if !Area::SHEET.contains(address) => return Err(XlsxError::RowColumnLimitError),
                (Some(element), written) => {
                    write!(cells, "{}", element.with("r", address)).ok();
                    // It says which columns the row has, and may be left out.
                    if written.is_none_or(|it| it.address != address) {
                        row.unset("spans");
                    }
                }
                (None, written) => cells.extend(written.map(|it| it.text)),
            }
        }
        let markup = rows.into_iter().map(|(number, (mut row, cells))| {
            row.set_markup(cells);
            row.with("r", number + 1).to_string()
        });
        Ok(is_changed.then(|| markup.collect()))
    }

    /// `None` if nothing but its address differs from what is written.
    fn cell(
        &mut self,
        root: &Element,
        address: Address,
        slot: &Slot,
        leaves_group: bool,
    ) -> Result<Option<Element>, XlsxError> {
        let nothing = Cell { style: Some(0), ..Cell::default() };
        let old = slot.old.unwrap_or(&nothing);
        let cleared = Cell { style: old.style, ..Cell::default() };
        let new = slot.new.map_or(&cleared, |placed| &*placed.cell);
        let is_array = new.formula.as_ref().is_some_and(|it| matches!(it.kind, FormulaKind::Array { .. }));
        let has_moved = slot.written.is_some_and(|it| it.address != address);
        let is_new_formula = old.formula != new.formula || leaves_group || is_array && has_moved;
        let is_new_value =
            (&old.text, old.stored) != (&new.text, new.stored) || old.formula.is_some() != new.formula.is_some();
        let is_new_style = old.style != new.style;
        if !is_new_formula && !is_new_value && !is_new_style {
            return Ok(None);
        }
        let mut element = slot.written.and_then(|it| it.element()).unwrap_or_else(|| root.kin("c").with("r", address));
        if let Some(placed) = slot.new.filter(|_| is_new_value || is_new_style) {
            element.set("s", self.formats.index(placed));
        }
        if is_new_formula {
            self.findings.has_moved_formula |= new.formula.as_ref().is_none_or(|it| it.kind == FormulaKind::Filled);
            self.set_formula(&mut element, address, new.formula.as_deref());
        }
        if is_new_value {
            self.set_value(&mut element, new)?;
        }
        Ok(Some(element))
    }

    fn set_formula(&self, cell: &mut Element, address: Address, formula: Option<&Formula>) {
        if !formula.is_some_and(|it| matches!(it.kind, FormulaKind::Array { is_dynamic: true, .. })) {
            cell.unset("cm");
        }
        let Some(formula) = formula.filter(|it| it.kind != FormulaKind::Filled) else { return cell.remove("f") };
        let written = cell.child_or_new("f", &[]);
        if written.get("t").as_deref() == Some("dataTable") && formula.kind != FormulaKind::Plain {
            written.set("ref", formula.extent(address));
            for input in ["r1", "r2"] {
                self.follower.follow_range(written, input, Purpose::Reference);
            }
            return;
        }
        *written = written.kin("f").with_text(&formula.text);
        if formula.kind != FormulaKind::Plain {
            written.set("t", "array");
            written.set("ref", formula.extent(address));
        }
    }

    fn set_value(&mut self, element: &mut Element, cell: &Cell) -> Result<(), XlsxError> {
        element.retain(|child| !matches!(child.name(), "v" | "is"));
        element.unset("t");
        element.unset("vm");
        let (kind, value) = match (cell.held_number(), cell.stored) {
            (Some(serial), _) if cell.shown() == Shown::Date => {
                (None, (serial - Book::days_before(self.is_1904, serial)).to_string())
            }
            (Some(number), _) => (None, number_text(number)),
            (_, Stored::Boolean) => (Some("b"), u8::from(&*cell.text == "TRUE").to_string()),
            (_, Stored::Error) => (Some("e"), cell.text.to_string()),
            (_, Stored::Uncalculated(_)) if cell.formula.is_some() => {
                self.findings.has_formula_without_result = true;
                return Ok(());
            }
            (_, Stored::Uncalculated(_)) => (Some("e"), "#N/A".to_owned()),
            _ if cell.text.encode_utf16().count() > LONGEST_TEXT => return Err(XlsxError::MaxStringLengthExceeded),
            _ if cell.formula.is_some() => (Some("str"), xml::encoded(&cell.text)),
            _ if cell.text.is_empty() => return Ok(()),
            _ => {
                let text = element.kin("t").with("xml:space", "preserve").with_text(&xml::encoded(&cell.text));
                element.set("t", "inlineStr");
                element.child_or_new("is", &[]).push(text);
                return Ok(());
            }
        };
        kind.into_iter().for_each(|kind| element.set("t", kind));
        element.child_or_new("v", &["f"]).set_text(&value);
        Ok(())
    }
}

fn number_text(number: f64) -> String {
    if number == 0.0 || (1e-9..1e20).contains(&number.abs()) { number.to_string() } else { format!("{number:E}") }
}

fn group_of(cell: WrittenCell) -> Option<u32> {
    cell.has_formula.then(|| cell.element()?.child("f")?.value("si"))?
}
