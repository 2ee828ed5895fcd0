//! Rates, or which machine can make what, as a matrix. It becomes a list with a row for each cell.

use std::collections::HashSet;

use crate::input::statement::{OpenTable, TableKind};
use crate::input::tables::columns::{self, is_figure};
use crate::input::tables::fields::{self, Field};
use crate::input::tables::heading::{Heading, words};
use crate::input::tables::record::{flag, says_nothing};
use crate::input::tables::units::{Measure, is_among};
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::listing;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Row, Table};

const KIND: TableKind = TableKind::Rates;
/// What a list of products holds besides rates.
const OTHER_FIGURES: &str = "price cost weight size volume qty quantity stock priority id no code total average";

/// Leaves any other table as it is.
pub fn to_list(table: &mut Table, source: &OpenTable, reporter: &mut Reporter) {
    let headings: Vec<Heading> = table.header.iter().map(|cell| Heading::parse(cell.bare())).collect();
    let has = |field: Field| source.line.chooses(field.name()) || headings.iter().any(|own| field.suits(own, KIND));
    let (has_products, has_machines) = (has(Field::Product) || has(Field::Order), has(Field::Machine));
    if has_products && has_machines {
        return;
    }
    let has_labels = has_products || has_machines;
    let corner = (0..headings.len()).find(|&at| table.column(at).any(|cell| !cell.is_empty())).unwrap_or(0);
    let is_axis = |&at: &usize| (has_labels || at != corner) && is_of_the_axis(table, at, &headings[at], source);
    let axis: Vec<usize> = (0..headings.len()).filter(is_axis).collect();
    let is_pace = |field: Field| {
        let mut others = (0..headings.len()).filter(|at| !axis.contains(at));
        source.line.chooses(field.name()) || others.any(|at| field.suits(&headings[at], KIND))
    };
    let has_pace = [Field::Rate, Field::TimePerUnit, Field::Duration].into_iter().any(is_pace);
    let cells = || axis.iter().flat_map(|&at| table.column(at)).filter(|cell| !says_nothing(cell));
    let are_marks = cells().all(|cell| mark(cell).is_some());
    let is_corner_pace = !has_labels && [Field::Rate, Field::TimePerUnit].iter().any(|f| f.fits(&headings[corner]));
    let has_pace = has_pace && !is_corner_pace;
    if axis.len() < 2 || (has_pace && !are_marks) || repeats_a_row(table, &axis) {
        return;
    }
    let are_marks = has_pace || cells().any(|cell| !is_figure(cell) && mark(cell).is_some()) && are_marks;
    let value = if are_marks { "capable".into() } else { heading_of_values(table, corner, &axis) };
    let (noun, names) =
        (if has_machines { "product" } else { "machine" }, axis.iter().map(|&at| table.header[at].bare()));
    reporter.note(&format!("{}: read as a matrix, with a column for each {noun}: {}", source.name(), listing(names)));
    if !has_machines {
        let is_full = cells().count() == axis.len() * table.rows.len();
        let is_of_times = Field::Duration.suits(&Heading::parse(&value), KIND);
        doubt(table, &axis, is_full && is_of_times && !has(Field::Step), source, reporter);
    }
    if !has_labels {
        table.header[corner].text = "product".into();
    }
    unfold(table, &axis, noun, &value);
}

fn is_of_the_axis(table: &Table, at: usize, heading: &Heading, source: &OpenTable) -> bool {
    let (title, line) = (&table.header[at], &source.line);
    let named = line.columns.iter().flat_map(|(_, names)| names).chain(line.filters.iter().map(|own| &own.heading));
    let name = Heading::parse(without_unit(title));
    // A stray word among its numbers is a fault of that cell.
    let cells = || table.column(at).filter(|cell| !says_nothing(cell));
    let is_value =
        |cell: &&Cell| mark(cell).is_some() || cell.bare().starts_with(|c: char| c.is_ascii_digit() || c == '#');
    !title.is_empty()
        && !named.chain(&line.ignored).any(|name| columns::is_named(title, name))
        && !fields::all(KIND)
            .any(|field| field.suits(&name, KIND) || (field != Field::TimePerUnit && field.suits(heading, KIND)))
        && !name
            .words
            .iter()
            .any(|word| is_among(word, OTHER_FIGURES) && name.words.iter().all(|w| w.parse::<u32>().is_err()))
        && 2 * cells().filter(is_value).count() >= cells().count()
}

fn mark(cell: &Cell) -> Option<bool> {
    flag(cell.bare()).or(is_among(cell.bare(), "x X × ✓ ✔ ok OK").then_some(true))
}

/// Then it is a list whose headings are not known.
fn repeats_a_row(table: &Table, axis: &[usize]) -> bool {
    let labels = |row: &'_ Row| {
        let others = row.iter().enumerate().filter(|(at, _)| !axis.contains(at));
        others.map(|(_, cell)| cell.bare().to_owned()).collect::<Vec<_>>()
    };
    let mut seen = HashSet::new();
    !table.rows.iter().all(|row| seen.insert(labels(row)))
}

/// `L1` for `L1 (kg/h)`.
fn without_unit(title: &Cell) -> &str {
    match title.bare().split_once(['(', '[']) {
        Some((name, unit)) if unit_in(unit).is_some() => name.trim(),
        _ => title.bare(),
    }
}

/// A heading for what a title, the corner or a column's own heading says that the cells hold.
fn heading_of_values(table: &Table, corner: usize, axis: &[usize]) -> String {
    let own = axis.iter().filter_map(|&at| Some(table.header[at].bare().split_once(['(', '['])?.1));
    let captions = table.title.iter().flatten().chain([&table.header[corner]]).map(Cell::bare);
    own.chain(captions).find_map(unit_in).unwrap_or_else(|| "rate".into())
}

fn unit_in(text: &str) -> Option<String> {
    let words = words(text);
    let is_time = |word: &String| Measure::parse(word).is_some_and(|measure| measure.is_time());
    let mut quotients = (1..words.len()).filter(|&at| words[at - 1] == "per").filter_map(|at| {
        let (above, below) = (at.checked_sub(2).map_or("", |above| &words[above]), &words[at..]);
        let is_of_time = below.iter().take(2).any(is_time);
        let is_per_amount = at > 1
            && is_time(&words[at - 2])
            && Measure::parse(&below[below.len().min(2) - 1]).or(Measure::parse(&below[0])).is_some();
        (is_of_time || is_per_amount).then(|| format!("rate ({above} per {})", below.join(" ")))
    });
    quotients.next().or_else(|| {
        let noun = if words.iter().any(|word| word == "cycle") { "cycle time" } else { "processing time" };
        let is_said = |at: usize| words[at].len() > 1 || at == 0 || is_among(&words[at - 1], "in time times");
        let unit =
            (0..words.len()).rfind(|&at| is_time(&words[at]) && is_said(at) && !is_among(&words[at], "week shift"))?;
        Some(format!("{noun} ({})", words[unit]))
    })
}

fn doubt(table: &Table, axis: &[usize], may_be_steps: bool, source: &OpenTable, reporter: &mut Reporter) {
    const CHOICE: &str = "choice";
    let titles = || axis.iter().map(|&at| &table.header[at]);
    let is_numbered = |title: &&Cell| without_unit(title).contains(|c: char| c.is_ascii_digit());
    let mut odd = titles().filter(|title| !is_numbered(title));
    let is_settled = source.line.ignores(CHOICE);
    if let Some(title) = odd.next().filter(|_| titles().any(|title| is_numbered(&title)) && !is_settled) {
        let fault = Fault::new(&title.span, format!("`{}` is read as a machine", title.bare()));
        let ignore = source.line.how_to_ignore(title.bare());
        reporter.caution(fault.help(format!("if it is none, {ignore}; if it is one, write `with ignore = {CHOICE}`")));
    } else if may_be_steps && !is_settled {
        let fault = Fault::new(&table.header[axis[0]].span, "each row is read as a choice of one of these machines");
        let ignore = source.line.how_to_ignore(CHOICE);
        reporter
            .caution(fault.help(format!("for steps, write a row for each, with a column `step`; if not, {ignore}")));
    }
}

fn unfold(table: &mut Table, axis: &[usize], noun: &str, value: &str) {
    let width = table.header.len();
    let others = |row: &Row| -> Row {
        let blank = Cell::of_text("", row[0].span.clone());
        (0..width).filter(|at| !axis.contains(at)).map(|at| row.get(at).unwrap_or(&blank).clone()).collect()
    };
    let mut rows = Vec::new();
    for (row, &at) in table.rows.iter().flat_map(|row| axis.iter().map(move |at| (row, at))) {
        let mut cell = row.get(at).cloned().unwrap_or_else(|| Cell::of_text("", row[0].span.clone()));
        if value == "capable" {
            cell = Cell::of_text(if mark(&cell) == Some(true) { "yes" } else { "no" }, cell.span);
        } else if cell.bare().eq_ignore_ascii_case("x") {
            cell.text.clear();
        }
        let title = &table.header[at];
        // Each column may have a unit of its own.
        if let Some(own) =
            title.bare().split_once(['(', '[']).and_then(|(_, unit)| unit_in(unit)).filter(|own| own != value)
        {
            cell = Cell::of_text(&format!("{} {own}", cell.bare()), cell.span);
        }
        let name = Cell::of_text(without_unit(title), cell.span.clone());
        rows.push(others(row).into_iter().chain([name, cell]).collect());
    }
    let span = &table.header[axis[0]].span;
    let header = others(&table.header).into_iter().chain([noun, value].map(|text| Cell::of_text(text, span.clone())));
    (table.header, table.rows) = (header.collect(), rows);
}
