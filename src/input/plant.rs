//! A plant from a file in the plant language, a workbook or a folder of tables.

use std::path::Path;
use std::rc::Rc;

use super::statement::Statement;
use super::tables::{self, Files};
use super::text::reporter::{Remarks, Reporter};
use super::text::sheet::TableFile;
use super::text::{InputOptions, TextFile, normalize};
use super::{language, resolve};
use crate::plant::builder::Limits;
use crate::{Error, Plant};

impl Plant {
    /// Reads a plant file and the tables that it names, a workbook, or a folder of CSV files. `-` is standard input.
    pub fn load(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self, Error> {
        Self::load_watching(path.as_ref(), options, None)
    }

    /// `pair` is a machine and the two sides of a changeover on it, whose statements are to be noted.
    pub(crate) fn load_watching(path: &Path, options: &InputOptions, pair: Option<[&str; 3]>) -> Result<Self, Error> {
        let mut reporter = Reporter::default();
        let beside = path.parent().unwrap_or(Path::new(""));
        let mut files = Files::new(Some(if path.is_dir() { path } else { beside }), options, language::parse_line);
        let statements = if path.is_dir() {
            tables::of_folder(path, &mut files, &mut reporter)?
        } else {
            match TableFile::read(path, options)? {
                TableFile::Text(file) => typed(file, path, &mut reporter)?,
                TableFile::Workbook(workbook) => tables::of_workbook(path, *workbook, &mut files, &mut reporter)?,
            }
        };
        let mut plant = compile(statements, &default_name(path), options.limits(), pair, &mut files, reporter)?;
        plant.origin.files = [path.into()].into_iter().chain(files.paths().filter(|other| other != path)).collect();
        plant.origin.encoding = options.encoding.map(|encoding| encoding.to_string());
        Ok(plant)
    }

    /// Reads a plant from text. This opens no file, so `table` and `setup ... from` are errors.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_within(text, Limits::USUAL)
    }

    pub(crate) fn parse_within(text: &str, limits: Limits) -> Result<Self, Error> {
        let mut reporter = Reporter::default();
        let statements = parse(TextFile::new("<plant>", text), &mut reporter);
        compile(
            statements,
            "plant",
            limits,
            None,
            &mut Files::new(None, &InputOptions::default(), language::parse_line),
            reporter,
        )
    }
}

fn typed(file: TextFile, path: &Path, reporter: &mut Reporter) -> Result<Vec<Statement>, Error> {
    let name = file.name.clone();
    let statements = parse(file, reporter);
    let is_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    if is_csv && reporter.error_count() > 0 {
        return Err(Error::Source(format!(
            "error: {name} is a table, not a plant\n  = help: name it in a plant file, as in `table orders \"{name}\"`, \
             or give a folder that holds orders.csv and rates.csv; `schedgen init week.xlsx` writes an example"
        )));
    }
    Ok(statements)
}

fn parse(file: TextFile, reporter: &mut Reporter) -> Vec<Statement> {
    let file = Rc::new(file);
    reporter.add_file(file.clone(), false);
    language::parse(&file.text, &mut |fault| reporter.error(fault))
}

fn default_name(path: &Path) -> String {
    let unpacked =
        if path.extension().is_some_and(|extension| extension == "gz") { path.with_extension("") } else { path.into() };
    // A folder may be given as `.`.
    let named = if path.is_dir() { path.canonicalize().unwrap_or(unpacked) } else { unpacked };
    let stem = normalize(&named.file_stem().unwrap_or_default().to_string_lossy()).replace('\n', " ");
    if stem.trim().is_empty() || stem == "-" { "plant".into() } else { stem }
}

fn compile(
    statements: Vec<Statement>,
    name: &str,
    limits: Limits,
    pair: Option<[&str; 3]>,
    files: &mut Files,
    mut reporter: Reporter,
) -> Result<Plant, Error> {
    let expanded = tables::expand(statements, files, &mut reporter);
    let mut plant = expanded.and_then(|mut statements| {
        resolve::plant(&mut statements, name, limits, pair, tables::changeovers::read, &mut reporter)
    });
    if let Some(Ok(watch)) = plant.as_mut().and_then(|plant| plant.origin.watch.as_mut()) {
        for given in watch.pairs.iter_mut().flat_map(|pair| &mut pair.given) {
            given.citation = given.source.map_or("the machine's initial state".into(), |at| reporter.cite(at));
        }
    }
    let Remarks { mut warnings, cautions } = reporter.finish()?;
    let mut plant = plant.expect("a plant that was given up has an error");
    warnings.extend(plant.forgotten_setups().map(|warning| format!("warning: {warning}")));
    plant.origin.warnings = warnings;
    plant.origin.cautions.extend(cautions);
    Ok(plant)
}
