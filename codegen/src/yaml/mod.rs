//! YAML in two steps: text to a tree that knows its positions, then the tree to the types of `schema`.
//! Only `parse` touches serde_yaml.

mod parse;
mod typed;

pub(crate) use parse::parse;
use std::ops::Range;
pub(crate) use typed::{Entries, Recover, given, read};

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub value: Value,
    /// Bytes of the file. For a list or a map, those of its key or its first entry.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Value {
    #[default]
    Null,
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(String),
    List(Vec<Node>),
    Map(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub key: String,
    pub key_span: Range<usize>,
    pub node: Node,
}

/// One step of a path into the tree.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step<'a> {
    /// To the value of a key.
    Key(&'a str),
    /// To the key itself; a path ends here.
    Name(&'a str),
    Index(usize),
}

impl Node {
    pub fn entry(&self, key: &str) -> Option<&Entry> {
        match &self.value {
            Value::Map(entries) => entries.iter().find(|entry| entry.key == key),
            _ => None,
        }
    }

    /// The span at the end of a path, or as far as the path leads.
    pub fn span_of(&self, path: &[Step]) -> Range<usize> {
        let found = path.split_first().and_then(|(step, rest)| match (step, &self.value) {
            (Step::Key(key), _) => Some(self.entry(key)?.node.span_of(rest)),
            (Step::Name(key), _) => Some(self.entry(key)?.key_span.clone()),
            (Step::Index(at), Value::List(items)) => Some(items.get(*at)?.span_of(rest)),
            (Step::Index(_), _) => None,
        });
        found.unwrap_or_else(|| self.span.clone())
    }
}
