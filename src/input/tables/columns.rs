//! Which column of a table holds what.

use super::fields::{self, Field};
use super::heading::{self, Heading};
use super::{OpenTable, units};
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
}

/// How much `row` looks like the header of the table.
pub fn score(row: &Row, line: &TableLine) -> usize {
    let headings: Vec<Heading> = row.iter().map(|cell| Heading::parse(cell.bare())).collect();
    let fitting = fields::all(line.kind).filter(|field| headings.iter().any(|heading| field.fits(heading))).count();
    let named = line.columns.iter().map(|(_, name)| name).chain(line.filters.iter().map(|(name, _)| name));
    let score = fitting + named.filter(|name| row.iter().any(|cell| is_named(cell, name))).count();
    // Between a title of one word and a header, the wider row wins.
    if score == 0 { 0 } else { 4 * score + row.iter().filter(|cell| !cell.is_empty()).count().min(3) }
}

/// For a table with no known heading: the widest row of words.
pub fn score_by_looks(row: &Row) -> usize {
    let width = headings(row).count();
    if width > 1 && !row.iter().any(is_figure) { width } else { 0 }
}

fn is_figure(cell: &Cell) -> bool {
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

/// Those that `with` names, and for each other field the one column that fits it.
pub fn find(content: &Table, table: &OpenTable) -> Result<Vec<Column>, Vec<Fault>> {
    let header = &content.header;
    let mut columns = chosen(header, table).map_err(|fault| vec![fault])?;
    let is_taken =
        |at: usize| columns.iter().any(|column| column.position == at) || is_ignored(&header[at], &table.line);
    let free: Vec<(usize, Heading)> =
        (0..header.len()).filter(|&at| !is_taken(at)).map(|at| (at, Heading::parse(header[at].bare()))).collect();
    let is_pace = |field: Field| matches!(field, Field::Rate | Field::TimePerUnit);
    let mut faults = Vec::new();
    for field in fields::all(table.line.kind).filter(|&field| field != Field::TimePerUnit) {
        // A rate and a time per unit are two ways to say one thing.
        let rivals = if is_pace(field) { vec![Field::Rate, Field::TimePerUnit] } else { vec![field] };
        if columns.iter().any(|column| rivals.contains(&column.field)) {
            continue;
        }
        let fit = |(position, heading): &(usize, Heading)| {
            rivals.iter().find(|rival| rival.fits(heading)).map(|&rival| column(rival, *position, header))
        };
        match &free.iter().filter_map(fit).collect::<Vec<_>>()[..] {
            [] if is_needed(field, header, table.line.kind) => faults.push(missing(field, content, &free, table)),
            [] => {}
            [only] => columns.push(only.clone()),
            [first, second, ..] => faults.push(both_fit([first, second], header, table)),
        }
    }
    if faults.is_empty() { Ok(columns) } else { Err(faults) }
}

fn is_needed(field: Field, header: &Row, kind: TableKind) -> bool {
    let says_allowed = || header.iter().any(|cell| Field::Allowed.fits(&Heading::parse(cell.bare())));
    fields::of(kind).0.contains(&field) || field == Field::Rate || (field == Field::SetupTime && !says_allowed())
}

fn column(field: Field, position: usize, header: &Row) -> Column {
    Column { field, position, heading: Heading::parse(header[position].bare()), span: header[position].span.clone() }
}

fn chosen(header: &Row, table: &OpenTable) -> Result<Vec<Column>, Fault> {
    let kind = table.line.kind;
    let mut columns: Vec<Column> = Vec::new();
    for (word, name) in &table.line.columns {
        let wanted = heading::words(&word.text).concat();
        let field = fields::all(kind).find(|field| field.is_called(&wanted)).ok_or_else(|| {
            Fault::new(&word.span, format!("a table of {} holds no `{}`", kind.name(), excerpt(&word.text)))
                .help(format!("it may hold {}", listing(fields::all(kind).map(Field::name))))
        })?;
        if columns.iter().any(|column| column.field == field) {
            return Err(Fault::new(&word.span, format!("`{}` is named twice", field.name())));
        }
        let mut column = column(field, named(header, name, table)?, header);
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
    let is_used = |heading: &Heading| fields::all(table.line.kind).any(|other| other.fits(heading));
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
    let is_plain = |column: &Column| column.field.is_called(&column.heading.whole());
    if unused.is_empty() && columns.iter().all(is_plain) {
        return None;
    }
    let used = |column: &Column| match is_plain(column) {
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
