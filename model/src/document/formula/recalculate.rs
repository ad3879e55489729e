//! Works out the formulas whose inputs have changed. All others keep the result that the file holds.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::engine::{self, Outcome, Task};
use super::resolve::Resolved;
use super::{Formula, FormulaKind, Obstacle};
use crate::document::{Area, Axis, Cell, Document, Layout, Shown, Stored};

/// A formula in its place.
struct Site {
    sheet: usize,
    extent: Area,
    formula: Arc<Formula>,
    resolved: Resolved,
    is_due: bool,
    obstacle: Option<Obstacle>,
}

/// Cells, kept so that a range can be asked quickly whether it holds any.
#[derive(Default)]
struct Marks(BTreeMap<(usize, u32), BTreeSet<u32>>);

impl Marks {
    fn add(&mut self, sheet: usize, area: Area) {
        for column in area.lines(Axis::Columns) {
            self.0.entry((sheet, column)).or_default().extend(area.lines(Axis::Rows));
        }
    }

    fn are_read_by(&self, formula: &Resolved) -> bool {
        formula.reads.iter().any(|&(sheet, area)| {
            let mut columns = self.0.range((sheet, area.first.column)..=(sheet, area.last.column));
            columns.any(|(_, rows)| rows.range(area.lines(Axis::Rows)).next().is_some())
        })
    }
}

impl Document {
    /// Works out the formulas that are due or that read the changed cells, and those that read them.
    pub(crate) fn recalculate(&mut self, changed: &[(usize, Area)]) {
        if !self.has_formulas {
            return;
        }
        let mut sites = self.sites();
        let mut dirty = Marks::default();
        changed.iter().for_each(|&(sheet, area)| dirty.add(sheet, area));
        let is_foreign = |site: &Site| site.formula.kind == FormulaKind::Foreign;
        let is_unclear =
            |site: &Site| site.resolved.wanders || is_foreign(site) && !site.resolved.unknown_names.is_empty();
        let has_news = !changed.is_empty() || sites.iter().any(|site| site.is_due);
        let due = readers(&sites, dirty, |site| site.is_due || is_unclear(site) && has_news);
        if !due.contains(&true) {
            return;
        }
        let has_subtotal = sites.iter().zip(&due).any(|(site, &is_due)| is_due && site.resolved.is_subtotal);
        for (site, is_due) in sites.iter_mut().zip(due) {
            site.is_due = is_due;
            if is_due {
                site.obstacle = self.obstacle(site);
            }
        }
        self.enter_values_read_by(&sites);
        // One subtotal knows another only by its formula.
        let is_task =
            |site: &Site| site.obstacle.is_none() && (site.is_due || has_subtotal && site.resolved.is_subtotal);
        let tasks: Vec<usize> = (0..sites.len()).filter(|&index| is_task(&sites[index])).collect();
        let mut results = BTreeMap::new();
        for (&index, outcome) in tasks.iter().zip(self.calculate(tasks.iter().map(|&index| &sites[index]))) {
            match outcome {
                _ if !sites[index].is_due => {}
                Ok(cells) => drop(results.insert(index, cells)),
                Err(obstacle) => sites[index].obstacle = Some(obstacle),
            }
        }
        // Which cells a wandering formula read is not known, so a failure anywhere may have reached it.
        let has_obstacles = sites.iter().any(|site| site.obstacle.is_some());
        let is_doubtful =
            |site: &Site| site.obstacle.is_some() || site.is_due && site.resolved.wanders && has_obstacles;
        let failed = readers(&sites, Marks::default(), is_doubtful);
        for (index, site) in sites.iter().enumerate().filter(|(_, site)| site.is_due) {
            let cells = results.remove(&index).filter(|_| !failed[index]);
            self.store(site, cells.ok_or(site.obstacle.unwrap_or(Obstacle::Inherited)));
        }
    }

    fn sites(&self) -> Vec<Site> {
        let mut sites = Vec::new();
        for sheet in (0..self.sheets.len()).filter(|&sheet| self.cells_of(sheet).any(|(_, it)| it.formula.is_some())) {
            for placed in self.layout(sheet).cells {
                let Some(formula) = placed.cell.formula.clone().filter(|it| it.kind != FormulaKind::Filled) else {
                    continue;
                };
                sites.push(Site {
                    sheet,
                    extent: formula.extent(placed.address),
                    resolved: self.resolve(&formula.text, sheet, placed.address),
                    formula,
                    is_due: placed.cell.is_due,
                    obstacle: if let Stored::Uncalculated(it) = placed.cell.stored { Some(it) } else { None },
                });
            }
        }
        sites
    }

    /// What is known to be in the way before the engine is asked.
    fn obstacle(&self, site: &Site) -> Option<Obstacle> {
        let has_hidden_rows = |&(sheet, area): &(usize, Area)| {
            self.sheets[sheet].hidden_rows.range(area.lines(Axis::Rows)).next().is_some()
        };
        if site.formula.kind == FormulaKind::Foreign {
            Some(Obstacle::Foreign)
        } else if engine::unknown_function(&site.resolved.text).is_some() {
            Some(Obstacle::UnknownFunction)
        } else if site.resolved.is_subtotal && site.resolved.reads.iter().any(has_hidden_rows) {
            Some(Obstacle::HiddenRows)
        } else if engine::uses_index_as_place(&site.resolved.text) {
            Some(Obstacle::IndexAsPlace)
        } else {
            site.resolved.obstacle
        }
    }

    /// A formula would take `1.50`, `20%` or a date for text unless the cell held it as a number, as it would in Excel.
    fn enter_values_read_by(&mut self, sites: &[Site]) {
        let reads: BTreeSet<_> = sites.iter().filter(|it| it.is_due).flat_map(|it| &it.resolved.reads).collect();
        for (sheet, address, value) in self.values_typed_as_text() {
            if reads.iter().any(|(it, area)| *it == sheet && area.contains(address)) {
                self.update_cell(sheet, address, |cell| cell.set_value(&value));
            }
        }
    }

    fn calculate<'a>(&self, sites: impl Iterator<Item = &'a Site>) -> Vec<Outcome> {
        let (mut tasks, mut own) = (Vec::new(), BTreeSet::new());
        let mut reach: Vec<Option<Area>> = vec![None; self.sheets.len()];
        for site in sites {
            tasks.push(Task {
                sheet: site.sheet,
                extent: site.extent,
                kind: site.formula.kind,
                text: &site.resolved.text,
            });
            own.extend(site.extent.addresses().map(|address| (site.sheet, address)));
            for &(sheet, area) in &site.resolved.reads {
                reach[sheet] = Some(reach[sheet].map_or(area, |it| it.union(area)));
            }
            if site.resolved.wanders {
                reach.fill(Some(Area::SHEET));
            }
        }
        if tasks.is_empty() {
            return Vec::new();
        }
        let layouts: Vec<(usize, Area, Layout)> =
            reach.iter().enumerate().filter_map(|(sheet, area)| Some((sheet, (*area)?, self.layout(sheet)))).collect();
        let mut values = Vec::new();
        for (sheet, area, layout) in &layouts {
            let read =
                layout.cells.iter().filter(|it| area.contains(it.address) && !own.contains(&(*sheet, it.address)));
            values.extend(read.map(|it| (*sheet, it.address, &*it.cell)));
        }
        engine::calculate(&self.sheet_names(), &values, &tasks)
    }

    pub(super) fn sheet_names(&self) -> Vec<&str> {
        self.sheets.iter().map(|sheet| sheet.name.as_str()).collect()
    }

    fn store(&mut self, site: &Site, outcome: Outcome) {
        let failed =
            |obstacle| Cell::holding(Stored::Uncalculated(obstacle), &site.formula.entry().unwrap_or_default());
        let results = outcome.unwrap_or_else(|obstacle| vec![failed(obstacle); site.extent.addresses().count()]);
        let looks = self.looks.clone();
        for (address, result) in site.extent.addresses().zip(results) {
            self.update_cell(site.sheet, address, |cell| {
                let styled = cell.style.and_then(|style| looks.get(usize::from(style))).map(|look| look.shown);
                let shown = styled.filter(|&it| it != Shown::Number).unwrap_or(cell.shown());
                match result.stored {
                    Stored::Number(number) => cell.set_value(&Cell::shown_as(shown, number)),
                    _ => cell.set_value(&result),
                }
            });
        }
    }

    /// Keeps those formulas of another kind of file that give the results which it holds. The rest are marked foreign.
    pub(crate) fn vet_formulas(&mut self) {
        let mut trial = self.clone();
        let sites = self.sites();
        sites.iter().for_each(|site| trial.update_cell(site.sheet, site.extent.first, |cell| cell.is_due = true));
        trial.recalculate(&[]);
        for Site { sheet, extent, resolved, .. } in sites {
            let cells = self.cell_at(sheet, extent.first).zip(trial.cell_at(sheet, extent.first));
            let found = cells.filter(|(stored, found)| is_stored_as(found, stored)).map(|(_, found)| found.clone());
            // The names are not saved, so the formula has them spelled out.
            let kind = if found.is_some() { FormulaKind::Plain } else { FormulaKind::Foreign };
            let formula = Arc::new(Formula { text: resolved.text, kind });
            self.update_cell(sheet, extent.first, |cell| {
                if let Some(found) = found.as_ref().filter(|it| it.held_number().is_none()) {
                    cell.set_value(found);
                }
                cell.formula = Some(formula.clone());
            });
        }
        self.names = Arc::default();
    }
}

/// Some programs store a truth as 1 or 0, and in an .xls file any text that a formula gives as 0.
fn is_stored_as(found: &Cell, stored: &Cell) -> bool {
    match (stored.held_number(), found.held_number(), found.stored) {
        (Some(one), Some(other), _) => (one - other).abs() <= 1e-12 * one.abs(),
        (Some(number), _, Stored::Boolean) => number == f64::from(&*found.text == "TRUE"),
        (Some(number), _, Stored::Text) => number == 0.0,
        _ => stored.text == found.text,
    }
}

/// For each site, whether it is a seed, or reads the marks or a seed, directly or through other sites.
fn readers(sites: &[Site], mut marks: Marks, is_seed: impl Fn(&Site) -> bool) -> Vec<bool> {
    let (mut reached, mut waiting): (_, Vec<usize>) = (vec![false; sites.len()], (0..sites.len()).collect());
    loop {
        let count = waiting.len();
        waiting.retain(|&index| {
            let site = &sites[index];
            reached[index] = is_seed(site) || marks.are_read_by(&site.resolved);
            if reached[index] {
                marks.add(site.sheet, site.extent);
            }
            !reached[index]
        });
        if waiting.len() == count {
            return reached;
        }
        // A chain of formulas runs down or up a sheet, and one sweep in its direction settles it.
        waiting.reverse();
    }
}
