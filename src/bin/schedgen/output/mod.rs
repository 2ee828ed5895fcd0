//! Output files that appear whole or not at all.

mod rescue;
mod trial;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use flate2::Compression;
use flate2::write::GzEncoder;
use schedgen::Error;
use tempfile::{NamedTempFile, TempPath};

pub use rescue::keep;
pub use trial::check;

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

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".schedgen").make_in(folder_of(target), |path| File::create_new(path))
}

/// Windows' own words for a locked file do not say what to do.
fn explained(cause: io::Error) -> io::Error {
    const SHARING_AND_LOCK_VIOLATIONS: [i32; 2] = [32, 33];
    if cfg!(windows) && cause.raw_os_error().is_some_and(|code| SHARING_AND_LOCK_VIOLATIONS.contains(&code)) {
        return io::Error::other("it is open in another program; close it there, or choose another name");
    }
    cause
}

/// Written files that wait, under temporary names, to be put in place together.
#[derive(Default)]
pub struct Outputs {
    staged: Vec<(TempPath, PathBuf)>,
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
            let mut file = temporary_beside(&target)?;
            if let Some(existing) = fs::metadata(&target).ok().filter(fs::Metadata::is_file) {
                file.as_file().set_permissions(existing.permissions())?;
            }
            fill(path, file.as_file_mut(), write)?;
            self.staged.push((file.into_temp_path(), target));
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

    /// After a failure, every file is as it was.
    pub fn commit(self) -> Result<(), Error> {
        let mut moves = Vec::new();
        let mut old_files = Vec::new();
        // One file alone is replaced in a single step.
        let replaced = self.staged.iter().map(|(_, path)| path).filter(|_| self.staged.len() + self.outdated.len() > 1);
        for path in replaced.chain(&self.outdated).filter(|path| path.is_file()) {
            let aside = temporary_beside(path).map_err(|cause| Error::Write { path: path.clone(), cause })?;
            moves.push(Move { output: path, from: path.clone(), to: aside.path().into() });
            old_files.push(aside.into_temp_path());
        }
        moves.extend(self.staged.iter().map(|(file, path)| Move { output: path, from: file.into(), to: path.clone() }));
        for (done, step) in moves.iter().enumerate() {
            let Err(cause) = fs::rename(&step.from, &step.to) else { continue };
            let stuck = moves[..done].iter().rev().filter(|step| fs::rename(&step.to, &step.from).is_err()).count();
            // An old file that cannot go back is better left under an odd name than deleted.
            old_files.iter_mut().for_each(|file| file.disable_cleanup(stuck > 0));
            return Err(Error::Write { path: step.output.into(), cause: explained(cause) });
        }
        Ok(())
    }
}

struct Move<'a> {
    output: &'a Path,
    from: PathBuf,
    to: PathBuf,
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
