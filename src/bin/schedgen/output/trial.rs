//! Finding, before any work is done, the outputs that cannot be written or would destroy something.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use same_file::{Handle, is_same_file};
use schedgen::Error;

use super::{explained, is_stdout, is_stream, resolve, temporary_beside};

pub fn check(outputs: &[&Path], inputs: &[PathBuf]) -> Result<()> {
    if outputs.iter().filter(|output| is_stdout(output)).count() > 1 {
        bail!("only one output can go to standard output");
    }
    let mut targets: Vec<PathBuf> = Vec::new();
    for &output in outputs.iter().filter(|output| !is_stream(output)) {
        let failure = |cause| Error::Write { path: output.into(), cause: explained(cause) };
        let target = resolve(output).map_err(failure)?;
        if target.is_dir() {
            bail!(failure(io::Error::other("it is a folder")));
        } else if inputs.iter().any(|input| is_same(input, &target)) {
            bail!("{} is an input of this command, and would be overwritten; choose another name", output.display());
        } else if targets.iter().any(|other| *other == target || is_same(other, &target)) {
            bail!("two outputs are both called {}", output.display());
        }
        try_out(&target).map_err(failure)?;
        targets.push(target);
    }
    Ok(())
}

/// Whatever the spelling, link or mount that leads to each.
fn is_same(other: &Path, target: &Path) -> bool {
    if other == Path::new("-") {
        return Handle::stdin().is_ok_and(|stdin| Handle::from_path(target).is_ok_and(|target| stdin == target));
    }
    // Opening a pipe would wait for its writer.
    other.is_file()
        && is_same_file(other, target).unwrap_or_else(|_| other.canonicalize().is_ok_and(|own| own == target))
}

/// Changes nothing.
fn try_out(target: &Path) -> io::Result<()> {
    temporary_beside(target)?;
    match File::options().write(true).open(target) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
        // There it takes only the folder's permission to replace a file.
        Err(cause) if cfg!(unix) && cause.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        outcome => outcome.map(drop),
    }
}
