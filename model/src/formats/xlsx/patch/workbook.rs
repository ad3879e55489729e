//! Changes to the workbook as a whole: its sheets, its names, and whether it may hold macros.

use super::cells::Findings;
use super::follower::Follower;
use crate::document::{Change, Document, Visibility};
use crate::formats::xlsx::Kind;
use crate::formats::xlsx::package::{Book, CONTENT_TYPES, DECLARATION, Element, Package, SheetEntry};

const PLAIN_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml";
const MACRO_TYPE: &str = "application/vnd.ms-excel.sheet.macroEnabled.main+xml";
const SHEET_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const BEFORE_CALCULATION: [&str; 4] = ["sheets", "functionGroups", "externalReferences", "definedNames"];

pub(super) fn add_sheet(package: &mut Package, book: &Book, name: &str) -> Option<SheetEntry> {
    let namespace = package.xml(&book.path)?.root.namespace().unwrap_or_default().to_owned();
    let text = format!("{DECLARATION}<worksheet xmlns=\"{namespace}\"><dimension ref=\"A1\"/><sheetData/></worksheet>");
    let part = package.add(&book.path, "worksheets/sheet{}.xml", "worksheet", SHEET_TYPE, text)?;
    package.edit(&book.path, |root| {
        let prefix = root.prefix_of("/relationships").map(String::from);
        let list = root.child_mut("sheets")?;
        let number = list.elements().filter_map(|it| it.value::<u64>("sheetId")).max().unwrap_or(0) + 1;
        let sheet = list.kin("sheet").with("name", name).with("sheetId", number);
        list.push(match prefix {
            Some(prefix) => sheet.with(&format!("{prefix}:id"), &part.id),
            None => sheet.with("xmlns:r", RELATIONSHIPS).with("r:id", &part.id),
        });
        Some(())
    })??;
    Some(SheetEntry { name: name.to_owned(), id: part.id, path: part.path, visibility: Visibility::Visible })
}

pub(super) fn update(package: &mut Package, book: &Book, document: &Document, findings: Findings) {
    let is_dropped =
        |sheet: &SheetEntry| document.changes.iter().any(|it| **it == Change::DropSheet(sheet.name.clone()));
    let dropped: Vec<usize> = (0..book.sheets.len()).filter(|&index| is_dropped(&book.sheets[index])).collect();
    package.edit(&book.path, |root| {
        for name in root.child_mut("definedNames").into_iter().flat_map(Element::elements_mut) {
            let home = name.value::<usize>("localSheetId").and_then(|index| book.sheets.get(index));
            let follower = Follower::new(&document.changes, home.map(|sheet| sheet.name.as_str()));
            name.set_text(&follower.formula(&name.text()));
        }
        dropped.iter().rev().for_each(|&index| drop_sheet(root, index));
        if findings.has_formula_without_result {
            root.child_or_new("calcPr", &BEFORE_CALCULATION).set("fullCalcOnLoad", 1);
        }
    });
    dropped.iter().for_each(|&index| package.remove(&book.path, &book.sheets[index].id));
    if findings.has_moved_formula || !dropped.is_empty() {
        // Excel makes it again.
        package.related(&book.path, "calcChain").iter().for_each(|chain| package.remove(&book.path, &chain.id));
    }
}

/// Names and views know a sheet by its position.
fn drop_sheet(root: &mut Element, index: usize) {
    let mut positions = 0..;
    root.child_mut("sheets").map(|list| list.retain(|_| positions.next() != Some(index)));
    let is_local = |name: &mut Element| name.value("localSheetId") == Some(index);
    if root.child_mut("definedNames").is_some_and(|list| list.retain(|name| !is_local(name))) {
        root.remove("definedNames");
    }
    let visible =
        root.list("sheets").position(|it| it.get("state").is_none_or(|state| state == "visible")).unwrap_or(0);
    root.walk_mut(&mut |element| {
        for name in ["localSheetId", "activeTab", "firstSheet"] {
            match element.value::<usize>(name) {
                Some(position) if position > index => element.set(name, position - 1),
                Some(position) if position == index => element.set(name, visible),
                _ => {}
            }
        }
    });
}

pub(in crate::formats::xlsx) fn is_macro_enabled(package: &mut Package) -> bool {
    let stated = Book::read(package).and_then(|book| package.content_type(&book.path));
    stated.is_some_and(|it| it.contains("macroEnabled"))
}

/// Excel refuses a file whose content doesn't go with its ending.
pub(super) fn set_kind(package: &mut Package, book: &Book, kind: Kind) {
    let wanted = if kind == Kind::Plain { PLAIN_TYPE } else { MACRO_TYPE };
    if package.content_type(&book.path).as_deref().unwrap_or(PLAIN_TYPE) == wanted {
        return;
    }
    package.set_content_type(&book.path, wanted);
    if kind == Kind::Plain {
        package.related(&book.path, "vbaProject").iter().for_each(|macros| package.remove(&book.path, &macros.id));
        let is_for_macros = |it: &Element| it.get("ContentType").is_some_and(|it| it.ends_with("vbaProject"));
        package.edit(CONTENT_TYPES, |types| types.retain(|it| !is_for_macros(it)));
    }
}
