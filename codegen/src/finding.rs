//! Diagnostics: what the checks find, and where in the file.

use crate::yaml::{Node, Step};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use projector_table::text;
use projector_table::{Model, names};
use std::{collections::HashSet, ops::Range, path::Path};

/// More errors than this come from one cause, and would only cost time.
const MAX_ERRORS: usize = 300;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The file cannot be used.
    Error,
    /// The file can be used, but deserves a look.
    Warning,
    /// A departure from the document that the file acknowledges.
    Erratum,
}

/// One diagnostic.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Finding {
    pub severity: Severity,
    /// A short tag for programs: `crc`, `duplicate`, `unknown-key`.
    pub kind: &'static str,
    pub message: String,
    /// The mend.
    pub help: String,
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub model: Option<String>,
    pub command: Option<String>,
    pub code: Option<u8>,
    /// The listed and the computed word.
    pub crc: Option<(u16, u16)>,
    source_line: String,
    span: Range<usize>,
}

impl Finding {
    /// The finding against its line of the file, as a compiler shows it.
    pub fn render(&self) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Erratum => Level::NOTE,
        };
        let snippet = Snippet::source(&self.source_line)
            .line_start(self.line)
            .path(&self.file)
            .annotation(AnnotationKind::Primary.span(self.span.clone()));
        let group = level.primary_title(&self.message).element(snippet).element(Level::HELP.message(&self.help));
        Renderer::plain().render(&[group])
    }
}

/// A spec file after loading.
#[derive(Debug)]
pub struct Spec {
    /// The model, unless there is an error among the findings, or in the built-in spec that it extends.
    pub model: Option<Model>,
    /// Errors, warnings and acknowledged errata, in the order of the file.
    pub findings: Vec<Finding>,
}

impl Spec {
    /// The findings of one severity, each shown against its line of the file.
    pub fn render(&self, severity: Severity) -> String {
        let shown = self.findings.iter().filter(|finding| finding.severity == severity);
        shown.map(Finding::render).collect::<Vec<_>>().join("\n\n")
    }
}

/// Collects the findings of one file.
pub(crate) struct Report {
    pub path: String,
    pub text: String,
    pub tree: Node,
    pub model: Option<String>,
    /// The name and code of the row being checked.
    pub row: Option<(String, u8)>,
    findings: Vec<Finding>,
    errors: usize,
    /// The causes that have had their message.
    blamed: HashSet<String>,
}

impl Report {
    pub fn new(path: &str, text: String) -> Self {
        let (tree, findings, blamed) = Default::default();
        Self { path: path.into(), text, tree, model: None, row: None, findings, errors: 0, blamed }
    }

    /// Whether this is a model's file. One that could not be read is known by its name.
    pub fn is_of_model(&self, id: &str) -> bool {
        let stem = Path::new(&self.path).file_stem().and_then(|stem| stem.to_str());
        self.model.as_deref().into_iter().chain(stem).any(|own| names::same(own, id))
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn error(&mut self, kind: &'static str, at: &[Step], message: String, help: impl Into<String>) {
        self.add(Severity::Error, kind, self.tree.span_of(at), message, help.into());
    }

    pub fn warning(&mut self, kind: &'static str, at: &[Step], message: String, help: impl Into<String>) {
        self.add(Severity::Warning, kind, self.tree.span_of(at), message, help.into());
    }

    /// Whether this is the first that is heard of a cause, which may show in several places.
    pub fn is_news(&mut self, cause: String) -> bool {
        self.blamed.insert(cause)
    }

    pub fn count(&self) -> usize {
        self.findings.len()
    }

    /// Keeps one of the errors that were found since the [`count`](Self::count) was `since`: the first of the
    /// `preferred` kind, or else the first.
    pub fn keep_one_error(&mut self, since: usize, preferred: Option<&str>) {
        let (mut errors, others): (Vec<_>, Vec<_>) =
            self.findings.drain(since..).partition(|finding| finding.severity == Severity::Error);
        errors.sort_by_key(|finding| Some(finding.kind) != preferred);
        self.errors -= errors.len().saturating_sub(1);
        self.findings.extend(errors.into_iter().take(1).chain(others));
    }

    pub fn line_of(&self, at: &[Step]) -> usize {
        self.line_at(self.tree.span_of(at).start)
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text[..self.text.floor_char_boundary(offset)].matches('\n').count()
    }

    pub fn add(
        &mut self,
        severity: Severity,
        kind: &'static str,
        span: Range<usize>,
        message: String,
        help: String,
    ) -> Option<&mut Finding> {
        self.errors += usize::from(severity == Severity::Error);
        if self.errors > MAX_ERRORS {
            return None;
        }
        let start = self.text.floor_char_boundary(span.start);
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        // Of an absurdly long line, only the part around the span is kept.
        let from = self.text.floor_char_boundary(start.saturating_sub(400).max(line_start));
        let to = self.text.floor_char_boundary((start + 400).min(line_end));
        let end = self.text.floor_char_boundary(span.end.clamp(start, to));
        self.findings.push(Finding {
            severity,
            kind,
            message: text::tidy(&message),
            help: text::tidy(&help),
            file: self.path.clone(),
            line: self.line_at(start),
            column: 1 + self.text[line_start..start].chars().count(),
            model: None,
            command: self.row.as_ref().map(|(name, _)| text::tidy(name)),
            code: self.row.as_ref().map(|(_, code)| *code),
            crc: None,
            source_line: self.text[from..to].into(),
            span: start - from..end - from,
        });
        self.findings.last_mut()
    }

    pub fn finish(mut self, model: Option<Model>) -> Spec {
        if let Some(last) = self.findings.last_mut().filter(|_| self.errors > MAX_ERRORS) {
            last.help += &format!(" ({} further errors are not shown)", self.errors - MAX_ERRORS);
        }
        let errors = self.findings.iter().filter(|finding| finding.severity == Severity::Error);
        let wrong_lines: HashSet<_> = errors.map(|finding| finding.line).collect();
        self.findings.retain(|finding| finding.severity != Severity::Warning || !wrong_lines.contains(&finding.line));
        self.findings.sort_by_key(|finding| (finding.line, finding.column));
        for finding in &mut self.findings {
            finding.model.clone_from(&self.model);
        }
        Spec { model: model.filter(|_| self.errors == 0), findings: self.findings }
    }
}
