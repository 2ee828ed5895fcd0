//! Sound .xlsx files that the reader would give up on, changed into what it takes.

use std::collections::HashMap;
use std::io::{Cursor, Write};

use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::input::text::table::NEWER_ERRORS;

/// The part as it has to be, unless it is so already.
pub fn part(name: &str, content: &str) -> Option<String> {
    if name.ends_with("workbook.xml") && content.contains(":id=\"\"") {
        // A module of macros is listed as a sheet that has no part.
        let is_module = |tag: &str| tag.contains("sheet ") && tag.contains(":id=\"\"") && tag.ends_with("/>");
        Some(content.split_inclusive('>').filter(|tag| !is_module(tag)).collect())
    } else if name.ends_with("workbook.xml.rels") && content.contains("Macrosheet\"") {
        Some(content.replace("Macrosheet\"", "/worksheet\""))
    } else if content.contains(" t=\"e\"") && NEWER_ERRORS.iter().any(|error| content.contains(error)) {
        // As text, an error value is still known for what it is.
        Some(content.replace(" t=\"e\"", " t=\"str\""))
    } else {
        None
    }
}

/// `parts` take the place of those at their positions.
pub fn archive(bytes: &[u8], parts: &HashMap<usize, (String, String)>) -> ZipResult<Vec<u8>> {
    let (mut old, mut new) = (ZipArchive::new(Cursor::new(bytes))?, ZipWriter::new(Cursor::new(Vec::new())));
    for position in 0..old.len() {
        if let Some((name, content)) = parts.get(&position) {
            new.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))?;
            new.write_all(content.as_bytes())?;
        } else {
            new.raw_copy_file(old.by_index_raw(position)?)?;
        }
    }
    Ok(new.finish()?.into_inner())
}
