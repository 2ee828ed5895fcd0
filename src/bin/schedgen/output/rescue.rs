//! A place for a result that could not be written where it was meant to go.

use std::env;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::{fill, folder_of, is_gzip};

/// Writes `plan.kept.xlsx` for `plan.xlsx`: beside it, else in the current folder, else among the temporary files.
pub fn keep(path: &Path, bytes: &[u8]) -> Option<PathBuf> {
    let folders = [folder_of(path).into(), PathBuf::from("."), env::temp_dir()];
    folders.iter().find_map(|folder| {
        let (kept, mut file) = create_free(folder, path)?;
        let outcome = fill(&kept, &mut file, |out| out.write_all(bytes));
        drop(file);
        outcome.inspect_err(|_| _ = fs::remove_file(&kept)).ok()?;
        Some(kept.strip_prefix(".").unwrap_or(&kept).into())
    })
}

fn create_free(folder: &Path, path: &Path) -> Option<(PathBuf, File)> {
    let (unpacked, packing) = if is_gzip(path) { (path.with_extension(""), ".gz") } else { (path.into(), "") };
    let stem = unpacked.file_stem()?.to_string_lossy();
    let ending = unpacked.extension().map(|ending| format!(".{}", ending.display())).unwrap_or_default();
    for attempt in 1.. {
        let number = if attempt == 1 { String::new() } else { format!("-{attempt}") };
        let kept = folder.join(format!("{stem}.kept{number}{ending}{packing}"));
        match File::create_new(&kept) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
            outcome => return Some((kept, outcome.ok()?)),
        }
    }
    None
}
