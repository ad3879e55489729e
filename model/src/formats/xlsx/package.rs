//! What calamine doesn't tell of a workbook: sizes, panes, names, and the things that we can't keep.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::document::{Address, Area, Line, Sheet, Visibility};

const MOST_COLUMNS: u32 = 16_384;

/// Parts of the package, by how their paths start.
const LOST_PARTS: [(&str, &str); 11] = [
    ("xl/charts/", "charts"),
    ("xl/chartsheets/", "charts"),
    ("xl/media/", "images"),
    ("xl/comments", "comments"),
    ("xl/threadedcomments/", "comments"),
    ("xl/vbaproject", "macros"),
    ("xl/pivottables/", "pivot tables"),
    ("xl/tables/", "Excel table styling"),
    ("xl/externallinks/", "links to other workbooks"),
    ("xl/embeddings/", "embedded objects"),
    ("xl/connections", "data connections"),
];

const LOST_ELEMENTS: [(&str, &str); 14] = [
    ("conditionalFormatting", "conditional formatting"),
    ("dataValidation", "drop-down lists and validation"),
    ("hyperlink", "hyperlinks"),
    ("autoFilter", "filters"),
    ("sparkline", "sparklines"),
    ("control", "form controls"),
    ("oddHeader", "page headers and footers"),
    ("oddFooter", "page headers and footers"),
    ("brk", "page breaks"),
    ("rPr", "mixed formatting within a cell"),
    ("sp", "shapes and text boxes"),
    ("cxnSp", "shapes and text boxes"),
    ("scenario", "what-if scenarios"),
    ("customSheetView", "custom views"),
];

#[derive(Default)]
pub(super) struct Package {
    pub sheets: BTreeMap<String, SheetPart>,
    pub names: Vec<(String, String)>,
    pub left_behind: BTreeSet<&'static str>,
}

#[derive(Default)]
pub(super) struct SheetPart {
    /// All but its name and cells.
    pub sheet: Sheet,
    pub has_formulas: bool,
}

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

impl Package {
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let mut archive = Archive::new(Cursor::new(bytes)).ok()?;
        let paths: Vec<String> = (0..archive.len())
            .filter_map(|index| {
                Some(archive.by_index_raw(index).ok()?.enclosed_name()?.to_string_lossy().replace('\\', "/"))
            })
            .collect();
        let mut package = Self::default();
        let index_of =
            |ending: &str| paths.iter().position(|path| path.to_lowercase().ends_with(&ending.to_lowercase()));
        for (index, path) in paths.iter().map(|path| path.to_lowercase()).enumerate() {
            package.left_behind.extend(
                LOST_PARTS
                    .iter()
                    .filter(|(start, _)| path.starts_with(start) && !path.ends_with('/'))
                    .map(|(_, what)| what),
            );
            if path.ends_with("sharedstrings.xml") || path.starts_with("xl/drawings/drawing") {
                elements(&mut archive, index, |element| package.note_loss(element))?;
            }
        }
        let mut targets = BTreeMap::new();
        elements(&mut archive, index_of("workbook.xml.rels")?, |element| {
            targets.extend(attribute(element, "Id").zip(attribute(element, "Target")))
        })?;
        for (name, id, visibility) in package.read_workbook(&mut archive, index_of("workbook.xml")?)? {
            let Some(index) = targets.get(&id).and_then(|target| index_of(target.trim_start_matches(['/', '.'])))
            else {
                continue;
            };
            let (mut part, mut row) = (SheetPart::default(), 0);
            part.sheet.visibility = visibility;
            elements(&mut archive, index, |element| package.read_sheet_element(element, &mut part, &mut row))?;
            package.sheets.insert(name, part);
        }
        Some(package)
    }

    /// Keeps the named ranges, and gives each sheet's name, relationship and visibility.
    fn read_workbook(&mut self, archive: &mut Archive, index: usize) -> Option<Vec<(String, String, Visibility)>> {
        let text = std::io::read_to_string(archive.by_index(index).ok()?).ok()?;
        let (mut reader, mut sheets) = (quick_xml::Reader::from_str(&text), Vec::<(String, String, Visibility)>::new());
        loop {
            match reader.read_event().ok()? {
                Event::Start(element) | Event::Empty(element) if element.local_name().as_ref() == "sheet" => {
                    let visibility = match attribute(&element, "state").as_deref() {
                        Some("hidden") => Visibility::Hidden,
                        Some("veryHidden") => Visibility::VeryHidden,
                        _ => Visibility::Visible,
                    };
                    sheets.push((attribute(&element, "name")?, attribute(&element, "id")?, visibility));
                }
                Event::Start(element) if element.local_name().as_ref() == "definedName" => {
                    let span = reader.read_to_end(element.name()).ok()?;
                    let formula = quick_xml::escape::unescape(
                        text.trim_start_matches('\u{feff}').get(span.start as usize..span.end as usize)?,
                    )
                    .ok()?;
                    let name = attribute(&element, "name")?;
                    let scope = number::<usize>(&element, "localSheetId").and_then(|index| sheets.get(index));
                    match scope {
                        _ if name.starts_with("_xlnm.Print") => drop(self.left_behind.insert("print areas")),
                        _ if name.starts_with("_xl") => {}
                        Some((sheet, ..)) => self.names.push((format!("'{sheet}'!{name}"), formula.into_owned())),
                        None => self.names.push((name, formula.into_owned())),
                    }
                }
                Event::Eof => return Some(sheets),
                _ => {}
            }
        }
    }

    fn note_loss(&mut self, element: &BytesStart) {
        self.left_behind.extend(
            LOST_ELEMENTS.iter().filter(|(name, _)| element.local_name().as_ref() == *name).map(|(_, what)| what),
        );
    }

    fn read_sheet_element(&mut self, element: &BytesStart, part: &mut SheetPart, row: &mut u32) {
        let sheet = &mut part.sheet;
        match element.local_name().as_ref() {
            "c" | "v" | "t" | "is" => {}
            "row" => {
                *row = number(element, "r").unwrap_or(row.saturating_add(1));
                let size = number(element, "ht").filter(|_| flag(element, "customHeight"));
                let line = self.line(element, size, number(element, "s").filter(|_| flag(element, "customFormat")));
                sheet.rows.extend(line.map(|line| (row.saturating_sub(1), line)));
            }
            "col" => {
                let line = self.line(element, number(element, "width"), number(element, "style"));
                let columns = number::<u32>(element, "min").unwrap_or(1).max(1) - 1
                    ..number(element, "max").unwrap_or(0).min(MOST_COLUMNS);
                sheet.columns.extend(columns.filter_map(|column| Some((column, line?))));
            }
            "f" => {
                part.has_formulas = true;
                if matches!(attribute(element, "t").as_deref(), Some("array" | "dataTable")) {
                    self.left_behind.insert("array formulas");
                }
            }
            "mergeCell" => sheet.merges.extend(attribute(element, "ref").and_then(|area| Area::parse(&area))),
            "pane" if attribute(element, "state").is_some_and(|state| state.starts_with("frozen")) => {
                sheet.frozen =
                    Some(Address::new(number(element, "ySplit").unwrap_or(0), number(element, "xSplit").unwrap_or(0)));
            }
            "sheetView" => {
                sheet.hides_gridlines = matches!(attribute(element, "showGridLines").as_deref(), Some("0" | "false"));
                sheet.is_right_to_left = flag(element, "rightToLeft");
            }
            "sheetFormatPr" => {
                sheet.default_sizes = (
                    number(element, "defaultColWidth"),
                    number(element, "defaultRowHeight").filter(|_| flag(element, "customHeight")),
                )
            }
            "tabColor" => {
                sheet.tab_colour = attribute(element, "rgb")
                    .and_then(|rgb| u32::from_str_radix(&rgb, 16).ok())
                    .map(|argb| argb & 0xFF_FFFF)
            }
            "pageSetup" => sheet.is_landscape = attribute(element, "orientation").as_deref() == Some("landscape"),
            "sheetProtection" if flag(element, "sheet") => drop(self.left_behind.insert("sheet protection")),
            _ => self.note_loss(element),
        }
    }

    fn line(&mut self, element: &BytesStart, size: Option<f64>, style: Option<u16>) -> Option<Line> {
        if number::<u8>(element, "outlineLevel").is_some_and(|level| level > 0) {
            self.left_behind.insert("grouped rows and columns");
        }
        Some(Line { size, is_hidden: flag(element, "hidden"), style: style.filter(|&style| style != 0) })
            .filter(|line| *line != Line::default())
    }
}

fn elements(archive: &mut Archive, index: usize, mut visit: impl FnMut(&BytesStart)) -> Option<()> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, archive.by_index(index).ok()?));
    reader.config_mut().check_end_names = false;
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(element) | Event::Empty(element) => visit(&element),
            Event::Eof => return Some(()),
            _ => {}
        }
        buffer.clear();
    }
}

pub(super) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element
        .attributes()
        .with_checks(false)
        .flatten()
        .find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
}

pub(super) fn number<T: std::str::FromStr>(element: &BytesStart, name: &str) -> Option<T> {
    attribute(element, name)?.parse().ok()
}

fn flag(element: &BytesStart, name: &str) -> bool {
    matches!(attribute(element, name).as_deref(), Some("1" | "true"))
}
