//! The zip package of a workbook: its parts, and how they are related. What is not changed is copied as it is.

mod book;
mod sheet_xml;
pub(super) mod xml;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

pub(super) use book::{Book, SheetEntry};
pub(super) use sheet_xml::{SheetXml, WrittenCell};
pub(super) use xml::{Element, Xml};

pub(super) const CONTENT_TYPES: &str = "[Content_Types].xml";
pub(super) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// By key.
    indexes: BTreeMap<String, usize>,
    /// By key: the path and the new text, or nothing for a part that goes.
    edits: BTreeMap<String, Option<(String, String)>>,
}

#[derive(Clone, Debug)]
pub(super) struct Relationship {
    pub id: String,
    /// The last word of its type, such as `drawing`.
    pub kind: String,
    pub path: String,
}

/// Writers disagree on letter case and slashes.
fn key(path: &str) -> String {
    path.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

fn folder_and_name(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}

fn relationships_path(part: &str) -> String {
    let (folder, name) = folder_and_name(part);
    format!("{folder}_rels/{name}.rels")
}

fn target_path(part: &str, target: &str) -> String {
    let target = target.replace('\\', "/");
    let folder = if target.starts_with('/') { "" } else { folder_and_name(part).0 };
    let mut steps = Vec::new();
    for step in folder.split('/').chain(target.split('/')) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
        let mut path = |index| Some(key(&String::from_utf8_lossy(archive.by_index_raw(index).ok()?.name_raw())));
        let indexes = (0..).map_while(|index| Some((path(index)?, index))).collect();
        Some(Self { archive, indexes, edits: BTreeMap::new() })
    }

    pub fn has(&self, path: &str) -> bool {
        self.edits.get(&key(path)).map_or(self.indexes.contains_key(&key(path)), Option::is_some)
    }

    /// In lower case.
    pub fn paths(&self) -> Vec<String> {
        self.indexes.keys().filter(|path| self.has(path)).cloned().collect()
    }

    pub fn text(&mut self, path: &str) -> Option<String> {
        if let Some(edit) = self.edits.get(&key(path)) {
            return edit.as_ref().map(|(_, text)| text.clone());
        }
        let mut bytes = Vec::new();
        self.archive.by_index(*self.indexes.get(&key(path))?).ok()?.read_to_end(&mut bytes).ok()?;
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
        let label =
            head.split("?>").next()?.split_once("encoding=").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        let declared = label.and_then(|it| encoding_rs::Encoding::for_label(it.as_bytes()));
        let (text, encoding, _) = declared.map_or(encoding_rs::UTF_8, |it| it.output_encoding()).decode(&bytes);
        // Whatever it was in, it is written as UTF-8.
        let body = text.split_once("?>").filter(|_| encoding != encoding_rs::UTF_8 && text.starts_with("<?xml"));
        Some(body.map_or_else(|| text.to_string(), |(_, body)| format!("{DECLARATION}{body}")))
    }

    pub fn xml(&mut self, path: &str) -> Option<Xml> {
        Xml::parse(&self.text(path)?)
    }

    pub fn put(&mut self, path: &str, text: String) {
        self.edits.insert(key(path), Some((path.to_owned(), text)));
    }

    /// The part is only written again if `change` does change it.
    pub fn edit<T>(&mut self, path: &str, change: impl FnOnce(&mut Element) -> T) -> Option<T> {
        let mut xml = self.xml(path)?;
        let before = xml.root.clone();
        let result = change(&mut xml.root);
        if xml.root != before {
            self.put(path, xml.to_string());
        }
        Some(result)
    }

    /// Those to other parts of the package. The package's own are those of the part "".
    pub fn relationships(&mut self, part: &str) -> Vec<Relationship> {
        let Some(xml) = self.xml(&relationships_path(part)) else { return Vec::new() };
        let read = |it: &Element| {
            let kind = it.get("Type")?.rsplit('/').next()?.to_owned();
            Some(Relationship { id: it.get("Id")?.into_owned(), kind, path: target_path(part, &it.get("Target")?) })
        };
        xml.root.elements().filter(|it| it.get("TargetMode").as_deref() != Some("External")).filter_map(read).collect()
    }

    pub fn related(&mut self, part: &str, kind: &str) -> Vec<Relationship> {
        self.relationships(part).into_iter().filter(|it| it.kind == kind).collect()
    }

    /// Adds a part under `parent`, and gives its path and its relationship's id. `{}` in `target` stands for a number.
    pub fn add(
        &mut self,
        parent: &str,
        target: &str,
        kind: &str,
        content_type: &str,
        text: String,
    ) -> Option<Relationship> {
        let numbers = (1..=u16::MAX.into()).map(|number: u32| number.to_string());
        let mut targets = numbers.clone().map(|number| target.replace("{}", &number));
        let is_unused = |key: String| !self.indexes.contains_key(&key) && !self.edits.contains_key(&key);
        let target = targets.find(|target| is_unused(key(&target_path(parent, target))))?;
        let path = target_path(parent, &target);
        let id = self.edit(&relationships_path(parent), |list| {
            let mut ids = numbers.map(|number| format!("rId{number}"));
            let id = ids.find(|id| list.elements().all(|it| it.get("Id").as_deref() != Some(id)))?;
            // Strict and ordinary workbooks name their types differently.
            let model = list.elements().filter_map(|it| it.get("Type")).find(|it| it.ends_with("sheet"))?;
            let type_name = format!("{}{kind}", folder_and_name(&model).0);
            list.push(list.kin("Relationship").with("Id", &id).with("Type", type_name).with("Target", &target));
            Some(id)
        })??;
        self.set_content_type(&path, content_type);
        self.put(&path, text);
        Some(Relationship { id, kind: kind.to_owned(), path })
    }

    pub fn content_type(&mut self, path: &str) -> Option<String> {
        let types = self.xml(CONTENT_TYPES)?;
        let entry = types.root.elements().find(|it| it.get("PartName").is_some_and(|name| key(&name) == key(path)))?;
        Some(entry.get("ContentType")?.into_owned())
    }

    pub fn set_content_type(&mut self, path: &str, content_type: &str) {
        self.edit(CONTENT_TYPES, |types| {
            let entry = types.kin("Override").with("PartName", format!("/{path}")).with("ContentType", content_type);
            let old = types.elements_mut().find(|it| it.get("PartName").is_some_and(|name| key(&name) == key(path)));
            match old {
                Some(old) => old.set("ContentType", content_type),
                None => types.push(entry),
            }
        });
    }

    /// Removes a relationship. Its part goes too if nothing else leads there, and so on from that part.
    pub fn remove(&mut self, parent: &str, id: &str) {
        let before = self.reachable();
        self.edit(&relationships_path(parent), |list| list.retain(|it| it.get("Id").as_deref() != Some(id)));
        let after = self.reachable();
        for path in before.iter().map(|it| key(&it.path)).filter(|path| after.iter().all(|it| key(&it.path) != *path)) {
            self.edit(CONTENT_TYPES, |it| it.retain(|it| it.get("PartName").is_none_or(|name| key(&name) != path)));
            self.edits.extend([(relationships_path(&path), None), (path, None)]);
        }
    }

    /// A relationship to each part that one leads to.
    pub fn reachable(&mut self) -> Vec<Relationship> {
        let (mut found, mut next) = (self.relationships(""), 0);
        let mut seen: BTreeSet<String> = found.iter().map(|it| key(&it.path)).collect();
        while let Some(part) = found.get(next).map(|it| it.path.clone()) {
            found.extend(self.relationships(&part).into_iter().filter(|it| seen.insert(key(&it.path))));
            next += 1;
        }
        found
    }

    pub fn is_changed(&self) -> bool {
        !self.edits.is_empty()
    }

    pub fn into_bytes(mut self) -> zip::result::ZipResult<Vec<u8>> {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        let write = |writer: &mut ZipWriter<_>, path: &str, text: &str| -> zip::result::ZipResult<()> {
            writer.start_file(path, SimpleFileOptions::default())?;
            Ok(writer.write_all(text.as_bytes())?)
        };
        for index in 0..self.archive.len() {
            let part = self.archive.by_index_raw(index)?;
            let path = String::from_utf8_lossy(part.name_raw()).into_owned();
            match self.edits.remove(&key(&path)) {
                None => writer.raw_copy_file(part)?,
                Some(Some((_, text))) => write(&mut writer, &path, &text)?,
                Some(None) => {}
            }
        }
        self.edits.values().flatten().try_for_each(|(path, text)| write(&mut writer, path, text))?;
        Ok(writer.finish()?.into_inner())
    }
}
