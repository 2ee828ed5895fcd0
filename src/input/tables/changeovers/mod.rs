//! Changeovers from a table: a list of `from`, `to` and `time`, or a matrix. They are master data,
//! so names that the plant does not know are skipped.

mod attributes;
mod caption;
mod labels;
mod list;
mod matrix;
mod shape;

use labels::Labels;

use super::OpenTable;
use super::catalog::Catalog;
use super::doubts;
use super::record::says_nothing;
use super::times::{self, Clock};
use crate::input::resolve::{Declared, Pairs};
use crate::input::statement::{SetupSource, Statement, StatementKind, WrittenSetup};
use crate::input::text::diagnostic::Fault;
use crate::input::text::number::NumberStyle;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Content};
use crate::plant::MachineId;
use crate::plant::builder::Quantity;

/// The changeovers that `source` gives to `machines`. `None` if there is nothing to say of them.
pub fn read(source: &OpenTable, machines: &[MachineId], declared: &Declared, reporter: &mut Reporter) -> Option<Pairs> {
    if source.sheet.is_empty() && source.line.is_in_bundle {
        return None;
    }
    let mut labels = Labels::new(declared, &source.groups);
    let pairs = match source.find_header(|row| list::header_score(row, source, declared)) {
        Some(table) => list::read(source, table, &mut labels, reporter),
        None => matrix::read(source, &mut labels, reporter),
    };
    labels.report(source, machines, reporter);
    pairs
}

/// Changeovers by attribute need no technology's name, so they become statements like other rows.
/// Returns those, and the statement itself unless it is a table that holds no others.
pub(super) fn by_attribute(
    mut statement: Statement,
    clock: &Clock,
    catalog: &Catalog,
    context: &doubts::Context<'_>,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let StatementKind::Setup { machines, source: SetupSource::Sheet(source) } = &mut statement.kind else {
        return vec![statement];
    };
    source.groups = catalog.groups.clone();
    source.attributes = catalog.attributes.iter().map(|(name, _)| name.clone()).collect();
    let Some(records) = attributes::open(source, catalog, reporter) else { return vec![statement] };
    let (mut statements, has_others) = attributes::statements(&records, machines, clock, catalog, reporter);
    if has_others {
        records.excused.take().into_iter().for_each(|fault| reporter.caution(fault));
        statements.push(statement);
    } else {
        doubts::report(&records, context, reporter);
    }
    statements
}

/// What a cell says of a changeover.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Verdict {
    Nothing,
    Setup(WrittenSetup),
    /// `Yes` or `No`.
    Allowed(bool),
}

fn verdict(cell: &Cell, style: NumberStyle) -> Result<Verdict, Fault> {
    if cell.content == Content::Text && !cell.bare().starts_with(|c: char| c.is_ascii_digit()) {
        match cell.bare().to_lowercase().as_str() {
            "" | "-" | "–" | "—" => return Ok(Verdict::Nothing),
            // The second x is Cyrillic.
            "x" | "х" | "×" | "forbidden" | "not allowed" => return Ok(Verdict::Setup(WrittenSetup::Forbidden)),
            "yes" | "y" | "true" | "allowed" => return Ok(Verdict::Allowed(true)),
            "no" | "n" | "false" => return Ok(Verdict::Allowed(false)),
            _ if says_nothing(cell) => {
                let message = format!("`{}` could mean that this changeover is forbidden, or not known", cell.bare());
                return Err(Fault::new(&cell.span, message).help("write `x` to forbid it, or its time, or nothing"));
            }
            _ => {}
        }
    }
    times::duration(cell, style, Quantity::Setup).map(|duration| Verdict::Setup(WrittenSetup::Takes(duration)))
}

impl Verdict {
    fn setup(self) -> Option<WrittenSetup> {
        match self {
            Self::Setup(setup) => Some(setup),
            Self::Allowed(false) => Some(WrittenSetup::Forbidden),
            Self::Nothing | Self::Allowed(true) => None,
        }
    }
}
