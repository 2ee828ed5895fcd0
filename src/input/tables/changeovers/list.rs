//! Changeovers as rows of `from`, `to` and `time`.

use std::collections::HashMap;

use super::labels::{self, Labels, Meaning};
use super::{Verdict, verdict};
use crate::input::resolve::{Declared, Pair, Pairs};
use crate::input::statement::{Word, WrittenSetup};
use crate::input::tables::fields::Field;
use crate::input::tables::heading::Heading;
use crate::input::tables::record::{Record, says_nothing};
use crate::input::tables::rows::Records;
use crate::input::tables::units::Measure;
use crate::input::tables::{OpenTable, cell_names, columns, doubts};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::loose_form;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Row, Table};
use crate::plant::{Changeover, MachineId, TimeUnit};
use crate::wording::excerpt;

/// 0 unless the row has both a `from` and a `to`. A product that is called `next` heads a matrix.
pub fn header_score(row: &Row, source: &OpenTable, declared: &Declared) -> usize {
    let has =
        |field: Field| match source.line.columns.iter().find(|(word, _)| field.is_called(&word.text.to_lowercase())) {
            Some(_) => true,
            None => row
                .iter()
                .any(|cell| field.fits(&Heading::parse(cell.bare())) && labels::meaning(cell, declared).is_none()),
        };
    let is_wide_enough = row.iter().filter(|cell| !cell.is_empty()).count() >= 3;
    if is_wide_enough && has(Field::FromProduct) && has(Field::ToProduct) {
        columns::score(row, &source.line)
    } else {
        0
    }
}

struct ListReader<'a, 'b> {
    labels: &'a mut Labels<'b>,
    unit: Option<(TimeUnit, Span)>,
    pairs: Pairs,
    sides: HashMap<Meaning, usize>,
    /// What each pair was given, and where.
    seen: HashMap<(Option<MachineId>, usize, usize), (Changeover, usize)>,
}

pub fn read(source: &OpenTable, table: Table, labels: &mut Labels<'_>, reporter: &mut Reporter) -> Option<Pairs> {
    let records = Records::new(source, table, reporter)?;
    let time = records.column(Field::SetupTime);
    let heading = time.and_then(|time| time.heading.unit.clone().filter(Measure::is_time).zip(Some(time.span.clone())));
    let unit = reporter.ok(labels.unit(heading, records.table.title.iter().flatten(), source))?;
    let (machines, time_unit) = (&labels.declared.scope.machines, labels.declared.timebase.unit);
    let time_unit = unit.as_ref().map(|(unit, _)| *unit).or(time_unit);
    doubts::report(
        &records,
        &doubts::Context { is_machine: &|name| machines.mentions(name), time_unit, amounts: &[] },
        reporter,
    );
    let mut reader = ListReader { labels, unit, pairs: Pairs::default(), sides: HashMap::new(), seen: HashMap::new() };
    let is_attribute = |cell: &Cell| {
        source.attributes.iter().any(|name| loose_form(name) == loose_form(&cell_names::whole(cell).text))
    };
    for record in records.iter() {
        if record.raw(Field::Attribute).is_some_and(is_attribute) {
            reader.labels.skip_row_by_attribute();
            continue;
        }
        let outcome = reader.row(record, reporter);
        reporter.ok(outcome);
    }
    (!records.table.rows.is_empty()).then_some(reader.pairs)
}

impl ListReader<'_, '_> {
    fn row(&mut self, record: Record<'_>, reporter: &mut Reporter) -> Result<(), Fault> {
        let machines = self.labels.machines(record.cell(Field::Machine)?);
        let (from_cell, to_cell) = (record.needed(Field::FromProduct)?, record.needed(Field::ToProduct)?);
        let (from, to) = (self.sides(from_cell)?, self.sides(to_cell)?);
        if machines.is_empty() || from.is_empty() || to.is_empty() {
            return Ok(());
        }
        let Some((setup, cell)) = written(record, from == to)? else { return Ok(()) };
        if let Some(meaning) = (from == to).then(|| labels::meaning(from_cell, self.labels.declared)).flatten() {
            self.labels.diagonal(meaning, setup, cell);
        }
        let Some(changeover) = self.labels.changeover(setup, cell, self.unit.as_ref(), reporter) else { return Ok(()) };
        let pairs = from.iter().flat_map(|&from| to.iter().map(move |&to| (from, to)));
        for (machine, (from, to)) in
            machines.into_iter().flat_map(|machine| pairs.clone().map(move |pair| (machine, pair)))
        {
            match self.seen.insert((machine, from, to), (changeover, cell.span.start)) {
                None => self.pairs.add(Pair { machine, from, to, changeover }, &cell.span)?,
                Some((earlier, _)) if earlier == changeover => {}
                Some((_, place)) => {
                    let pair = format!("`{} -> {}`", excerpt(from_cell.bare()), excerpt(to_cell.bare()));
                    let help = "keep one, choose with `where`, or tell them apart in a `machine` column";
                    return Err(Fault::new(&cell.span, format!("two rows disagree on {pair}"))
                        .earlier(place)
                        .help(help));
                }
            }
        }
        Ok(())
    }

    /// The positions in `pairs.sides` of those names in the cell that the plant knows.
    fn sides(&mut self, cell: &Cell) -> Result<Vec<usize>, Fault> {
        let mut meanings = Vec::new();
        if cell.text.contains('|') && labels::meaning(cell, self.labels.declared).is_none() {
            for Word { text, span } in cell_names::list(cell, &["|"], |_| false) {
                meanings.extend(self.labels.meaning(&Cell::of_text(&text, span))?);
            }
        } else {
            meanings.extend(self.labels.meaning(cell)?);
        }
        let position = |meaning: Meaning| {
            *self
                .sides
                .entry(meaning)
                .or_insert_with(|| self.pairs.add_side(self.labels.side(meaning), meaning.breadth()))
        };
        Ok(meanings.into_iter().map(position).collect())
    }
}

/// The row's setup and its cell. From a name to itself, what cannot be read is taken to say nothing.
pub fn written(record: Record<'_>, is_diagonal: bool) -> Result<Option<(WrittenSetup, &Cell)>, Fault> {
    if record.flag(Field::Allowed)? == Some(false) {
        return Ok(record.raw(Field::Allowed).map(|cell| (WrittenSetup::Forbidden, cell)));
    }
    let Some(cell) = record.raw(Field::SetupTime) else { return Ok(None) };
    match verdict(cell, record.records.style) {
        Err(_) if is_diagonal && says_nothing(cell) => Ok(None),
        Ok(Verdict::Allowed(_)) => Err(Fault::new(&cell.span, format!("`{}` is not a time", cell.bare()))
            .help("write `x` to forbid the changeover, or 0 if it takes no time")),
        outcome => Ok(outcome?.setup().zip(Some(cell))),
    }
}
