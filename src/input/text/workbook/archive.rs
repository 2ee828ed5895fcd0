//! A first pass over a workbook's archive, which holds it to the input limit before it is parsed.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::Dimensions;
use zip::ZipArchive;

use super::look::{Look, Looks};
use super::{damaged, mend, ods, too_large, xls, xlsb};
use crate::input::InputOptions;

#[derive(Debug, Clone, Copy, Default)]
pub enum Format {
    Xlsx,
    Xlsb,
    #[default]
    Xls,
    Ods,
}

/// What the reader of a format does not tell of a sheet.
#[derive(Debug, Default)]
pub struct SheetSurvey {
    pub merged: Vec<Dimensions>,
    pub looks: Looks,
}

impl SheetSurvey {
    pub fn look(&self, place: (u32, u32)) -> Look {
        self.looks.get(&place).copied().unwrap_or_default()
    }
}

/// A hint that is set needlessly only costs a pass over a sheet.
#[derive(Debug, Default)]
pub struct Survey {
    pub format: Format,
    pub has_formulas: bool,
    pub has_merged_cells: bool,
    pub asks_to_recompute: bool,
    /// In the workbook's order. Empty for .xlsx.
    pub sheets: Vec<SheetSurvey>,
}

/// Also mends in `bytes` what the reader would stumble over.
pub fn survey(bytes: &mut Vec<u8>, options: &InputOptions) -> Result<Survey, String> {
    if !bytes.starts_with(b"PK") {
        return xls::survey(bytes, options).map(|sheets| Survey { sheets, ..Survey::default() });
    }
    let mut survey = Survey { format: Format::Xlsx, ..Survey::default() };
    let mut archive = ZipArchive::new(Cursor::new(&bytes)).map_err(damaged)?;
    let is_binary = archive.index_for_name(xlsb::WORKBOOK).is_some();
    let (mut binary_parts, mut mended_parts) = (HashMap::new(), HashMap::new());
    let mut allowance = options.max_bytes();
    for position in 0..archive.len() {
        let mut content = Vec::new();
        // The sizes that an archive claims for its parts may be false.
        let part = archive.by_index(position).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        part.take(allowance.saturating_add(1)).read_to_end(&mut content).map_err(damaged)?;
        allowance = allowance.checked_sub(content.len() as u64).ok_or_else(|| too_large(options))?;
        if is_binary {
            binary_parts.insert(name, content);
        } else {
            let content = String::from_utf8_lossy(&content);
            survey.take_in(&content, options)?;
            mended_parts.extend(mend::part(&name, &content).map(|mended| (position, (name, mended))));
        }
    }
    if is_binary {
        (survey.format, survey.sheets) = (Format::Xlsb, xlsb::survey(&binary_parts)?);
    } else if !mended_parts.is_empty() {
        *bytes = mend::archive(bytes, &mended_parts).map_err(damaged)?;
    }
    Ok(survey)
}

impl Survey {
    fn take_in(&mut self, part: &str, options: &InputOptions) -> Result<(), String> {
        self.has_formulas |= part.contains("</f>") || part.contains(":f>");
        self.has_merged_cells |= part.contains("mergeCell");
        self.asks_to_recompute |= part.contains("fullCalcOnLoad=\"1\"");
        if claimed_strings(part).is_some_and(|strings| strings > part.len() as u64) {
            return Err(damaged("it claims more strings than it holds"));
        }
        if part.contains("<office:spreadsheet") {
            (self.format, self.sheets) = (Format::Ods, ods::survey(part, options)?);
        }
        Ok(())
    }
}

/// The reader sets aside room for that many.
fn claimed_strings(part: &str) -> Option<u64> {
    part.split_once(" uniqueCount=")?.1.get(1..)?.split(['"', '\'']).next()?.parse().ok()
}
