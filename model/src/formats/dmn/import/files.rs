//! A DMN file, and those that it imports. Only files in its own folder, or below that, are ever read.

use std::path::{Path, PathBuf};

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Outcome;
use super::xml::{self, Element};
use crate::document::Diagnostic;
use crate::values::text;

const MOST_FILES: usize = 100;
const ELEMENTS: [&str; 4] = ["inputData", "decision", "businessKnowledgeModel", "decisionService"];
/// The engines that give a value whatever type was declared for it, by a word in their namespaces.
const LENIENT: [&str; 6] = ["camunda", "kiegroup", "kie.", "drools", "flowable", "activiti"];

pub(super) struct Source {
    pub text: String,
    path: Option<PathBuf>,
    imports: Vec<Import>,
}

pub(super) struct Import {
    pub name: String,
    pub namespace: String,
    /// Which file it is, or why it is not read.
    pub file: Outcome<usize>,
}

pub(super) struct File<'a> {
    pub root: Node<'a, 'a>,
    pub imports: &'a [Import],
    pub by_name: FxHashMap<String, Node<'a, 'a>>,
    pub by_id: FxHashMap<&'a str, Node<'a, 'a>>,
    pub types: FxHashMap<&'a str, Node<'a, 'a>>,
    pub is_camunda: bool,
    pub is_lenient: bool,
}

pub(super) struct Files<'a> {
    files: Vec<File<'a>>,
    /// Every name that may follow a dot.
    pub keys: FxHashSet<String>,
}

pub(super) fn gather(bytes: &[u8], path: Option<&Path>) -> Result<Vec<Source>, Diagnostic> {
    let path = path.and_then(|it| it.canonicalize().ok());
    let home = path.as_deref().and_then(Path::parent).map(Path::to_owned);
    let mut sources = vec![Source { text: xml::decode(bytes)?.into_owned(), path, imports: Vec::new() }];
    let mut next = 0;
    while let Some(source) = sources.get(next) {
        let (text, folder) = (source.text.clone(), source.path.as_deref().and_then(Path::parent).map(Path::to_owned));
        let tree = text.contains("import").then(|| xml::parse(&text)).transpose()?;
        for import in tree.iter().flat_map(|it| it.root_element().all("import")) {
            let [name, namespace] = ["name", "namespace"].map(|it| import.stated(it).unwrap_or_default().to_owned());
            let found = home.as_deref().zip(folder.as_deref()).and_then(|(home, folder)| locate(import, folder, home));
            let file = found.and_then(|path| include(path, &mut sources));
            let place = import.stated("locationURI").unwrap_or(&name);
            let file =
                file.ok_or_else(|| format!("import of {place}, which is no DMN file in or below this one's folder"));
            sources[next].imports.push(Import { name: text::plain(&name).into_owned(), namespace, file });
        }
        next += 1;
    }
    Ok(sources)
}

/// By its location, or else by its namespace among the files beside the one that imports it.
fn locate<'a>(import: Node<'a, 'a>, folder: &Path, home: &Path) -> Option<PathBuf> {
    let inside = |path: PathBuf| path.canonicalize().ok().filter(|it| it.starts_with(home) && it.is_file());
    // Even looking a network path up would reach out to it.
    let is_relative = |it: &&str| !it.contains(':') && !it.starts_with(['/', '\\']);
    let stated = import
        .stated("locationURI")
        .filter(is_relative)
        .map(|it| folder.join(it.replace("%20", " ").replace('\\', "/")));
    stated.and_then(inside).or_else(|| {
        let has_namespace = |path: &PathBuf| {
            let is_meant = |text: String| {
                Some(xml::parse(&text).ok()?.root_element().stated("namespace")? == import.stated("namespace")?)
            };
            read(path).and_then(is_meant) == Some(true)
        };
        let beside = folder.read_dir().ok()?.filter_map(|entry| Some(entry.ok()?.path()));
        let mut candidates: Vec<PathBuf> = beside.filter(|it| it.extension().is_some_and(|it| it == "dmn")).collect();
        candidates.sort();
        candidates.into_iter().take(MOST_FILES).filter_map(inside).find(has_namespace)
    })
}

fn read(path: &Path) -> Option<String> {
    Some(xml::decode(&crate::formats::files::read(path).ok()?).ok()?.into_owned())
}

fn include(path: PathBuf, sources: &mut Vec<Source>) -> Option<usize> {
    sources.iter().position(|it| it.path.as_ref() == Some(&path)).or_else(|| {
        let is_dmn =
            |text: &String| xml::parse(text).is_ok_and(|it| it.root_element().tag_name().name() == "definitions");
        let text = read(&path).filter(is_dmn).filter(|_| sources.len() < MOST_FILES)?;
        sources.push(Source { text, path: Some(path), imports: Vec::new() });
        Some(sources.len() - 1)
    })
}

pub(super) fn name_of<'a>(node: Node<'a, 'a>) -> String {
    let name = node.one("variable").and_then(|it| it.stated("name")).or(node.stated("name")).or(node.stated("id"));
    match text::plain(name.unwrap_or_default()) {
        name if name.contains(char::is_alphabetic) => name.into_owned(),
        name => format!("Decision {name}").trim_end().to_owned(),
    }
}

impl<'a> Files<'a> {
    pub fn new(sources: &'a [Source], trees: &'a [roxmltree::Document<'a>]) -> Self {
        let files: Vec<File> =
            sources.iter().zip(trees).map(|(source, tree)| File::new(tree.root_element(), source)).collect();
        let has_key = |it: &Node| matches!(it.tag_name().name(), "itemComponent" | "variable" | "output" | "column");
        let keys =
            files.iter().flat_map(|file| file.root.descendants()).filter(has_key).filter_map(|it| it.stated("name"));
        let elements = files.iter().flat_map(|file| file.by_name.keys().cloned());
        let keys = keys.map(|it| text::plain(it).into_owned()).chain(elements).collect();
        Self { files, keys }
    }

    /// The file and the element that an `href` points at.
    pub fn linked(&self, file: usize, link: Node<'a, 'a>) -> Option<(usize, Node<'a, 'a>)> {
        let href = link.stated("href")?;
        let (namespace, id) = href.rsplit_once('#').unwrap_or(("", href));
        let import = self[file].imports.iter().find(|it| it.namespace == namespace && !namespace.is_empty());
        let file = import.map_or(Some(file), |it| it.file.clone().ok())?;
        Some((file, *self[file].by_id.get(id)?))
    }
}

impl<'a> std::ops::Index<usize> for Files<'a> {
    type Output = File<'a>;
    fn index(&self, file: usize) -> &File<'a> {
        &self.files[file]
    }
}

impl<'a> File<'a> {
    fn new(root: Node<'a, 'a>, source: &'a Source) -> Self {
        let (mut by_name, mut by_id) = (FxHashMap::default(), FxHashMap::default());
        for element in ELEMENTS.into_iter().flat_map(|tag| root.all(tag)) {
            by_name.entry(name_of(element)).or_insert(element);
            by_id.extend(element.stated("id").map(|id| (id, element)));
        }
        let namespaces = || root.namespaces().map(|it| it.uri()).chain(root.attribute("namespace"));
        Self {
            root,
            imports: &source.imports,
            by_name,
            by_id,
            types: root.all("itemDefinition").filter_map(|it| Some((it.stated("name")?, it))).collect(),
            is_camunda: namespaces().any(|it| it.contains("camunda")),
            is_lenient: namespaces().any(|it| LENIENT.iter().any(|maker| it.contains(maker))),
        }
    }
}
