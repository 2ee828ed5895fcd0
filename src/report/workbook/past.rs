//! The sheet on which a workbook stores its `now`, what was done, and how each machine is set.

use rust_xlsxwriter::XlsxError;

use super::sheet::Sheet;
use crate::input::schedule::DONE_SHEET;
use crate::report::digest::{Aside, Digest, Row, Subject, Table, Value};
use crate::report::past::PastRow;

/// `None` for a plant without a past.
pub fn sheet<'a>(digest: &'a Digest) -> Result<Option<Sheet<'a>>, XlsxError> {
    const SHOWN: [&str; 10] =
        ["State", "Order", "Product", "Step", "Technology", "Machines", "Start", "End", "Volume", "Reported"];
    let exact = if digest.times.epoch.is_some() { &["Exact start", "Exact end"][..] } else { &[] };
    let row = |PastRow { state, order, product, step, technology, machines, start, end, volume, reported }| {
        let names = [state.name().into(), order, product, step, technology, machines];
        let mut cells =
            names.map(|name: String| if name.is_empty() { Value::Empty } else { Value::Name(name) }).to_vec();
        cells.extend([start, end].map(|time| Value::from(time.map(Value::Moment))));
        cells.extend([volume, reported].map(|volume| Value::from(volume.map(Value::Number))));
        cells.extend([start, end].map(|time| Value::from(time.map(Value::Duration))).into_iter().take(exact.len()));
        Row { subject: Subject::Aside(Aside::Stop), cells }
    };
    let rows: Vec<Row> = digest.report.past_rows().into_iter().map(row).collect();
    if rows.is_empty() {
        return Ok(None);
    }
    let mut sheet = Sheet::new(DONE_SHEET, digest)?.with_exact_dates();
    sheet.table(&Table::new([&SHOWN[..], exact].concat(), rows))?;
    sheet.hide_columns(SHOWN.len()..SHOWN.len() + exact.len())?;
    Ok(Some(sheet))
}
