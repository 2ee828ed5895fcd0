//! The folder in which a solver works.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::limit::Limit;
use crate::wording::printable_path;
use crate::{Error, ModelFormat, Plant};

pub const MODEL_FILE: &str = "model.mps";
pub const MAP_FILE: &str = "model.mps.map";
pub const SOLUTION_FILE: &str = "model.sol";
/// SCIP tells a start by its extension.
pub const START_FILE: &str = "start.sol";
pub const OPTIONS_FILE: &str = "highs.opt";
pub const LOG_FILE: &str = "solver.log";

/// The names of the files that a solver reads and writes.
#[derive(Debug, Clone)]
pub struct Files {
    pub model: String,
    pub solution: String,
    pub start: String,
}

impl Default for Files {
    fn default() -> Self {
        Self { model: MODEL_FILE.into(), solution: SOLUTION_FILE.into(), start: START_FILE.into() }
    }
}

impl Files {
    pub fn model_format(&self) -> ModelFormat {
        if self.model.ends_with(".lp") { ModelFormat::Lp } else { ModelFormat::Mps }
    }
}

pub struct Workspace {
    pub files: Files,
    folder: PathBuf,
    /// Removes the folder on drop, unless it is the user's.
    _temporary: Option<TempDir>,
}

impl Workspace {
    pub fn new(keep: Option<&Path>, plant: &Plant, files: Files) -> Result<Self, Error> {
        let failure = |cause| Error::Write { path: keep.map_or_else(std::env::temp_dir, Path::to_path_buf), cause };
        let Some(folder) = keep else {
            let temporary = tempfile::Builder::new().prefix("schedgen-").tempdir().map_err(failure)?;
            return Ok(Self {
                files,
                folder: std::path::absolute(temporary.path()).map_err(failure)?,
                _temporary: Some(temporary),
            });
        };
        let folder = fs::create_dir_all(folder).and_then(|()| std::path::absolute(folder)).map_err(failure)?;
        let old_files = [&files.model, MAP_FILE, &files.solution, &files.start, OPTIONS_FILE, LOG_FILE]
            .map(|name| folder.join(name));
        let is_input = |file: &&PathBuf| {
            file.canonicalize().is_ok_and(|file| {
                plant.files().iter().any(|input| input.canonicalize().is_ok_and(|input| input == file))
            })
        };
        if let Some(input) = old_files.iter().find(is_input) {
            return Err(Error::Options(format!(
                "{} is an input of this command; choose another folder for --keep",
                printable_path(input)
            )));
        }
        // A solver that writes nothing must not pass off an earlier solution.
        old_files.iter().filter(|file| file.exists()).try_for_each(fs::remove_file).map_err(failure)?;
        Ok(Self { files, folder, _temporary: None })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Leaves no file if that fails or `limit` is reached.
    pub fn write(
        &self,
        name: &str,
        limit: Limit<'_>,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let path = self.path(name);
        File::create(&path).and_then(|file| content(&mut LimitedFile { file, limit })).map_err(|cause| {
            let _ = fs::remove_file(&path);
            Error::Write { path, cause }
        })
    }
}

struct LimitedFile<'a> {
    file: File,
    limit: Limit<'a>,
}

impl Write for LimitedFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.limit.is_reached() { Err(io::ErrorKind::TimedOut.into()) } else { self.file.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
