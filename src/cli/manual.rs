//! `precedent completions` and `precedent man`, both made from the grammar of the command line.

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::Arguments;
use super::console::{CliError, Console, Status};

pub fn completions(shell: clap_complete::Shell, console: &mut Console) -> Result<Status, CliError> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "precedent", &mut script);
    console.write(&script).map(|()| Status::Success)
}

/// One page, with a section for each command.
pub fn page(console: &mut Console) -> Result<Status, CliError> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let whole = Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    whole.render_extra_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).replace(".SH EXTRA", ".SH USE");
    for subcommand in command.get_subcommands() {
        let (part, mut text) = (Man::new(subcommand.clone()), Vec::new());
        part.render_description_section(&mut text)?;
        part.render_synopsis_section(&mut text)?;
        part.render_options_section(&mut text)?;
        part.render_extra_section(&mut text)?;
        let heading = format!(".SH \"PRECEDENT {}\"", subcommand.get_name().to_uppercase());
        let text = String::from_utf8_lossy(&text)
            .replace(".SH EXTRA", ".PP")
            .replace(".SH ", ".SS ");
        page += &text.replace(".SS DESCRIPTION", &heading);
    }
    console.write(page.as_bytes()).map(|()| Status::Success)
}
