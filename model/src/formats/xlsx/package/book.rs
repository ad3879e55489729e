//! The workbook's own part: its sheets, names and settings.

use super::{Element, Package, xml};
use crate::document::{DefinedName, Visibility};

/// How many days later the dates of a 1904 workbook start.
const DAYS_TO_1904: f64 = 1462.0;

pub struct Book {
    pub path: String,
    /// In order, with those that hold only a chart.
    pub sheets: Vec<SheetEntry>,
    pub names: Vec<DefinedName>,
    pub is_1904: bool,
    /// Its writer says that the stored results are not to be relied on.
    pub wants_calculating: bool,
}

#[derive(Clone)]
pub struct SheetEntry {
    pub name: String,
    pub id: String,
    /// Empty for a sheet that has no part.
    pub path: String,
    pub visibility: Visibility,
}

impl Book {
    pub fn read(package: &mut Package) -> Option<Self> {
        let stated = package.related("", "officeDocument").pop().map(|it| it.path);
        let path = stated.filter(|path| package.has(path)).unwrap_or("xl/workbook.xml".to_owned());
        let (root, parts) = (package.xml(&path)?.root, package.relationships(&path));
        let entry = |sheet: &Element| {
            let id = sheet.get("id").unwrap_or_default().into_owned();
            let stated = parts.iter().find(|part| part.id == id).map(|part| part.path.clone()).unwrap_or_default();
            // Some writers give the path from the root, without the slash that says so.
            let from_root = stated.split_once('/').map(|(_, rest)| rest).filter(|_| !package.has(&stated));
            let visibility = match sheet.get("state").as_deref() {
                Some("hidden") => Visibility::Hidden,
                Some("veryHidden") => Visibility::VeryHidden,
                _ => Visibility::Visible,
            };
            let path = from_root.unwrap_or(&stated).to_owned();
            SheetEntry { name: sheet.get("name").unwrap_or_default().into_owned(), id, path, visibility }
        };
        let sheets: Vec<SheetEntry> = root.list("sheets").map(entry).collect();
        let name = |it: &Element| {
            let sheet = it.value::<usize>("localSheetId").and_then(|index| Some(sheets.get(index)?.name.clone()));
            Some(DefinedName { name: xml::decoded(&it.get("name")?), sheet, formula: it.text() })
        };
        Some(Self {
            names: root.list("definedNames").filter_map(name).collect(),
            is_1904: root.child("workbookPr").is_some_and(|it| it.flag("date1904")),
            wants_calculating: root.child("calcPr").is_some_and(|it| it.flag("fullCalcOnLoad")),
            path,
            sheets,
        })
    }

    /// What to add to a date of a workbook to count it from 1900. A time of day is the same in both systems.
    pub fn days_before(is_1904: bool, serial: f64) -> f64 {
        if is_1904 && serial >= 1.0 { DAYS_TO_1904 } else { 0.0 }
    }
}
