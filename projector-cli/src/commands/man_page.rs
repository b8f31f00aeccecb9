//! `projector man`.

use crate::args::Cli;
use clap::CommandFactory;
use clap_mangen::Man;

/// Renders the manual in roff, as one page with a section for each subcommand.
pub fn render() -> std::io::Result<String> {
    let command = Cli::command().disable_help_subcommand(true);
    let mut page = Vec::new();
    let manual = Man::new(command.clone());
    manual.render_title(&mut page)?;
    manual.render_name_section(&mut page)?;
    manual.render_synopsis_section(&mut page)?;
    manual.render_options_section(&mut page)?;
    page.extend(b".SH COMMANDS\n");
    for subcommand in command.get_subcommands() {
        let mut section = Vec::new();
        let subcommand_manual = Man::new(subcommand.clone().disable_help_flag(true));
        subcommand_manual.render_description_section(&mut section)?;
        subcommand_manual.render_options_section(&mut section)?;
        subcommand_manual.render_subcommands_section(&mut section)?;
        let text = String::from_utf8_lossy(&section).into_owned();
        let without_headings: Vec<_> = text.lines().filter(|line| !line.starts_with(".SH")).collect();
        page.extend(format!(".SS {}\n{}\n", subcommand.get_name(), without_headings.join("\n")).bytes());
    }
    manual.render_extra_section(&mut page)?;
    Ok(String::from_utf8_lossy(&page).trim_end().to_owned())
}
