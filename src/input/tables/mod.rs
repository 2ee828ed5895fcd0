//! Tables of orders, rates and the like. Their rows become statements.

mod bundle;
mod catalog;
pub mod cell_names;
pub mod changeovers;
mod columns;
mod derived;
mod doubts;
mod fields;
mod files;
mod filter;
mod fit;
mod guesses;
mod heading;
mod jobs;
mod machines;
mod needs;
mod order_units;
mod orders;
mod products;
mod progress;
mod rates;
mod record;
mod rows;
mod settings;
mod strangers;
mod supplies;
mod tidy;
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
#[expect(clippy::large_enum_variant, reason = "nearly all parts are statements")]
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
        for part in &mut parts {
            if let Part::Table(records) = part {
                fit::report_missing_anyway(records, reporter);
            }
        }
        return None;
    }
    let errors_before = reporter.error_count();
    let statements = convert(parts, files.bundle.is_some(), reporter);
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
    let skipped = if line.is_guessed() { Ok(()) } else { Err(Reported) };
    let Some(table) = files.open(line, reporter) else { return skipped };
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
    let no_header = || Fault::new(&table.start(), "found no header").help(fields::needs(table.line.kind));
    let found = found.ok_or_else(no_header).map_err(|fault| refuse(&table, fault, reporter)).ok();
    let Some(records) = found.and_then(|found| Records::new(&table, found, reporter)) else { return skipped };
    parts.push(Part::Table(Box::new(records)));
    Ok(())
}

/// For a fault of a whole table. One that is only guessed from its name is skipped.
fn refuse(table: &OpenTable, fault: Fault, reporter: &mut Reporter) {
    if !table.line.is_guessed() {
        return reporter.error(fault);
    }
    let name = table.name().rsplit(['/', '\\']).next().unwrap_or_default();
    let ignore =
        TableLine::new(TableKind::Orders, None, 0..0).how_to_ignore(name.rsplit(", sheet ").next().unwrap_or(name));
    reporter.caution(fault.note(format!("the table is not read; if that is right, {ignore}")));
}

/// A statement, and the position of the one that it comes from.
type Placed = (usize, Statement);

fn convert(parts: Vec<Part>, is_bundle: bool, reporter: &mut Reporter) -> Vec<Statement> {
    let (mut typed, mut tables) = (Vec::new(), Vec::new());
    for (position, part) in parts.into_iter().enumerate() {
        match part {
            Part::Statement(statement) => typed.push((position, statement)),
            Part::Table(records) => tables.push((position, *records)),
        }
    }
    let statements = || typed.iter().map(|(_, statement)| statement);
    let is_sheet =
        |statement: &Statement| matches!(statement.kind, StatementKind::Setup { source: SetupSource::Sheet(_), .. });
    if tables.is_empty() && !statements().any(is_sheet) {
        return typed.into_iter().map(|(_, statement)| statement).collect();
    }
    let errors_before = reporter.error_count();
    fit::roles(&mut tables, statements(), reporter);
    if reporter.error_count() > errors_before || !has_work(&tables, statements(), is_bundle, reporter) {
        return Vec::new();
    }
    let (clock, implied) = Clock::new(statements(), records(&tables), reporter);
    let mut catalog = Catalog::new(statements(), records(&tables));
    let mut placed: Vec<_> = implied.into_iter().map(|statement| (0, statement)).collect();
    let stocked_in = records(&tables).filter(|records| records.kind() == TableKind::Stock).find_map(Records::amount);
    // Each kind of table needs the names that those before it declare.
    for kind in TableKind::ALL {
        for (position, records) in tables.iter_mut().filter(|(_, records)| records.kind() == kind) {
            let statements = match kind {
                TableKind::Machines => machines::states(records, &clock, &mut catalog, reporter),
                TableKind::Rates => rates::statements(records, &clock, &mut catalog, reporter),
                TableKind::Orders => orders::statements(records, &clock, &mut catalog, reporter),
                TableKind::Products => products::statements(records, &mut catalog, reporter),
                TableKind::Resources => supplies::resources(records, &catalog, reporter),
                TableKind::Stock => supplies::stock(records, &clock, reporter),
                TableKind::Materials => supplies::materials(records, &catalog, stocked_in, reporter),
                TableKind::Progress => {
                    progress::statements(records, placed.iter().chain(&typed).map(|(_, own)| own), &catalog, reporter)
                }
                TableKind::Downtime => machines::downtime(records, &clock, &catalog, reporter),
                TableKind::Shifts => machines::shifts(records, &clock, &catalog, reporter),
                TableKind::Settings | TableKind::Changeovers => Vec::new(),
            };
            placed.extend(statements.into_iter().map(|statement| (*position, statement)));
        }
    }
    let amounts: Vec<_> =
        records(&tables).filter(|records| !records.kind().has_common_name()).filter_map(Records::amount).collect();
    let time_unit = clock.label.as_deref().and_then(TimeUnit::parse);
    let context = doubts::Context { is_machine: &|name| catalog.knows_machine(name), time_unit, amounts: &amounts };
    for (position, statement) in typed {
        let statements = changeovers::by_attribute(statement, &clock, &catalog, &context, reporter);
        placed.extend(statements.into_iter().map(|statement| (position, statement)));
    }
    let statements = || placed.iter().map(|(_, statement): &Placed| statement);
    for (_, records) in &mut tables {
        if records.kind() == TableKind::Products {
            products::compare_with_changeovers(records, &catalog, statements());
        }
        doubts::report(records, &context, reporter);
    }
    catalog.misnamed_machine(statements(), reporter);
    placed.sort_by_key(|(position, _)| *position);
    catalog.complete(placed.into_iter().map(|(_, statement)| statement).collect())
}

fn records(tables: &[(usize, Records)]) -> impl Iterator<Item = &Records> + Clone {
    tables.iter().map(|(_, records)| records)
}

/// Whether something is ordered, and something says how it is made.
fn has_work<'a>(
    tables: &[(usize, Records)],
    mut statements: impl Iterator<Item = &'a Statement>,
    is_bundle: bool,
    reporter: &mut Reporter,
) -> bool {
    let asks = |statement: &Statement| matches!(statement.kind, StatementKind::Product(_) | StatementKind::Order(_));
    let mut order_tables = records(tables).filter(|records| records.kind() == TableKind::Orders);
    if tables.is_empty() || statements.any(asks) {
        return true;
    } else if order_tables.all(|records| records.table.rows.is_empty()) {
        let fault = Fault::new(&(0..0), "the plant has no order");
        reporter.error(fault.help("it needs a table of orders with at least one row"));
    } else if is_bundle && !records(tables).any(|records| records.kind() == TableKind::Rates || records.is_by_order) {
        reporter.error(bundle::no_table(TableKind::Rates));
    } else {
        return true;
    }
    false
}
