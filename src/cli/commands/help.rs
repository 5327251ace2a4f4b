//! `banc completions` and `banc man`.

use std::io::{self, Write};

use crate::api::front_end::FrontEnd;
use crate::cli::arguments::{all_settings, parser};
use crate::cli::failure::Ending;
use crate::cli::output;

pub fn completions(shell: clap_complete::Shell) -> Ending {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut parser(), "banc", &mut script);
    output::write(None, |out| out.write_all(&script))
}

/// A line for each: its name in R, its name here, and its shape.
pub fn options() -> Ending {
    output::write(None, |out| {
        for setting in all_settings() {
            let [in_r, here] = [FrontEnd::R, FrontEnd::CommandLine].map(|front_end| front_end.option(setting.name));
            writeln!(out, "{in_r},{here},{}", setting.shape.name())?;
        }
        Ok(())
    })
}

pub fn manual() -> Ending {
    output::write(None, write_manual)
}

/// One page: the main command, then each subcommand's synopsis and options.
fn write_manual(out: &mut dyn Write) -> io::Result<()> {
    let mut command = parser().disable_help_subcommand(true);
    command.build();
    clap_mangen::Man::new(command.clone().mut_subcommands(|subcommand| subcommand.hide(true))).render(out)?;
    for subcommand in command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set()) {
        let page = clap_mangen::Man::new(subcommand.clone());
        let mut text = Vec::new();
        page.render_description_section(&mut text)?;
        page.render_synopsis_section(&mut text)?;
        page.render_options_section(&mut text)?;
        let text = String::from_utf8_lossy(&text).replace(".SH DESCRIPTION\n", "").replace(".SH ", ".SS ");
        write!(out, ".SH \"BANC {}\"\n{text}", subcommand.get_name().to_uppercase())?;
    }
    Ok(())
}
