//! `schedgen completions` and `schedgen man`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::args::Cli;

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "schedgen", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page with every command, so that there is one file to install.
pub fn man_page() -> io::Result<String> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let man = Man::new(command.clone());
    for section in
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section, Man::render_options_section]
    {
        section(&man, &mut page)?;
    }
    write_example(&command, &mut page)?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".SH \"SCHEDGEN {}\"\n{}",
            subcommand.get_name().to_uppercase(),
            subcommand.get_about().unwrap_or_default()
        )?;
        let man = Man::new(subcommand.clone());
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        page.extend(String::from_utf8_lossy(&sections).replace(".SH ", ".SS ").bytes());
        write_example(subcommand, &mut page)?;
    }
    Ok(String::from_utf8_lossy(&page).into_owned())
}

fn write_example(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let example = command.get_after_help().unwrap_or_default().to_string();
    writeln!(page, ".PP\n.nf\n{}\n.fi", example.replace('-', "\\-"))
}
