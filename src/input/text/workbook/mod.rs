//! Workbooks (.xlsx, .xlsb, .xls, .ods) as sheets of cells.

mod archive;
mod layout;
mod look;
mod mend;
mod ods;
mod values;
mod xls;
mod xlsb;

use std::collections::HashSet;
use std::io::{self, Cursor};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use calamine::{Data, DataRef, Dimensions, Ods, Reader, Sheets, Xls, Xlsb, Xlsx};

use archive::{Format, SheetSurvey, Survey};
use layout::Cells;
pub use layout::{SEPARATOR, SheetLayout};
use look::Look;

use super::InputOptions;
use super::sheet::Sheet;
use crate::Error;
use crate::wording::{excerpt, printable, printable_path};

type Bytes = Cursor<Vec<u8>>;

pub struct Workbook {
    path: PathBuf,
    sheets: Sheets<Bytes>,
    survey: Survey,
    options: InputOptions,
}

impl Workbook {
    /// Whether the bytes begin as a zip archive or an old Office file does.
    pub fn could_be(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])
    }

    pub fn open(path: &Path, mut bytes: Vec<u8>, options: &InputOptions) -> Result<Self, Error> {
        let survey = archive::survey(&mut bytes, options).map_err(|cause| unreadable(path, cause))?;
        let bytes = Cursor::new(bytes);
        let sheets = guarded(|| match survey.format {
            Format::Xlsx => Xlsx::new(bytes).map(Sheets::Xlsx).map_err(damaged),
            Format::Xlsb => Xlsb::new(bytes).map(Sheets::Xlsb).map_err(damaged),
            Format::Xls => Xls::new(bytes).map(Sheets::Xls).map_err(damaged),
            Format::Ods => Ods::new(bytes).map(Sheets::Ods).map_err(damaged),
        });
        Ok(Self {
            path: path.into(),
            sheets: sheets.map_err(|cause| unreadable(path, cause))?,
            survey,
            options: *options,
        })
    }

    pub fn sheet_names(&self) -> Vec<String> {
        self.sheets.sheet_names()
    }

    /// `name` is one of [`Self::sheet_names`]. Hidden rows and columns are read like any other.
    pub fn sheet(&mut self, name: &str) -> Result<Sheet, Error> {
        let shown = format!("{}, sheet {}", printable_path(&self.path), excerpt(name));
        let sheet = guarded(|| {
            let mut cells = Cells::new(&self.options);
            let position = self.sheet_names().iter().position(|own| own == name);
            let unsurveyed = SheetSurvey::default();
            let own = position.and_then(|position| self.survey.sheets.get(position)).unwrap_or(&unsurveyed);
            let merged = match &mut self.sheets {
                Sheets::Xlsx(workbook) => stream(workbook, name, &self.survey, &mut cells)?,
                Sheets::Xlsb(workbook) => stream_binary(workbook, name, own, &mut cells)?,
                other => copy(other, name, own, &mut cells)?,
            };
            cells.into_sheet(shown, &merged)
        });
        sheet.map_err(|cause| unreadable(&self.path, format!("sheet {}: {cause}", excerpt(name))))
    }
}

/// Takes only the cells that hold something, however far apart they are. Returns the merged ones.
fn stream(
    workbook: &mut Xlsx<Bytes>,
    name: &str,
    survey: &Survey,
    cells: &mut Cells,
) -> Result<Vec<Dimensions>, String> {
    let uncomputed = if survey.has_formulas { uncomputed_formulas(workbook, name, survey)? } else { HashSet::new() };
    let counts_from_1904 = workbook.has_1904_epoch();
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let look = |style: &calamine::Style| style.number_format.as_ref().map(|format| Look::of_code(&format.format_code));
    let looks: Vec<Look> = reader.styles().iter().map(|style| look(style).unwrap_or_default()).collect();
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let value = if uncomputed.contains(&cell.get_position()) {
            Some(values::uncomputed())
        } else {
            values::of(
                &cell.get_value().clone().into(),
                looks.get(style).copied().unwrap_or_default(),
                counts_from_1904,
            )
        };
        value.into_iter().try_for_each(|value| cells.add(cell.get_position(), value))?;
    }
    drop(reader);
    if survey.has_merged_cells { workbook.merge_cells_by_sheet_name(name).map_err(damaged) } else { Ok(Vec::new()) }
}

/// Libraries that write formulas cannot compute them. They store nothing, or a zero and a request to recompute.
fn uncomputed_formulas(workbook: &mut Xlsx<Bytes>, name: &str, survey: &Survey) -> Result<HashSet<(u32, u32)>, String> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut places = HashSet::new();
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let is_uncomputed = match cell.value {
            DataRef::Empty => true,
            DataRef::Float(value) => value == 0.0 && survey.asks_to_recompute,
            DataRef::DateTime(date) => date.as_f64() == 0.0 && survey.asks_to_recompute,
            _ => false,
        };
        if cell.formula.is_some() && is_uncomputed {
            places.insert(cell.pos);
        }
    }
    Ok(places)
}

/// As [`stream`].
fn stream_binary(
    workbook: &mut Xlsb<Bytes>,
    name: &str,
    survey: &SheetSurvey,
    cells: &mut Cells,
) -> Result<Vec<Dimensions>, String> {
    let counts_from_1904 = workbook.has_1904_epoch();
    let mut add = |place, data: &Data| {
        let value = values::of(data, survey.look(place), counts_from_1904);
        value.into_iter().try_for_each(|value| cells.add(place, value))
    };
    // The reader leaves out formulas that failed.
    survey
        .looks
        .iter()
        .filter(|(_, look)| **look == Look::Error)
        .try_for_each(|(&place, _)| add(place, &Data::Empty))?;
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        add(cell.get_position(), &cell.get_value().clone().into())?;
    }
    Ok(survey.merged.clone())
}

/// For the formats that are read whole. Returns the merged cells.
fn copy(
    sheets: &mut Sheets<Bytes>,
    name: &str,
    survey: &SheetSurvey,
    cells: &mut Cells,
) -> Result<Vec<Dimensions>, String> {
    let counts_from_1904 = matches!(sheets, Sheets::Xls(workbook) if workbook.has_1904_epoch());
    let range: calamine::Range<Data> = sheets.worksheet_range(name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, data) in range.used_cells() {
        let place = (top + row as u32, left + column as u32);
        let value = values::of(data, survey.look(place), counts_from_1904);
        value.into_iter().try_for_each(|value| cells.add(place, value))?;
    }
    match sheets {
        Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(name).map_err(damaged),
        _ => Ok(survey.merged.clone()),
    }
}

/// A damaged file must give an error, even where the library that reads it gives up.
fn guarded<T>(read: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("its content makes no sense")))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    let cause = printable(&cause.to_string());
    format!("it is damaged, protected by a password or no workbook ({cause}); save it as CSV or as a plain .xlsx")
}

fn too_large(options: &InputOptions) -> String {
    format!("it unpacks to more than the limit of {} MB; --max-input-mb raises it", options.max_megabytes)
}

fn unreadable(path: &Path, cause: String) -> Error {
    Error::Read { path: path.into(), cause: io::Error::other(cause) }
}
