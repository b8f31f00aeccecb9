//! `projector spec import`: turns the maker's table into a spec.

use crate::args::ImportArgs;
use crate::error::{CliError, CliResult, EXIT_REFUSED};
use crate::support::files;
use crate::support::output::{print, print_stderr};
use projector_core::{Model, models};
use projector_table::text;
use projector_tools::import;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::process::{Command, Stdio};

/// The limit on pdftotext's output. It is enough for about a thousand pages.
const MAX_PDFTOTEXT_BYTES: u64 = 64 << 20;

pub fn import(args: &ImportArgs) -> CliResult {
    let like = args.like.as_deref().map(models::find).transpose()?;
    let siblings: Vec<&Model> = models::all().collect();
    let id = args.id.trim().to_lowercase();
    import::check_id(&id).map_err(CliError::usage)?;
    let output = args.output.as_deref().filter(|path| *path != Path::new("-"));
    if let Some(path) = output {
        files::require_new(path)?;
    }

    let content = files::read(&args.file)?;
    let file_name = args.file.display();
    let (imported, position_unit) = if is_pdf(&content) {
        (import::import_pdf(&word_boxes(&args.file)?, &id, like, &siblings), "page")
    } else {
        (import::import(&content, &id, like, &siblings), "line")
    };
    let imported = imported.map_err(|message| CliError::new(EXIT_REFUSED, format!("{file_name}: {message}")))?;
    let is_complete = imported.unread.is_empty();
    match output {
        Some(path) if is_complete => files::create(path, &imported.yaml)?,
        Some(_) => {}
        None => print(imported.yaml.trim_end())?,
    }
    for (position, problem) in &imported.unread {
        print_stderr(format_args!("{file_name}: {position_unit} {position}: {problem}"));
    }
    print_stderr(&imported.summary);
    if is_complete {
        return Ok(());
    }
    let Some(path) = output else { return Err(CliError::silent(EXIT_REFUSED)) };
    let message = format!(
        "{} was not written. Mend the table; or leave --output out, and add those rows to what is printed",
        path.display()
    );
    Err(CliError::new(EXIT_REFUSED, message))
}

/// PDF readers accept the signature anywhere in the first kilobyte.
fn is_pdf(content: &[u8]) -> bool {
    content.windows(5).take(1024).any(|window| window == b"%PDF-")
}

/// Runs pdftotext, which lists every word of a PDF with its bounding box.
fn word_boxes(path: &Path) -> CliResult<String> {
    let shown = path.display();
    if !path.is_file() {
        return Err(CliError::usage("a PDF cannot come through a pipe; give the name of its file"));
    }
    let mut command = Command::new("pdftotext");
    // The prefix `./` keeps a name that begins with a hyphen from being read as an option.
    command.args(["-bbox", "-enc", "UTF-8"]).arg(Path::new(".").join(path)).arg("-");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => CliError::usage(format!(
            "{shown} is a PDF, which takes poppler's pdftotext to read. Install it with `apt install poppler-utils`, \
             `brew install poppler` or `scoop install poppler`, or copy the table into a text file"
        )),
        _ => CliError::usage(format!("cannot run pdftotext: {cause}; install poppler again")),
    })?;
    let mut boxes = Vec::new();
    let was_read =
        child.stdout.take().is_some_and(|output| output.take(MAX_PDFTOTEXT_BYTES).read_to_end(&mut boxes).is_ok());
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
