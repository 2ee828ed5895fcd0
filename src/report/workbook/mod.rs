//! The report as a workbook: the summary, the orders, the runs to edit, and the work lists.

mod chart;
mod past;
mod sheet;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};

use super::Report;
use super::digest::{Aside, Digest, Row, Subject, Table, Value};
use crate::input::schedule::{RUNS_SHEET, setup_heading};
use crate::plant::Name;
use sheet::Sheet;

pub fn render(report: &Report) -> Result<Vec<u8>, XlsxError> {
    let digest = Digest::new(report);
    let mut workbook = Workbook::new();
    // With a fixed date, the same report gives the same bytes.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    workbook.push_worksheet(summary(&digest)?.finish());
    workbook.push_worksheet(chart::sheet(&digest)?);
    let plant = digest.plant;
    let machines =
        plant.machines.iter_enumerated().map(|(id, own)| (&own.name, with_work_column(digest.work_list(id))));
    let crews = plant.resources.iter_enumerated().map(|(id, own)| (&own.name, digest.crew_list(id)));
    let sheets = [
        (!digest.late_orders.is_empty()).then(|| plain(&digest, "Late", &digest.late_table())),
        Some(orders(&digest)),
        Some(runs(&digest)),
        (!plant.machines.is_empty()).then(|| work_lists(&digest, ["Work lists", "Machine"], machines)),
        (!plant.resources.is_empty()).then(|| work_lists(&digest, ["Resources", "Resource"], crews)),
        digest.load_table().map(|(name, table)| plain(&digest, name, &table)),
        (!plant.items.is_empty()).then(|| plain(&digest, "Stock", &digest.movement_table())),
        Some(plain(&digest, "Critical chain", &with_work_column(digest.critical_chain()).without_empty_columns())),
    ];
    for sheet in sheets.into_iter().flatten() {
        workbook.push_worksheet(sheet?.finish());
    }
    past::sheet(&digest)?.into_iter().for_each(|sheet| workbook.push_worksheet(sheet.finish()));
    workbook.save_to_buffer()
}

fn summary<'a>(digest: &'a Digest) -> Result<Sheet<'a>, XlsxError> {
    let name = |text: &str| Value::Name(text.into());
    let mut rows = vec![[name("Plant"), Value::name(&digest.plant.name), Value::Prose(digest.subtitle())]];
    rows.extend(digest.times.epoch.map(|_| [name("Start"), Value::Moment(0.0), Value::Empty]));
    rows.extend(digest.times.epoch.map(|_| [name("End"), Value::Moment(digest.schedule.makespan()), Value::Empty]));
    for fact in digest.on_time().into_iter().chain(digest.facts()).chain(digest.busiest()) {
        rows.push(match fact.figure.clone() {
            Value::Empty => [name(fact.label), Value::Name(fact.value), Value::Prose(fact.remark)],
            figure => [name(fact.label), figure, Value::Prose(fact.text())],
        });
    }
    let note = |label: &str, text: String| [name(label), Value::Empty, Value::Prose(text)];
    rows.push(note("How good", digest.assurance()));
    rows.extend(digest.gain().map(|gain| note("Gain", gain)));
    rows.extend(digest.change_lines().into_iter().map(|(label, text)| note(label, text)));
    let warnings = digest.cautions().into_iter().chain(digest.report.warnings().iter().cloned());
    rows.extend(warnings.map(|text| note("Warning", text)));
    let editing = format!(
        "Change Order, Technology, Start and End on the sheet {RUNS_SHEET}, or add and delete rows there. \
         `schedgen verify` and `--from` read that sheet and no other."
    );
    rows.push(note("To edit", editing));
    for (id, machine) in digest.plant.machines.iter_enumerated() {
        rows.push([name("Machine"), Value::name(&machine.name), Value::Prose(digest.load_text(id))]);
    }
    for (id, resource) in digest.plant.resources.iter_enumerated() {
        rows.push([name("Resource"), Value::name(&resource.name), Value::Prose(digest.crew_text(id))]);
    }
    let mut sheet = Sheet::new("Summary", digest)?;
    sheet.list(&rows)?;
    Ok(sheet)
}

/// The late ones first, with what held them back.
fn orders<'a>(digest: &'a Digest) -> Result<Sheet<'a>, XlsxError> {
    let mut table = digest.order_table();
    table.headings.push("Held back by".into());
    for (row, order) in table.rows.iter_mut().zip(digest.plant.orders.indices()) {
        row.cells.push(digest.why_late(order).map(Value::Prose).into());
    }
    let late_by = |row: &Row| match row.subject {
        Subject::Order { order, .. } => digest.late_by(order).unwrap_or(0.0),
        Subject::Aside(_) | Subject::Other => 0.0,
    };
    table.rows.sort_by(|a, b| late_by(b).total_cmp(&late_by(a)));
    let table = table.without_empty_columns();
    let mut sheet = plain(digest, "Orders", &table)?;
    // The reasons would shrink the print, and have a sheet of their own.
    if !digest.late_orders.is_empty() {
        sheet.print_all_but_last(&table)?;
    }
    Ok(sheet)
}

/// Spreadsheets round dates, and a date in the hour that a clock change repeats has two meanings. So hidden
/// columns keep the exact times, which count for as long as the dates agree with them.
fn runs<'a>(digest: &'a Digest) -> Result<Sheet<'a>, XlsxError> {
    let Digest { plant, report, .. } = digest;
    let has_notes = plant.orders.iter().any(|order| order.note.is_some());
    let setups: Vec<String> =
        (0..report.setup_columns()).map(|column| setup_heading(column).replace('_', " ")).collect();
    let mut headings =
        ["Order", "Product", "Technology", "Machines", "Start", "End", "Volume"].map(String::from).to_vec();
    headings.extend(plant.has_steps().then(|| "Step".into()));
    headings.extend(setups.iter().map(|heading| heading.replacen('s', "S", 1)));
    headings.extend(has_notes.then(|| "Note".into()));
    headings.extend(plant.past().map(|_| "State".into()));
    let visible = headings.len();
    if digest.times.epoch.is_some() {
        let times = ["start", "end"].into_iter().chain(setups.iter().map(String::as_str));
        headings.extend(times.map(|time| format!("Exact {time}")));
    }
    let rows = digest.schedule.runs().iter_enumerated().map(|(id, run)| {
        let setups = (0..setups.len()).map(|column| report.setup_start(id, column));
        let mut cells = vec![
            Value::name(&plant.orders[run.order].name),
            Value::name(&plant.product_of(run.tech).name),
            Value::name(&plant.techs[run.tech].name),
            Value::Name(report.machine_list(run.tech)),
            Value::Moment(run.start),
            Value::Moment(run.end),
            Value::Number(report.volume(run)),
        ];
        cells.extend(plant.has_steps().then(|| plant.step_of(run.tech).name.as_ref().map(Value::name).into()));
        cells.extend(setups.clone().map(|start| start.map(Value::Moment).into()));
        cells.extend(has_notes.then(|| plant.orders[run.order].note.as_ref().map(Value::name).into()));
        cells.extend(plant.past().map(|_| report.state_of(run).map(|state| Value::Name(state.name().into())).into()));
        let exact = [Some(run.start), Some(run.end)].into_iter().chain(setups);
        cells.extend(exact.map(|time| time.map(Value::Duration).into()).take(headings.len() - visible));
        Row { subject: Subject::Order { order: run.order, is_late: digest.run_late_by(id).is_some() }, cells }
    });
    let (rows, hidden) = (rows.collect(), visible..headings.len());
    let mut sheet = Sheet::new(RUNS_SHEET, digest)?.with_exact_dates();
    sheet.table(&Table::new(headings, rows))?;
    sheet.hide_columns(hidden)?;
    Ok(sheet)
}

/// One table, so that it can be filtered, with a new page for each machine or resource.
fn work_lists<'a>(
    digest: &'a Digest,
    [title, heading]: [&'static str; 2],
    lists: impl Iterator<Item = (&'a Name, Table)>,
) -> Result<Sheet<'a>, XlsxError> {
    let (mut all, mut first_rows) = (Table { headings: Vec::new(), rows: Vec::new() }, Vec::new());
    for (name, list) in lists {
        first_rows.extend((!all.rows.is_empty() && !list.rows.is_empty()).then_some(all.rows.len()));
        all.headings = [vec![heading.into()], list.headings].concat();
        all.rows.extend(list.rows.into_iter().map(|mut row| {
            row.cells.insert(0, Value::name(name));
            row
        }));
    }
    let mut sheet = Sheet::new(title, digest)?;
    sheet.table(&all.without_empty_columns())?;
    sheet.break_pages_before(&first_rows)?;
    Ok(sheet)
}

fn plain<'a>(digest: &'a Digest, name: &str, table: &Table) -> Result<Sheet<'a>, XlsxError> {
    let mut sheet = Sheet::new(name, digest)?;
    sheet.table(table)?;
    Ok(sheet)
}

/// Says in a column what each row is, and moves the words for setups and stops to the notes, as filters cannot
/// work with cells that span several columns.
fn with_work_column(mut table: Table) -> Table {
    const AFTER_TIMES: usize = 2;
    table.headings.insert(AFTER_TIMES.min(table.headings.len()), "Work".into());
    table.headings.extend(table.headings.last().is_none_or(|last| last != "Notes").then(|| "Notes".into()));
    for row in &mut table.rows {
        let work = match row.subject {
            Subject::Order { .. } | Subject::Other => "run",
            Subject::Aside(Aside::Setup) => "setup",
            Subject::Aside(Aside::Stop) => "stop",
            Subject::Aside(Aside::Wait) => "wait",
        };
        let words = if row.is_aside() { row.cells.pop() } else { None };
        row.cells.insert(AFTER_TIMES, Value::Name(work.into()));
        if let Some(words) = words {
            row.cells.resize(table.headings.len() - 1, Value::Empty);
            row.cells.push(words);
        }
    }
    table
}
