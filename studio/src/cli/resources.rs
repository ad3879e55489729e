//! `example`, and the man pages and completions that packages install.

use std::io;
use std::path::Path;

use cdmn_model::text::listed;
use cdmn_model::{Diagnostic, files, xlsx};
use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::{Arguments, Example};
use super::{Reply, Verdict};
use crate::examples;

pub(super) fn write_example(Example { name, out, .. }: &Example) -> Result<Reply, Diagnostic> {
    let example = examples::all().find(|it| it.name == name).ok_or_else(|| {
        let names = listed(examples::all().map(|it| it.name), "or");
        Diagnostic::error(format!("There is no example \"{name}\".")).hint(format!("Choose {names}."))
    })?;
    if files::extension_of(out) != "xlsx" {
        return Err(Diagnostic::error(format!("\"{}\" must end in .xlsx.", files::name_of(out))));
    }
    files::replace(out, &xlsx::write(&example.document())?)?;
    Ok(Reply { verdict: Verdict::Written, ..Reply::default() })
}

pub(super) fn write_manuals(folder: &Path) -> Result<Reply, Diagnostic> {
    let write = || -> io::Result<()> {
        for shell in [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell] {
            clap_complete::generate_to(shell, &mut Arguments::command(), "cdmn-studio", folder)?;
        }
        clap_mangen::generate_to(Arguments::command(), folder)
    };
    write().map_err(|error| Diagnostic::error(format!("The manuals could not be written: {error}.")))?;
    Ok(Reply { verdict: Verdict::Written, ..Reply::default() })
}
