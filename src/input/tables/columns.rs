//! Which column of a table holds what.

use super::fields::{self, Field};
use super::heading::{self, Heading};
use super::{OpenTable, derived, guesses, units};
use crate::input::statement::{TableKind, TableLine, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::listing;
use crate::input::text::table::{Cell, Row, Table};
use crate::spelling::spelling;
use crate::wording::excerpt;

#[derive(Debug, Clone)]
pub struct Column {
    pub field: Field,
    pub position: usize,
    pub heading: Heading,
    pub span: Span,
    /// Then a cell that cannot be read gets a caution, and no error.
    pub is_guessed: bool,
    pub is_constant: bool,
}

impl Column {
    pub fn new(field: Field, position: usize, header: &Row) -> Self {
        let (heading, span) = (Heading::parse(header[position].bare()), header[position].span.clone());
        Self { field, position, heading, span, is_guessed: false, is_constant: false }
    }
}

pub struct Found {
    pub columns: Vec<Column>,
    /// The positions of those that others are made of.
    pub spent: Vec<usize>,
    /// The needed fields that have none.
    pub missing: Vec<(Field, Fault)>,
}

/// How much `row` looks like the header of the table.
pub fn score(row: &Row, line: &TableLine) -> usize {
    let headings: Vec<Heading> = row.iter().map(|cell| Heading::parse(cell.bare())).collect();
    let fitting =
        fields::all(line.kind).filter(|field| headings.iter().any(|heading| field.suits(heading, line.kind))).count();
    let named =
        line.columns.iter().flat_map(|(_, names)| names).chain(line.filters.iter().map(|filter| &filter.heading));
    let score = fitting + named.filter(|name| row.iter().any(|cell| is_named(cell, name))).count();
    // Between a title of one word and a header, the wider row wins.
    if score == 0 { 0 } else { 4 * score + row.iter().filter(|cell| !cell.is_empty()).count().min(3) }
}

/// For a table with no known heading: the widest row of words.
pub fn score_by_looks(row: &Row) -> usize {
    let width = headings(row).count();
    if width > 1 && !row.iter().any(is_figure) { width } else { 0 }
}

pub fn is_figure(cell: &Cell) -> bool {
    cell.bare().starts_with(|c: char| c.is_ascii_digit()) && !cell.bare().contains(char::is_alphabetic)
}

pub fn is_named(cell: &Cell, name: &Word) -> bool {
    let bare = |text: &str| heading::words(text).concat();
    cell.bare() == name.text || (!bare(&name.text).is_empty() && bare(cell.bare()) == bare(&name.text))
}

/// The column that a `with` or a `where` names. It may leave out a unit in brackets.
pub fn named(header: &Row, name: &Word, table: &OpenTable) -> Result<usize, Fault> {
    let exactly = |cell: &Cell| cell.bare() == name.text;
    let loosely = |cell: &Cell| is_named(cell, name);
    let without_unit = |cell: &Cell| Heading::parse(cell.bare()).whole() == heading::words(&name.text).concat();
    for fits in [&exactly as &dyn Fn(&Cell) -> bool, &loosely, &without_unit] {
        match (0..header.len()).filter(|&position| fits(&header[position])).collect::<Vec<_>>()[..] {
            [] => {}
            [position] => return Ok(position),
            [_, again, ..] => return Err(called_alike(&header[again])),
        }
    }
    let message = format!("{} has no column `{}`", table.name(), excerpt(&name.text));
    Err(Fault::new(&name.span, message).help(format!("it has {}", listing(headings(header)))))
}

fn called_alike(cell: &Cell) -> Fault {
    Fault::new(&cell.span, format!("two columns are called `{}`", excerpt(cell.bare()))).help("rename one of them")
}

fn headings(header: &Row) -> impl Iterator<Item = &str> {
    header.iter().filter(|cell| !cell.is_empty()).map(Cell::bare)
}

/// Those that `with` names; for each other field the one column that fits it; and then the guesses.
pub fn find(content: &mut Table, table: &OpenTable) -> Result<Found, Vec<Fault>> {
    let (kind, width, mut spent) = (table.line.kind, content.header.len(), Vec::new());
    let mut columns = chosen(content, table, &mut spent).map_err(|fault| vec![fault])?;
    let is_taken = |at: &usize| columns.iter().any(|column| column.position == *at) || spent.contains(at);
    let mut free: Vec<usize> =
        (0..width).filter(|at| !is_taken(at) && !is_ignored(&content.header[*at], &table.line)).collect();
    for (column, parts) in derived::dates_with_times(content, kind, &free, &columns) {
        free.retain(|at| !parts.contains(at));
        spent.extend(parts);
        columns.push(Column { is_guessed: !column.field.fits(&column.heading), ..column });
    }
    let header = &content.header;
    let free: Vec<(usize, Heading)> = free.into_iter().map(|at| (at, Heading::parse(header[at].bare()))).collect();
    if !kind.has_common_name() {
        fitting(&mut columns, &free, header, table)?;
    }
    let needed: Vec<Field> = fields::all(kind).filter(|&field| is_needed(field, header, kind)).collect();
    // Where guesses have to supply a needed column, there is no other way to read the table.
    let is_guessed =
        table.line.is_guessed() || (!kind.has_common_name() && needed.iter().all(|&field| has(&columns, field)));
    for &field in fields::guessed(kind) {
        let open = free.iter().filter(|(at, _)| columns.iter().all(|column| column.position != *at));
        // An attribute that is called like a field stands in quotes.
        let open = open.filter(|(at, _)| kind != TableKind::Products || !header[*at].bare().starts_with('"'));
        let best = open.filter_map(|(at, heading)| Some((guesses::rank(field, heading, kind)?, *at))).min();
        if let Some((_, at)) = best.filter(|_| !has(&columns, field)) {
            columns.push(Column { is_guessed, ..Column::new(field, at, header) });
        }
    }
    let is_lacking = |&field: &Field| {
        !has(&columns, field) && !fields::substitute(field, kind).is_some_and(|other| has(&columns, other))
    };
    let missing =
        needed.into_iter().filter(is_lacking).map(|field| (field, missing(field, content, &free, table))).collect();
    Ok(Found { columns, spent, missing })
}

/// A rate and a time per unit are two ways to say one thing.
fn rivals(field: Field) -> Vec<Field> {
    if matches!(field, Field::Rate | Field::TimePerUnit) { vec![Field::Rate, Field::TimePerUnit] } else { vec![field] }
}

fn has(columns: &[Column], field: Field) -> bool {
    columns.iter().any(|column| rivals(field).contains(&column.field))
}

fn fitting(
    columns: &mut Vec<Column>,
    free: &[(usize, Heading)],
    header: &Row,
    table: &OpenTable,
) -> Result<(), Vec<Fault>> {
    let (needed, optional) = fields::of(table.line.kind);
    let mut faults = Vec::new();
    for &field in needed.iter().chain(optional).filter(|&&field| field != Field::TimePerUnit) {
        let fit = |(position, heading): &(usize, Heading)| {
            rivals(field)
                .into_iter()
                .find(|rival| rival.fits(heading))
                .map(|rival| Column::new(rival, *position, header))
        };
        match &free.iter().filter_map(fit).collect::<Vec<_>>()[..] {
            _ if has(columns, field) => {}
            [] => {}
            [only] => columns.push(only.clone()),
            [first, second, ..] => faults.push(both_fit([first, second], header, table)),
        }
    }
    if faults.is_empty() { Ok(()) } else { Err(faults) }
}

fn is_needed(field: Field, header: &Row, kind: TableKind) -> bool {
    let says_allowed = || header.iter().any(|cell| Field::Allowed.fits(&Heading::parse(cell.bare())));
    fields::of(kind).0.contains(&field) || field == Field::Rate || (field == Field::SetupTime && !says_allowed())
}

fn chosen(content: &mut Table, table: &OpenTable, spent: &mut Vec<usize>) -> Result<Vec<Column>, Fault> {
    let kind = table.line.kind;
    let mut columns: Vec<Column> = Vec::new();
    for (word, names) in &table.line.columns {
        let wanted = heading::words(&word.text).concat();
        let field = fields::all(kind).find(|field| field.is_called(&wanted)).ok_or_else(|| {
            let all: Vec<String> = fields::all(kind).map(|field| format!("`{}`", field.name())).collect();
            Fault::new(&word.span, format!("a table of {} holds no `{}`", kind.name(), excerpt(&word.text)))
                .help(format!("it may hold {}", all.join(", ")))
        })?;
        if columns.iter().any(|column| column.field == field) {
            return Err(Fault::new(&word.span, format!("`{}` is named twice", field.name())));
        }
        let mut column = derived::chosen(field, names, content, table, spent)?;
        if field == Field::Rate && Field::TimePerUnit.fits(&column.heading) {
            column.field = Field::TimePerUnit;
        }
        columns.push(column);
    }
    Ok(columns)
}

fn with_clause(field: Field, cell: &Cell) -> String {
    format!("with {} = {}", field.name(), excerpt(&spelling(cell.bare())))
}

fn both_fit(columns: [&Column; 2], header: &Row, table: &OpenTable) -> Fault {
    let [first, second] = columns.map(|column| &header[column.position]);
    if first.bare() == second.bare() {
        return called_alike(second);
    }
    let (names, field) = (listing([first.bare(), second.bare()]), columns[0].field);
    let other = with_clause(columns[1].field, second);
    Fault::new(&second.span, format!("the columns {names} could each be the {}", field.name()))
        .help(format!("{}; for the other it is `{other}`", table.advice(&with_clause(field, first))))
}

fn missing(field: Field, content: &Table, free: &[(usize, Heading)], table: &OpenTable) -> Fault {
    let header = &content.header;
    let is_used = |heading: &Heading| {
        fields::all(table.line.kind).any(|other| other.suits(heading, table.line.kind) && other != Field::Duration)
    };
    let has_hint = |heading: &Heading| {
        heading.words.iter().any(|word| !units::is_among(word, "id no") && field.fits(&Heading::parse(word)))
    };
    let open = || free.iter().filter(|(at, heading)| !is_used(heading) && !header[*at].is_empty());
    // Without a hint, the one column of numbers for a number, or the one of words for a name.
    let is_of_its_sort = |(at, heading): &&(usize, Heading)| {
        let is_numeric = content.column(*at).all(|cell| cell.is_empty() || is_figure(cell));
        let is_other = heading.has_word("id") || heading.has_word("no") || Field::Machine.fits(heading);
        is_numeric == field.is_numeric() && !is_other && !(field == Field::Volume && heading.is_in_time())
    };
    let sole = || open().find(is_of_its_sort).filter(|_| open().filter(is_of_its_sort).count() == 1);
    let likely = open().find(|(_, heading)| has_hint(heading)).or_else(sole);
    let clause = match likely {
        Some(&(position, _)) => with_clause(field, &header[position]),
        None => format!("with {} = \"HEADING\"", field.name()),
    };
    let first = header.iter().find(|cell| !cell.is_empty()).unwrap_or(&header[0]);
    Fault::new(&first.span, format!("found no column for the {}", field.name())).help(format!(
        "{}; if one holds it, {}",
        fields::needs(table.line.kind),
        table.advice(&clause)
    ))
}

fn is_ignored(cell: &Cell, line: &TableLine) -> bool {
    let without_unit = Heading::parse(cell.bare()).whole();
    line.ignored.iter().any(|name| is_named(cell, name) || heading::words(&name.text).concat() == without_unit)
}

pub fn unused(columns: &[Column], filtered: &[usize], header: &Row, line: &TableLine) -> Vec<usize> {
    let is_used = |position: &usize| filtered.contains(position) || columns.iter().any(|c| c.position == *position);
    (0..header.len()).filter(|&at| !is_used(&at) && !header[at].is_empty() && !is_ignored(&header[at], line)).collect()
}

/// Which columns were used and which were not, unless each is used under its own name.
pub fn account(columns: &[Column], unused: &[usize], header: &Row) -> Option<String> {
    let is_plain = |column: &Column| column.field.is_called(&Heading::parse(header[column.position].bare()).whole());
    if unused.is_empty() && columns.iter().all(is_plain) {
        return None;
    }
    let used = |column: &Column| match is_plain(column) {
        _ if column.is_constant => {
            format!("`{}` as every row's {}", excerpt(header[column.position].bare()), column.field.name())
        }
        true => format!("`{}`", excerpt(header[column.position].bare())),
        false => format!("`{}` as {}", excerpt(header[column.position].bare()), column.field.name()),
    };
    let mut account = format!("used {}", columns.iter().map(used).collect::<Vec<_>>().join(", "));
    if !unused.is_empty() {
        account += &format!(
            "; did not use {}",
            unused.iter().map(|&at| format!("`{}`", excerpt(header[at].bare()))).collect::<Vec<_>>().join(", ")
        );
    }
    Some(account)
}
