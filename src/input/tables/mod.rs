//! Tables of orders, rates and the like. Their rows become statements.

mod bundle;
mod catalog;
pub mod cell_names;
pub mod changeovers;
mod columns;
mod doubts;
mod fields;
mod files;
mod heading;
mod machines;
mod orders;
mod rates;
mod record;
mod rows;
mod settings;
mod strangers;
mod times;
mod units;

pub use bundle::{of_folder, of_workbook};
use catalog::Catalog;
pub use files::Files;
use rows::Records;
use times::Clock;

use super::statement::{OpenTable, Selection, SetupSource, Statement, StatementKind, TableKind, TableLine};
use super::text::diagnostic::Fault;
use super::text::reporter::Reporter;
use crate::plant::TimeUnit;

/// A statement, or a table that stands for many.
enum Part {
    Statement(Statement),
    Table(Box<Records>),
}

/// Puts the statements of each table in its place. Changeovers are only opened, as it takes the
/// plant's names to read them. `None` after a fault that would raise many others.
pub fn expand(statements: Vec<Statement>, files: &mut Files, reporter: &mut Reporter) -> Option<Vec<Statement>> {
    let mut parts = Vec::new();
    let faults = statements.into_iter().filter_map(|statement| open(statement, &mut parts, files, reporter).err());
    if faults.count() > 0 {
        return None;
    }
    let errors_before = reporter.error_count();
    let statements = convert(parts, reporter);
    (reporter.error_count() == errors_before).then_some(statements)
}

/// A fault that has been reported.
struct Reported;

fn open(
    statement: Statement,
    parts: &mut Vec<Part>,
    files: &mut Files,
    reporter: &mut Reporter,
) -> Result<(), Reported> {
    let Statement { span, kind } = statement;
    let (machines, line) = match kind {
        StatementKind::FaultyTable => return Err(Reported),
        StatementKind::Table(line) if line.kind == TableKind::Changeovers => (Selection::All, line),
        StatementKind::Table(line) => return open_table(*line, parts, files, reporter),
        StatementKind::Setup { machines, source: SetupSource::File(line) } => (machines, line),
        kind => {
            parts.push(Part::Statement(Statement { span, kind }));
            return Ok(());
        }
    };
    if let Some(table) = files.open(*line, reporter) {
        let span = table.line.span.clone();
        let kind = StatementKind::Setup { machines, source: SetupSource::Sheet(Box::new(table)) };
        parts.push(Part::Statement(Statement { span, kind }));
    }
    Ok(())
}

fn open_table(
    line: TableLine,
    parts: &mut Vec<Part>,
    files: &mut Files,
    reporter: &mut Reporter,
) -> Result<(), Reported> {
    let table = files.open(line, reporter).ok_or(Reported)?;
    if table.line.kind == TableKind::Settings {
        let statements = settings::statements(&table, files.parse_line, reporter).ok_or(Reported)?;
        return statements.into_iter().try_for_each(|statement| open(statement, parts, files, reporter));
    }
    if table.sheet.is_empty() {
        reporter.note(&format!("{} is empty", table.name()));
        return Ok(());
    }
    let found = table
        .find_header(|row| columns::score(row, &table.line))
        .or_else(|| table.find_header(columns::score_by_looks));
    let found = found.ok_or_else(|| Fault::new(&table.start(), "found no header").help(fields::needs(table.line.kind)));
    let found = reporter.ok(found).ok_or(Reported)?;
    parts.push(Part::Table(Box::new(Records::new(&table, found, reporter).ok_or(Reported)?)));
    Ok(())
}

fn convert(parts: Vec<Part>, reporter: &mut Reporter) -> Vec<Statement> {
    let (mut typed, mut tables) = (Vec::new(), Vec::new());
    for (position, part) in parts.into_iter().enumerate() {
        match part {
            Part::Statement(statement) => typed.push((position, statement)),
            Part::Table(records) => tables.push((position, *records)),
        }
    }
    if tables.is_empty() {
        return typed.into_iter().map(|(_, statement)| statement).collect();
    }
    let statements = || typed.iter().map(|(_, statement)| statement);
    let records = || tables.iter().map(|(_, records)| records);
    let (clock, implied) = Clock::new(statements(), records(), reporter);
    let mut catalog = Catalog::new(statements(), records());
    let mut placed: Vec<_> = implied.into_iter().map(|statement| (0, statement)).collect();
    // Each kind of table needs the names that those before it declare.
    for kind in TableKind::ALL {
        for (position, records) in tables.iter().filter(|(_, records)| records.kind() == kind) {
            let statements = match kind {
                TableKind::Machines => machines::states(records, &clock, &mut catalog, reporter),
                TableKind::Rates => rates::statements(records, &clock, &mut catalog, reporter),
                TableKind::Orders => orders::statements(records, &clock, &mut catalog, reporter),
                TableKind::Downtime => machines::downtime(records, &clock, &catalog, reporter),
                TableKind::Shifts => machines::shifts(records, &catalog, reporter),
                TableKind::Settings | TableKind::Changeovers => Vec::new(),
            };
            placed.extend(statements.into_iter().map(|statement| (*position, statement)));
        }
    }
    let amounts: Vec<_> = records().filter_map(Records::amount).collect();
    let time_unit = clock.label.as_deref().and_then(TimeUnit::parse);
    let context = doubts::Context { is_machine: &|name| catalog.knows_machine(name), time_unit, amounts: &amounts };
    records().for_each(|records| doubts::report(records, &context, reporter));
    let asks = |statement: &Statement| matches!(statement.kind, StatementKind::Product(_) | StatementKind::Order(_));
    let mut order_tables = records().filter(|records| records.kind() == TableKind::Orders);
    if !statements().any(asks) && order_tables.all(|records| records.table.rows.is_empty()) {
        let fault = Fault::new(&(0..0), "the plant has no order");
        reporter.error(fault.help("it needs a table of orders with at least one row"));
    }
    catalog.misnamed_machine(placed.iter().chain(&typed).map(|(_, statement)| statement), reporter);
    placed.append(&mut typed);
    placed.sort_by_key(|(position, _)| *position);
    catalog.complete(placed.into_iter().map(|(_, statement)| statement).collect())
}
