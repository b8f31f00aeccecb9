//! `spec import`.

use crate::args::ImportArgs;
use crate::error::{CliError, CliResult, EXIT_REFUSED};
use crate::files;
use crate::output::{print, print_stderr};
use projector_codegen::{import, text};
use projector_core::{Model, models};
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::process::{Command, Stdio};

/// The places of the words on about a thousand pages.
const MAX_BOXES: u64 = 64 << 20;

pub fn import(options: &ImportArgs) -> CliResult {
    let like = options.like.as_deref().map(models::find).transpose()?;
    let siblings: Vec<&Model> = models::all().collect();
    let id = options.id.trim().to_lowercase();
    import::check_id(&id).map_err(CliError::usage)?;
    let output = options.output.as_deref().filter(|path| *path != Path::new("-"));
    output.map(files::require_new).transpose()?;

    let (content, shown) = (files::read(&options.file)?, options.file.display());
    let (imported, unit) = if is_pdf(&content) {
        (import::import_pdf(&word_boxes(&options.file)?, &id, like, &siblings), "page")
    } else {
        (import::import(&content, &id, like, &siblings), "line")
    };
    let imported = imported.map_err(|message| CliError::new(EXIT_REFUSED, format!("{shown}: {message}")))?;
    match output {
        Some(path) if imported.unread.is_empty() => files::create(path, &imported.yaml)?,
        Some(_) => {}
        None => print(imported.yaml.trim_end())?,
    }
    for (at, problem) in &imported.unread {
        print_stderr(format_args!("{shown}: {unit} {at}: {problem}"));
    }
    print_stderr(&imported.summary);
    match output {
        _ if imported.unread.is_empty() => Ok(()),
        Some(path) => Err(CliError::new(
            EXIT_REFUSED,
            format!(
                "{} was not written. Mend the table; or leave --output out, and add those rows to what is printed",
                path.display()
            ),
        )),
        None => Err(CliError::new(EXIT_REFUSED, "")),
    }
}

/// Readers of PDF allow a little before its first line.
fn is_pdf(content: &[u8]) -> bool {
    content.windows(5).take(1024).any(|window| window == b"%PDF-")
}

fn word_boxes(path: &Path) -> CliResult<String> {
    let shown = path.display();
    if !path.is_file() {
        return Err(CliError::usage("a PDF cannot come through a pipe; give the name of its file"));
    }
    let mut command = Command::new("pdftotext");
    // In the current folder by name, so that it cannot pass for an option.
    command.args(["-bbox", "-enc", "UTF-8"]).arg(Path::new(".").join(path)).arg("-");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => CliError::usage(format!(
            "{shown} is a PDF, which takes poppler's pdftotext to read. Install it with `apt install poppler-utils`, \
             `brew install poppler` or `scoop install poppler`, or copy the table into a text file"
        )),
        _ => CliError::usage(format!("cannot run pdftotext: {cause}; install poppler again")),
    })?;
    let mut boxes = Vec::new();
    let was_read = child.stdout.take().is_some_and(|output| output.take(MAX_BOXES).read_to_end(&mut boxes).is_ok());
    let has_succeeded = child.wait().is_ok_and(|status| status.success()) && was_read;
    let boxes = String::from_utf8_lossy(&boxes).into_owned();
    let problem = if !has_succeeded {
        "pdftotext cannot read it; it is damaged, locked or huge. Print the table's pages to a new PDF"
    } else if !boxes.contains("<word ") {
        "it has pictures and no text; run it through OCR first, with ocrmypdf for one"
    } else {
        return Ok(boxes);
    };
    Err(CliError::new(EXIT_REFUSED, text::tidy(&format!("{shown}: {problem}"))))
}
