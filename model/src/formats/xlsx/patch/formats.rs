//! Adds the cell formats that edited cells need to the workbook's own.

use rustc_hash::FxHashMap;

use crate::document::{Document, Placed};
use crate::formats::xlsx::looks_like_formula;
use crate::formats::xlsx::package::{Book, DECLARATION, Element, Package, Xml};
use crate::formats::xlsx::styles::{LINE, Role};

const CONTENT_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml";
/// In the schema's order.
const LISTS: [&str; 6] = ["numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"];
const GENERAL: &str = "General";
/// Lower numbers are built in.
const FIRST_OWN_NUMBER_FORMAT: u32 = 164;

pub(super) struct Formats<'a> {
    document: &'a Document,
    /// `None` if the workbook has no styles yet.
    path: Option<String>,
    xml: Xml,
    known: FxHashMap<Wish, usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Wish {
    base: Result<u16, Role>,
    /// Replaces a number format under which the value would be read back as another, or look different.
    number_format: Option<String>,
    is_quoted: bool,
}

impl<'a> Formats<'a> {
    pub fn new(package: &mut Package, book: &Book, document: &'a Document) -> Option<Self> {
        let path = package.related(&book.path, "styles").pop().map(|it| it.path).filter(|path| package.has(path));
        let xml = match &path {
            Some(path) => package.xml(path)?,
            None => {
                let namespace = package.xml(&book.path)?.root.namespace().unwrap_or_default().to_owned();
                Xml::parse(&format!("{DECLARATION}<styleSheet xmlns=\"{namespace}\"/>"))?
            }
        };
        Some(Self { document, path, xml, known: FxHashMap::default() })
    }

    pub fn save(self, package: &mut Package, book: &Book) -> Option<()> {
        match &self.path {
            _ if self.known.is_empty() => Some(()),
            Some(path) => package.edit(path, |root| *root = self.xml.root),
            None => {
                // Some readers look for the styles only under their usual name.
                let target = if package.has("xl/styles.xml") { "styles{}.xml" } else { "styles.xml" };
                package.add(&book.path, target, "styles", CONTENT_TYPE, self.xml.to_string()).map(drop)
            }
        }
    }

    pub fn index(&mut self, placed: &Placed) -> usize {
        let (cell, shown) = (&*placed.cell, self.document.look(&placed.cell).shown);
        let is_number = cell.held_number().is_some();
        let is_misread = is_number && shown != cell.shown();
        let wish = Wish {
            base: cell.style.ok_or(Role::of(placed)),
            number_format: (is_misread || is_number && cell.format.is_some())
                .then(|| cell.format_code().unwrap_or(GENERAL.to_owned())),
            is_quoted: !is_number && cell.formula.is_none() && looks_like_formula(&cell.text),
        };
        if let Wish { base: Ok(style), number_format: None, is_quoted: false } = wish {
            return style.into();
        }
        let index = self.known.get(&wish).copied().unwrap_or_else(|| self.add(wish.clone()));
        self.known.insert(wish, index);
        index
    }

    fn add(&mut self, wish: Wish) -> usize {
        self.add_defaults();
        let base = self.xml.root.list("cellXfs").nth(wish.base.map_or(0, usize::from)).cloned();
        let mut format = base.unwrap_or_else(|| self.xml.root.kin("xf"));
        if let Err(role) = wish.base {
            self.dress(&mut format, role);
        }
        if let Some(code) = wish.number_format {
            format = format.with("numFmtId", self.number_format(&code)).with("applyNumberFormat", 1);
        }
        self.index_in("cellXfs", if wish.is_quoted { format.with("quotePrefix", 1) } else { format })
    }

    /// Spreadsheets take the first entries of these lists for granted.
    fn add_defaults(&mut self) {
        let new = |name| self.xml.root.kin(name);
        let font = new("font").with_child(new("sz").with("val", 11)).with_child(new("name").with("val", "Calibri"));
        let fill = |pattern| new("fill").with_child(new("patternFill").with("patternType", pattern));
        let format = new("xf").with("numFmtId", 0).with("fontId", 0).with("fillId", 0).with("borderId", 0);
        let defaults = [
            ("fonts", vec![font]),
            ("fills", vec![fill("none"), fill("gray125")]),
            ("borders", vec![new("border")]),
            ("cellXfs", vec![format]),
        ];
        for (name, entries) in defaults {
            let list = self.list(name);
            entries.into_iter().skip(list.elements().count()).for_each(|entry| list.push(entry));
        }
    }

    fn dress(&mut self, format: &mut Element, role: Role) {
        let root = self.xml.root.kin("styleSheet");
        let colour = |name, rgb: u32| root.kin(name).with("rgb", format!("FF{rgb:06X}"));
        if matches!(role, Role::Title | Role::Header(_)) {
            let mut font = self.xml.root.list("fonts").next().cloned().unwrap_or_else(|| root.kin("font"));
            font.child_or_new("b", &[]).unset("val");
            *format = format.clone().with("fontId", self.index_in("fonts", font)).with("applyFont", 1);
        }
        if let Role::Header(rgb) = role {
            let pattern = root.kin("patternFill").with("patternType", "solid").with_child(colour("fgColor", rgb));
            let fill = self.index_in("fills", root.kin("fill").with_child(pattern));
            *format = format.clone().with("fillId", fill).with("applyFill", 1);
        }
        if !matches!(role, Role::Title | Role::Plain) {
            let side = |name| root.kin(name).with("style", "thin").with_child(colour("color", LINE));
            let border =
                ["left", "right", "top", "bottom"].map(side).into_iter().fold(root.kin("border"), Element::with_child);
            let border = self.index_in("borders", border);
            *format = format.clone().with("borderId", border).with("applyBorder", 1).with("applyAlignment", 1);
            *format.child_or_new("alignment", &[]) =
                root.kin("alignment").with("horizontal", "left").with("vertical", "center");
        }
    }

    fn number_format(&mut self, code: &str) -> u32 {
        if code == GENERAL {
            return 0;
        }
        let (mut highest, mut found) = (FIRST_OWN_NUMBER_FORMAT - 1, None);
        // Conditional formats take their numbers from the same series.
        self.xml.root.walk(&mut |it| highest = highest.max(it.value("numFmtId").unwrap_or(0)));
        let list = self.list("numFmts");
        for it in list.elements().filter(|it| it.get("formatCode").as_deref() == Some(code)) {
            found = it.value("numFmtId");
        }
        found.unwrap_or_else(|| {
            list.push(list.kin("numFmt").with("numFmtId", highest + 1).with("formatCode", code));
            highest + 1
        })
    }

    fn list(&mut self, name: &str) -> &mut Element {
        let before = LISTS.iter().position(|it| *it == name).unwrap_or(0);
        self.xml.root.child_or_new(name, &LISTS[..before])
    }

    /// Adds the entry unless the list has it, so that saving again and again adds nothing.
    fn index_in(&mut self, name: &str, entry: Element) -> usize {
        let list = self.list(name);
        let found = list.elements().position(|it| *it == entry);
        found.unwrap_or_else(|| {
            list.push(entry);
            list.elements().count() - 1
        })
    }
}
