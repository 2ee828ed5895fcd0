//! The plant language: text to [`Plant`] and back. The grammar is in `grammar/plant.ebnf`.

mod csv_matrix;
mod declare;
mod grid;
mod lexer;
mod parser;
mod printer;
mod scope;
mod setups;
mod syntax;
mod timebase;

use std::path::Path;

pub use printer::spelling;
use scope::Reporter;

use crate::input::text::diagnostic::Diagnostics;
use crate::input::text::{InputOptions, TextFile, normalize};
use crate::{Error, Plant};

impl Plant {
    /// Reads a plant file, and the matrices that it names. `-` is standard input.
    pub fn load(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = TextFile::read(path, options)?;
        let mut plant = compile(&file, &default_name(path), path.parent().map(|folder| (folder, options)))?;
        plant.origin.files.insert(0, path.into());
        plant.origin.encoding = options.encoding;
        Ok(plant)
    }

    /// Reads a plant from text. This opens no file, so `setup ... from` is an error.
    pub fn parse(text: &str) -> Result<Self, Error> {
        compile(&TextFile::new("<plant>", text), "plant", None)
    }
}

fn default_name(path: &Path) -> String {
    let unpacked =
        if path.extension().is_some_and(|extension| extension == "gz") { path.with_extension("") } else { path.into() };
    let stem = normalize(&unpacked.file_stem().unwrap_or_default().to_string_lossy()).replace('\n', " ");
    if stem.trim().is_empty() || stem == "-" { "plant".into() } else { stem }
}

/// `folder` is where the matrices lie, and how to read them.
fn compile(file: &TextFile, default_name: &str, folder: Option<(&Path, &InputOptions)>) -> Result<Plant, Error> {
    let mut diagnostics = Diagnostics::default();
    diagnostics.note_encoding(file);
    let statements = parser::parse(file, &mut diagnostics);
    let reporter = &mut Reporter::new(file, &mut diagnostics);
    let plant = declare::declare(&statements, default_name, reporter).map(|mut declared| {
        let files = setups::apply(&statements, &mut declared, folder, reporter);
        let mut plant = declared.builder.finish();
        plant.origin.files = files;
        plant
    });
    let mut warnings = diagnostics.finish()?;
    let mut plant = plant.expect("a plant that was given up has an error");
    warnings.extend(plant.forgotten_setups().map(|warning| format!("warning: {warning}")));
    plant.origin.warnings = warnings;
    Ok(plant)
}
