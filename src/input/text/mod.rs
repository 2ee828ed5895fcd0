//! The one way in for files: size limits, gzip, text encodings, numbers and tables.

pub mod apostrophes;
pub mod date;
mod decode;
pub mod diagnostic;
pub mod duration;
pub mod names;
pub mod number;
pub mod reporter;
pub mod sheet;
pub mod table;
pub mod week;
pub mod workbook;
pub mod zone;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

pub use decode::{Encoding, decode, normalize};

use crate::Error;
use crate::plant::builder::Limits;
use crate::wording::printable_path;

/// How to read files.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct InputOptions {
    /// The encoding of files that have no byte-order mark and are not UTF-8. `None` guesses it.
    pub encoding: Option<Encoding>,
    /// The most that one file may hold, before and after decompression.
    pub max_megabytes: u64,
    /// The most technologies that a plant may have.
    pub max_technologies: usize,
    /// The most setups that may be kept one by one. A family, a `*` or an attribute counts as one technology.
    pub max_setups: usize,
}

impl Default for InputOptions {
    fn default() -> Self {
        let Limits { technologies, setups } = Limits::USUAL;
        Self { encoding: None, max_megabytes: 256, max_technologies: technologies, max_setups: setups }
    }
}

impl InputOptions {
    pub(crate) fn limits(&self) -> Limits {
        Limits { technologies: self.max_technologies, setups: self.max_setups }
    }

    fn max_bytes(&self) -> u64 {
        self.max_megabytes.saturating_mul(1_000_000)
    }
}

/// A file's text, with `\n` line ends and composed accents.
#[derive(Debug)]
pub struct TextFile {
    /// The path as messages show it.
    pub name: String,
    pub text: String,
    /// Says which encoding was guessed, if one was.
    pub note: Option<String>,
    /// For the text of a workbook's sheet.
    pub layout: Option<workbook::SheetLayout>,
}

impl TextFile {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: normalize(text), note: None, layout: None }
    }

    /// The line at `offset`, or a sheet's row, counted from 1.
    pub fn row_number(&self, offset: usize) -> usize {
        let lines_above = self.text[..offset].matches('\n').count();
        self.layout.as_ref().map_or(lines_above + 1, |layout| layout.row_number(lines_above))
    }

    pub fn read(path: &Path, options: &InputOptions) -> Result<Self, Error> {
        Self::from_bytes(path, &read_bytes(path, options)?, options)
    }

    pub fn from_bytes(path: &Path, bytes: &[u8], options: &InputOptions) -> Result<Self, Error> {
        let name = printable_path(path);
        let (text, guess) = decode(bytes, options.encoding)
            .map_err(|cause| Error::Read { path: path.into(), cause: io::Error::other(cause) })?;
        let note = guess.map(|encoding| {
            format!("{name} is not UTF-8 and was read as {encoding}; if names look wrong, set --encoding")
        });
        Ok(Self { name, text, note, layout: None })
    }
}

/// A file's bytes, unpacked if they are gzip. `-` is standard input.
pub fn read_bytes(path: &Path, options: &InputOptions) -> Result<Vec<u8>, Error> {
    let read = || {
        let bytes = if path == Path::new("-") {
            read_limited(io::stdin().lock(), options, "holds")?
        } else {
            read_limited(File::open(path)?, options, "holds")?
        };
        if !bytes.starts_with(&[0x1f, 0x8b]) {
            return Ok(bytes);
        }
        read_limited(MultiGzDecoder::new(&bytes[..]), options, "unpacks to").map_err(|cause| match cause.kind() {
            io::ErrorKind::FileTooLarge => cause,
            _ => io::Error::other(format!("the gzip data is cut off or damaged ({cause})")),
        })
    };
    read().map_err(|cause| Error::Read { path: path.into(), cause })
}

fn read_limited(source: impl Read, options: &InputOptions, verb: &str) -> io::Result<Vec<u8>> {
    let limit = options.max_bytes();
    let mut bytes = Vec::new();
    source.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        let message =
            format!("it {verb} more than the limit of {} MB; --max-input-mb raises it", options.max_megabytes);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}
