//! An OpenAPI document and the files that it refers to. A `$ref` is followed only when what it
//! stands for is needed, so schemas may refer to themselves or to anywhere.

use std::{
    collections::{HashMap, HashSet},
    env, fs,
    path::{Component, Path, PathBuf},
    rc::Rc,
};

use anyhow::{Context, anyhow, ensure};
use keywright_rules::Value;
use percent_encoding::percent_decode_str;

use crate::{Document, Source, note::one_line, syntax};

/// For a document, and for all the files that it refers to together.
pub const MAX_DOCUMENT_BYTES: usize = 64 * 1024 * 1024;
const MAX_REFS_IN_A_ROW: usize = 32;

struct File {
    /// From the document's folder, or absolute if it lies elsewhere.
    path: PathBuf,
    value: Value,
    /// For reading it again, if a part that was skipped is needed.
    bytes: Rc<Vec<u8>>,
    /// The kinds of part that were not skipped.
    needed: Vec<&'static str>,
}

/// A place in one of the files.
#[derive(Clone)]
pub struct Node {
    file: Rc<File>,
    steps: Vec<usize>,
}

impl Node {
    fn walk<'a>(&'a self, mut visit: impl FnMut(Option<&'a str>, usize)) -> &'a Value {
        self.steps.iter().fold(&self.file.value, |value, &at| match value {
            Value::Object(entries) => {
                visit(Some(&entries[at].0), at);
                &entries[at].1
            }
            Value::List(items) => {
                visit(None, at);
                &items[at]
            }
            leaf => leaf,
        })
    }

    pub fn value(&self) -> &Value {
        self.walk(|_, _| ())
    }

    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = self.value() { Some(text) } else { None }
    }

    pub fn fault(&self, complaint: &str) -> anyhow::Error {
        let mut place = format!("{}#", self.file.path.display());
        self.walk(|key, at| {
            place.push('/');
            place.push_str(
                &key.map_or(at.to_string(), |key| key.replace('~', "~0").replace('/', "~1")),
            );
        });
        anyhow!(one_line(&format!("{place} {complaint}")))
    }

    fn child(&self, at: usize) -> Self {
        Self { file: self.file.clone(), steps: [&self.steps[..], &[at]].concat() }
    }

    fn field(&self, name: &str) -> anyhow::Result<Option<Self>> {
        let Value::Object(entries) = self.value() else { return Ok(None) };
        let mut found =
            (0..entries.len()).filter(|&at| entries[at].0 == name).map(|at| self.child(at));
        match (found.next(), found.next()) {
            (_, Some(second)) => Err(second.fault("appears twice")),
            (only, None) => Ok(only),
        }
    }
}

/// An object, then each one that its `$ref` leads to. The nearest that has a field gives it.
#[derive(Default)]
pub struct Object(Vec<Node>);

impl Object {
    pub fn get(&self, name: &str) -> anyhow::Result<Option<Node>> {
        self.0.iter().find_map(|layer| layer.field(name).transpose()).transpose()
    }

    /// Empty if it is missing or is no text.
    pub fn text(&self, name: &str) -> anyhow::Result<String> {
        Ok(self.get(name)?.as_ref().and_then(Node::text).unwrap_or_default().to_owned())
    }

    /// Every field of every layer, repeats too.
    pub fn entries(&self) -> Vec<(&str, Node)> {
        let mut all = Vec::new();
        for layer in &self.0 {
            let Value::Object(entries) = layer.value() else { continue };
            all.extend(
                entries.iter().enumerate().map(|(at, (key, _))| (key.as_str(), layer.child(at))),
            );
        }
        all.retain(|(key, _)| *key != "$ref");
        all
    }
}

pub struct Documents {
    /// `None` for a fetched document, which may refer to no file.
    folder: Option<PathBuf>,
    files: HashMap<PathBuf, Rc<File>>,
    bytes_left: usize,
}

impl Documents {
    /// Also returns the document's root node.
    pub fn new(Document { source, bytes, value }: Document) -> anyhow::Result<(Self, Node)> {
        let (folder, path) = match &source {
            Source::File(path) => (
                Some(Path::new(".").join(path.parent().unwrap_or(path)).canonicalize()?),
                path.file_name().unwrap_or_default().into(),
            ),
            Source::Url(_) => (None, PathBuf::new()),
        };
        let mut documents = Self { folder, files: HashMap::new(), bytes_left: MAX_DOCUMENT_BYTES };
        let file = documents.keep(File { path, value, bytes: bytes.into(), needed: Vec::new() });
        Ok((documents, Node { file, steps: Vec::new() }))
    }

    fn keep(&mut self, file: File) -> Rc<File> {
        let file = Rc::new(file);
        self.files.insert(file.path.clone(), file.clone());
        file
    }

    /// The same place, with its value even if that was skipped.
    fn unskipped(&mut self, node: Node) -> anyhow::Result<Node> {
        let &Value::Foreign(part) = node.value() else { return Ok(node) };
        let mut file = self.files.get(&node.file.path).unwrap_or(&node.file).clone();
        if !file.needed.contains(&part) {
            let needed = [&file.needed[..], &[part]].concat();
            let value = syntax::parse(&file.bytes, &needed)?;
            file = self.keep(File {
                path: file.path.clone(),
                value,
                bytes: file.bytes.clone(),
                needed,
            });
        }
        Ok(Node { file, steps: node.steps })
    }

    /// What is missing or null is empty.
    pub fn object(&mut self, node: Option<Node>) -> anyhow::Result<Object> {
        let Some(node) = node else { return Ok(Object::default()) };
        let (mut layers, last) = self.follow(node)?;
        if !matches!(last.value(), Value::Object(_) | Value::Null) {
            return Err(last.fault("must be an object"));
        }
        layers.push(last);
        Ok(Object(layers))
    }

    /// What is missing or null is empty.
    pub fn list(&mut self, node: Option<Node>) -> anyhow::Result<Vec<Node>> {
        let Some(node) = node else { return Ok(Vec::new()) };
        let (_, last) = self.follow(node)?;
        match last.value() {
            Value::List(items) => Ok((0..items.len()).map(|at| last.child(at)).collect()),
            Value::Null => Ok(Vec::new()),
            _ => Err(last.fault("must be a list")),
        }
    }

    /// The nodes that hold a `$ref`, and the one that they end at.
    fn follow(&mut self, node: Node) -> anyhow::Result<(Vec<Node>, Node)> {
        let mut node = self.unskipped(node)?;
        let (mut passed, mut seen) = (Vec::new(), HashSet::new());
        while let Some(reference) = node.field("$ref")? {
            if !seen.insert((node.file.path.clone(), node.steps.clone())) {
                return Err(reference.fault("leads back to itself, in a cycle"));
            }
            if passed.len() == MAX_REFS_IN_A_ROW {
                return Err(
                    reference.fault(&format!("comes after {MAX_REFS_IN_A_ROW} others in a row"))
                );
            }
            let target = self
                .target(&reference)
                .map_err(|cause| reference.fault(&format!("cannot be followed: {cause:#}")))?;
            passed.push(std::mem::replace(&mut node, target));
        }
        Ok((passed, node))
    }

    fn target(&mut self, reference: &Node) -> anyhow::Result<Node> {
        let text = reference.text().context("it is not a string")?;
        let (path, pointer) = text.split_once('#').unwrap_or((text, ""));
        ensure!(
            !path.contains(':') && !path.starts_with("//"),
            "it is a URL, which is never fetched. Save that file beside a copy of the document"
        );
        let file = match &*percent_decode_str(path).decode_utf8()? {
            "" => reference.file.clone(),
            path => self
                .open(&reference.file.path.with_file_name(path))
                .with_context(|| path.to_owned())?,
        };
        let mut node = Node { file, steps: Vec::new() };
        ensure!(pointer.is_empty() || pointer.starts_with('/'), "a slash must follow the #");
        for step in percent_decode_str(pointer).decode_utf8()?.split('/').skip(1) {
            let next = match node.value() {
                Value::List(items) => {
                    step.parse().ok().filter(|&at| at < items.len()).map(|at| node.child(at))
                }
                _ => node.field(&step.replace("~1", "/").replace("~0", "~"))?,
            };
            node = self.unskipped(next.with_context(|| format!("there is nothing at {text}"))?)?;
        }
        Ok(node)
    }

    fn open(&mut self, given: &Path) -> anyhow::Result<Rc<File>> {
        const OUTSIDE: &str = "it is outside the document's folder and the working directory";
        let folder = self.folder.as_ref().context(
            "it is at another URL, which is never fetched. Save the files, and import them from there",
        )?;
        let working = env::current_dir().ok();
        let is_inside = |path: &Path| working.iter().chain([folder]).any(|it| path.starts_with(it));
        let mut absolute = PathBuf::new();
        for component in folder.join(given).components() {
            match component {
                Component::ParentDir => _ = absolute.pop(),
                other => absolute.push(other),
            }
        }
        ensure!(is_inside(&absolute), OUTSIDE);
        let path = absolute.strip_prefix(folder).unwrap_or(&absolute).to_owned();
        if let Some(file) = self.files.get(&path) {
            return Ok(file.clone());
        }
        // A symbolic link could lead out.
        let real = absolute.canonicalize()?;
        ensure!(is_inside(&real), OUTSIDE);
        let metadata = real.metadata()?;
        ensure!(metadata.is_file(), "it is not a file");
        self.bytes_left = self
            .bytes_left
            .checked_sub(metadata.len() as usize)
            .context("the files are over 64 MiB together")?;
        let bytes = fs::read(real)?;
        let value = syntax::parse(&bytes, &[])?;
        Ok(self.keep(File { path, value, bytes: bytes.into(), needed: Vec::new() }))
    }
}
