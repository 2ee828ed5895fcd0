//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use anyhow::{Result, bail};
use flate2::Compression;
use flate2::write::GzEncoder;
use schedgen::Error;
use tempfile::NamedTempFile;

use crate::interrupt;
use crate::terminal::ProgressLine;

pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// In lower case, and looking through `.gz`.
pub fn extension(path: &Path) -> String {
    let unpacked = if is_gzip(path) { path.with_extension("") } else { path.into() };
    unpacked.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a write would reach, through any links.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| {
        let folder = folder_of(path).canonicalize().map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => {
                io::Error::other(format!("the folder {} does not exist", folder_of(path).display()))
            }
            _ => cause,
        })?;
        Ok(folder.join(path.file_name().ok_or(io::ErrorKind::InvalidFilename)?))
    })
}

/// A device or a pipe, which is written to and never replaced.
pub fn is_stream(path: &Path) -> bool {
    is_stdout(path)
        || path.starts_with("/dev/fd")
        || path == Path::new("/dev/stdout")
        || path == Path::new("/dev/stderr")
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// Finds, before any work is done, the outputs that cannot be written or would destroy something.
pub fn check(outputs: &[&Path], inputs: &[PathBuf]) -> Result<()> {
    if outputs.iter().filter(|output| is_stdout(output)).count() > 1 {
        bail!("only one output can go to standard output");
    }
    let mut targets = Vec::new();
    for &output in outputs.iter().filter(|output| !is_stream(output)) {
        let failure = |cause| Error::Write { path: output.into(), cause };
        let target = resolve(output).map_err(failure)?;
        if target.is_dir() {
            bail!(failure(io::Error::other("it is a folder")));
        } else if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
            bail!("{} is an input of this command, and would be overwritten; choose another name", output.display());
        } else if targets.contains(&target) {
            bail!("two outputs are both called {}", output.display());
        }
        targets.push(target);
    }
    Ok(())
}

/// Written files that wait, under temporary names, to be put in place together.
#[derive(Default)]
pub struct Outputs {
    staged: Vec<(NamedTempFile, PathBuf)>,
    outdated: Vec<PathBuf>,
}

impl Outputs {
    pub fn add(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let stage = || {
            if is_stdout(path) {
                return fill(path, &mut io::stdout().lock(), write);
            }
            if is_stream(path) {
                return fill(path, &mut File::options().append(true).open(path)?, write);
            }
            // From here on, a signal must not leave the temporary file behind.
            interrupt::flag();
            let target = resolve(path)?;
            let create = |temporary: &Path| File::create_new(temporary);
            let mut file = tempfile::Builder::new().prefix(".schedgen").make_in(folder_of(&target), create)?;
            if let Ok(existing) = fs::metadata(&target) {
                file.as_file().set_permissions(existing.permissions())?;
            }
            fill(path, file.as_file_mut(), write)?;
            self.staged.push((file, target));
            Ok(())
        };
        stage().map_err(|cause| Error::Write {
            path: if is_stdout(path) { "standard output".into() } else { path.into() },
            cause,
        })
    }

    /// For an output with no new content, whose old content would mislead.
    pub fn remove(&mut self, path: &Path) {
        self.outdated.extend((!is_stream(path) && path.exists()).then(|| path.into()));
    }

    pub fn commit(self) -> Result<(), Error> {
        self.outdated
            .into_iter()
            .try_for_each(|path| fs::remove_file(&path).map_err(|cause| Error::Write { path, cause }))?;
        self.staged.into_iter().try_for_each(|(file, path)| {
            file.persist(&path).map(drop).map_err(|failure| Error::Write { path, cause: failure.error })
        })
    }
}

pub fn write_text(path: &Path, text: &str) -> Result<(), Error> {
    let mut outputs = Outputs::default();
    outputs.add(path, |out| out.write_all(text.as_bytes()))?;
    outputs.commit()
}

fn fill(path: &Path, out: &mut dyn Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // Progress would mix with output that goes to the same terminal.
    let progress = (!is_stream(path) || !io::stdout().is_terminal()).then(ProgressLine::new);
    let out = &mut Watched { inner: out, path, written: 0, progress };
    if is_gzip(path) {
        let mut packer = GzEncoder::new(&mut *out, Compression::fast());
        write(&mut packer)?;
        packer.finish()?;
    } else {
        write(out)?;
    }
    out.flush()
}

/// Shows progress, and fails once the user interrupts.
struct Watched<'a> {
    inner: &'a mut dyn Write,
    path: &'a Path,
    written: usize,
    progress: Option<ProgressLine>,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if interrupt::flag().load(Ordering::Relaxed) {
            return Err(io::Error::other("interrupted"));
        }
        let count = self.inner.write(bytes)?;
        self.written += count;
        if let Some(progress) = self.progress.as_mut().filter(|_| self.written >= 1_000_000) {
            progress.update(|| format!("writing {}: {} MB", self.path.display(), self.written / 1_000_000));
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
