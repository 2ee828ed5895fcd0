//! A job list: orders that each have their machine and their duration, and so need no rates.

use std::collections::HashMap;

use super::columns::Column;
use super::derived;
use super::fields::Field;
use super::record::{Record, says_nothing};
use super::rows::Records;
use super::times::Clock;
use crate::input::statement::OrderLine;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::listing;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Row};
use crate::spelling::spelling;
use crate::wording::count;

impl Records {
    /// No rates tell what its columns should be, so each is taken as it is. Each row gets a name.
    pub fn become_job_list(&mut self) {
        self.missing.clear();
        self.columns
            .iter_mut()
            .for_each(|column| column.is_guessed &= matches!(column.field, Field::Due | Field::Needs));
        self.keep_if(Field::Unit, false);
        self.style = self.style_with_guesses;
        if self.column(Field::Order).is_some() {
            return;
        }
        let product = self.column(Field::Product).map(|column| column.position);
        let stem = |row: &Row| product.and_then(|at| row.get(at)).map_or("job", Cell::bare).to_owned();
        let has_steps = self.column(Field::Step).is_some();
        let (mut totals, mut numbers) = (HashMap::<String, usize>::new(), HashMap::<String, usize>::new());
        self.table.rows.iter().for_each(|row| *totals.entry(stem(row)).or_default() += 1);
        let name = |row: &Row| {
            let (stem, span) = (stem(row), row[0].span.clone());
            let number = *numbers.entry(stem.clone()).and_modify(|number| *number += 1).or_insert(1);
            let is_alone = product.is_some() && (has_steps || totals[&stem] == 1);
            Cell::of_text(&if is_alone { stem } else { format!("{stem}-{number}") }, span)
        };
        let title = Cell::of_text("order", self.table.header[0].span.clone());
        let position = derived::append(&mut self.table, title, name);
        self.columns.push(Column::new(Field::Order, position, &self.table.header));
    }
}

/// One error for all the rows that lack a name, a machine or a time. Returns whether there are none.
pub fn check_complete(records: &Records, clock: &Clock, reporter: &mut Reporter) -> bool {
    let is_blank = |field| move |record: &Record<'_>| record.raw(field).is_none_or(says_nothing);
    let takes_none = |record: &Record<'_>, field| matches!(clock.duration(*record, field), Ok(Some(time)) if time.value.value == 0.0);
    let has_setup = |record: &Record<'_>| {
        !is_blank(Field::Step)(record) && !is_blank(Field::FixedTime)(record) && !takes_none(record, Field::FixedTime)
    };
    type Test<'a> = &'a dyn Fn(&Record<'_>) -> bool;
    let lacks: [(Field, &str, &str, Test<'_>); 4] = [
        (Field::Order, "no name", "empty", &is_blank(Field::Order)),
        (Field::Machine, "no machine", "empty", &is_blank(Field::Machine)),
        (Field::Duration, "no duration", "empty", &|record| is_blank(Field::Duration)(record) && !has_setup(record)),
        (Field::Duration, "a duration of 0", "0", &|record| takes_none(record, Field::Duration) && !has_setup(record)),
    ];
    let faulty: Vec<Record<'_>> = records.iter().filter(|record| lacks.iter().any(|lack| lack.3(record))).collect();
    let Some(first) = faulty.first() else { return true };
    let (mut causes, mut conditions) = (Vec::new(), Vec::new());
    for (field, cause, value, applies) in lacks {
        let rows: Vec<&Record<'_>> = faulty.iter().filter(|record| applies(record)).collect();
        let Some(column) = records.column(field).filter(|_| !rows.is_empty()) else { continue };
        let names = listing(rows.iter().filter_map(|record| record.raw(Field::Order)).map(Cell::bare));
        let names = if names.is_empty() { names } else { format!(" ({names})") };
        causes.push(format!("{} with {cause}{names}", rows.len()));
        conditions.push(format!("{} is not {value}", spelling(records.first_title(column))));
    }
    let message = format!("{} cannot be planned: {}", count(faulty.len(), "row"), causes.join("; "));
    let leave_out = records.line.how_to_add(&format!("where {}", conditions.join(" and ")));
    reporter.error(Fault::new(&first.span(), message).help(format!("fill them in; or to leave them out, {leave_out}")));
    false
}

/// An order with a row for each step: the first release holds, and the last due date.
pub fn one_row_each(rows: Vec<(Record<'_>, OrderLine)>) -> Vec<(Record<'_>, OrderLine)> {
    let (mut orders, mut positions) = (Vec::<(Record<'_>, OrderLine)>::new(), HashMap::new());
    for (record, line) in rows {
        let position = *positions.entry(line.product.text.clone()).or_insert(orders.len());
        let Some((_, OrderLine { clauses: own, .. })) = orders.get_mut(position) else {
            orders.push((record, line));
            continue;
        };
        let later = line.clauses;
        own.release = own.release.take().or(later.release);
        own.at = own.at.take().or(later.at);
        own.note = own.note.take().or(later.note);
        own.due = later.due.or(own.due.take());
        own.deadline = later.deadline.or(own.deadline.take());
        own.weight = later.weight.or(own.weight.take());
        own.after.extend(later.after);
    }
    orders
}
