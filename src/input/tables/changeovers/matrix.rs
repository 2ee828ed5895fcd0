//! Changeovers as a matrix that a spreadsheet holds.

use std::collections::HashSet;

use super::labels::{Labels, Meaning};
use super::shape::{self, Shape};
use super::{Verdict, caption, verdict};
use crate::input::resolve::{Pair, Pairs};
use crate::input::statement::WrittenSetup;
use crate::input::tables::OpenTable;
use crate::input::tables::heading::words;
use crate::input::tables::record::says_nothing;
use crate::input::tables::units::is_among;
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::duration::Duration;
use crate::input::text::number::NumberStyle;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Row, Table};
use crate::plant::{MachineId, TimeUnit};
use crate::wording::excerpt;

struct MatrixReader<'a, 'b> {
    labels: &'a mut Labels<'b>,
    table: &'a Table,
    shape: &'a Shape,
    style: NumberStyle,
    unit: Option<(TimeUnit, Span)>,
    rows_are_targets: bool,
    /// The columns that are not skipped: position, meaning, and position in `pairs.sides`.
    columns: Vec<(usize, Meaning, usize)>,
    rows_seen: HashSet<(Option<MachineId>, Meaning)>,
    first_yes_or_no: Option<&'a Cell>,
    pairs: Pairs,
}

pub fn read(source: &OpenTable, labels: &mut Labels<'_>, reporter: &mut Reporter) -> Option<Pairs> {
    let (table, shape) = shape::find(source, labels.declared, reporter)?;
    let unit = reporter.ok(labels.unit(None, shape.caption(&table), source))?;
    let rows_are_targets = caption::rows_are_targets(shape.corner(&table), table.title.iter().flatten());
    let mut reader = MatrixReader {
        unit: unit.filter(|unit| can_convert(unit, source, labels, reporter)),
        labels,
        table: &table,
        shape: &shape,
        style: table.number_style(&shape.setups),
        rows_are_targets: reporter.ok(rows_are_targets)?,
        columns: Vec::new(),
        rows_seen: HashSet::new(),
        first_yes_or_no: None,
        pairs: Pairs::default(),
    };
    reader.read_header(reporter);
    for row in &table.rows {
        let outcome = shape.check(row, &table, source).and_then(|label| reader.row(row, label, reporter));
        reporter.ok(outcome);
    }
    shape.misspellings(&table, reader.labels.declared).into_iter().for_each(|fault| reporter.error(fault));
    reader.account_for_yes_and_no(source, reporter);
    Some(reader.pairs)
}

/// `setup ... from` has always read a matrix into a plant without a `time`, so that only gets a warning.
fn can_convert(
    (unit, span): &(TimeUnit, Span),
    source: &OpenTable,
    labels: &Labels<'_>,
    reporter: &mut Reporter,
) -> bool {
    let is_taken_as_it_is = labels.declared.builder.plant().time_unit.is_none() && source.line.is_setup_from;
    if is_taken_as_it_is {
        let message =
            format!("these times are in {}, but the plant has no `time`, so they are not converted", unit.name());
        reporter.warning(Fault::new(span, message).help("state the unit of the plant's rates, as in `time h`"));
    }
    !is_taken_as_it_is
}

impl<'a> MatrixReader<'a, '_> {
    fn read_header(&mut self, reporter: &mut Reporter) {
        let mut seen = HashSet::new();
        for &position in &self.shape.setups {
            let cell = &self.table.header[position];
            match reporter.ok(self.labels.meaning(cell)).flatten() {
                Some(meaning) if seen.insert(meaning) => {
                    self.columns.push((position, meaning, self.pairs.add_side(self.labels.side(meaning), 0)));
                }
                Some(_) => reporter.error(twice(cell, "columns")),
                None => {}
            }
        }
    }

    fn row(&mut self, row: &'a Row, label: &Cell, reporter: &mut Reporter) -> Result<(), Fault> {
        let Some(meaning) = self.labels.meaning(label)? else { return Ok(()) };
        let machine = self.shape.machines.and_then(|position| row.get(position)).filter(|cell| !says_nothing(cell));
        let machines = self.labels.machines(machine);
        if !machines.iter().all(|&machine| self.rows_seen.insert((machine, meaning))) {
            return Err(twice(label, "rows"));
        }
        let side = self.labels.side(meaning);
        let is_one_tech = side.techs.len() == 1;
        let own = self.pairs.add_side(side, 0);
        for column in 0..self.columns.len() {
            let (position, other_meaning, other) = self.columns[column];
            let Some(cell) = row.get(position) else { break };
            let is_diagonal = meaning == other_meaning;
            let Some(setup) = reporter.ok(self.setup(cell, is_diagonal)).flatten() else { continue };
            if is_diagonal
                && is_one_tech
                && setup != WrittenSetup::Takes(Duration::plain(0.0))
                && self.shape.ends_early(row)
            {
                let fault = Fault::new(&label.span, "this row ends early and has a setup from a technology to itself");
                reporter.warning(
                    fault.help("if it leaves out the diagonal, its setups are under the wrong labels; put `-` there"),
                );
            }
            if is_diagonal {
                self.labels.diagonal(meaning, setup, cell);
            }
            let Some(changeover) = self.labels.changeover(setup, cell, self.unit.as_ref(), reporter) else { continue };
            let (from, to) = if self.rows_are_targets { (other, own) } else { (own, other) };
            machines
                .iter()
                .try_for_each(|&machine| self.pairs.add(Pair { machine, from, to, changeover }, &cell.span))?;
        }
        Ok(())
    }

    fn setup(&mut self, cell: &'a Cell, is_diagonal: bool) -> Result<Option<WrittenSetup>, Fault> {
        if is_diagonal && says_nothing(cell) {
            return Ok(None);
        }
        let verdict = verdict(cell, self.style)?;
        if matches!(verdict, Verdict::Allowed(_)) {
            self.first_yes_or_no.get_or_insert(cell);
        }
        Ok(verdict.setup())
    }

    /// Yes and No may also answer whether a changeover needs cleaning.
    fn account_for_yes_and_no(&self, source: &OpenTable, reporter: &mut Reporter) {
        let Some(cell) = self.first_yes_or_no else { return };
        let mut caption = self.shape.caption(self.table).flat_map(|cell| words(cell.bare()));
        if caption.any(|word| is_among(&word, "needed required necessary forbidden prohibited")) {
            let message = "Yes and No say whether a changeover is allowed, but this heading asks something else";
            reporter.error(Fault::new(&cell.span, message).help("write each changeover's time, or `x` to forbid it"));
        } else {
            reporter
                .note(&format!("{}: `No` forbids a changeover, and `Yes` allows it and sets no time", source.name()));
        }
    }
}

fn twice(cell: &Cell, noun: &str) -> Fault {
    Fault::new(&cell.span, format!("`{}` has two {noun}", excerpt(cell.bare())))
}
