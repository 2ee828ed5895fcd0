//! Changeovers by attribute: rows that name one, or a whole list or matrix of one's values.

use std::collections::HashMap;

use super::{caption, list};
use crate::input::statement::{
    Change, OpenTable, Selection, SetupSource, Statement, StatementKind, Word, WrittenSetup,
};
use crate::input::tables::catalog::{Catalog, machine_selection};
use crate::input::tables::fields::Field;
use crate::input::tables::heading::Heading;
use crate::input::tables::record::Record;
use crate::input::tables::rows::Records;
use crate::input::tables::times::Clock;
use crate::input::tables::units::Measure;
use crate::input::tables::{cell_names, columns, derived, strangers};
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::{listing, loose_form};
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Row, Table};
use crate::wording::excerpt;

/// The table as a list with a column of attributes, if it is about any.
pub fn open(source: &OpenTable, catalog: &Catalog, reporter: &mut Reporter) -> Option<Records> {
    let has = |row: &Row, field: Field| {
        source.line.chooses(field.name())
            || row.iter().any(|cell| field.suits(&Heading::parse(cell.bare()), source.line.kind))
    };
    let is_list = |row: &Row| {
        let has_sides = has(row, Field::FromProduct) && has(row, Field::ToProduct) && row.len() >= 3;
        let is_plain = row.iter().any(|cell| Field::Attribute.suits(&Heading::parse(cell.bare()), source.line.kind));
        (has_sides && (has(row, Field::Attribute) || !catalog.attributes.is_empty()))
            || (is_plain && has(row, Field::SetupTime))
    };
    let table = match source.find_header(|row| if is_list(row) { columns::score(row, &source.line) } else { 0 }) {
        Some(table) if has(&table.header, Field::Attribute) => table,
        Some(table) => with_attribute_of_headings(table, catalog)?,
        None => from_matrix(source, catalog, reporter)?,
    };
    Records::new(source, table, reporter)
}

/// Whether the cell names a value of the attribute, and no product or family.
fn is_value(cell: &Cell, attribute: &str, catalog: &Catalog) -> bool {
    catalog.values_of(attribute).is_some_and(|values| values.mentions(cell.bare())) && !catalog.is_label(cell.bare())
}

/// As in `From colour` and `To colour`.
fn with_attribute_of_headings(mut table: Table, catalog: &Catalog) -> Option<Table> {
    let from = table.header.iter().position(|cell| Field::FromProduct.fits(&Heading::parse(cell.bare())))?;
    let mut attributes = catalog.attributes.iter().map(|(name, _)| name);
    let name = attributes.find(|name| {
        let is_headed = Heading::parse(table.header[from].bare()).whole().contains(&Heading::parse(name).whole());
        is_headed && table.column(from).any(|cell| is_value(cell, name, catalog))
    })?;
    let title = Cell::of_text("attribute", table.header[from].span.clone());
    derived::append(&mut table, title, |row| Cell::of_text(&cell_names::spelling(name), row[from].span.clone()));
    Some(table)
}

fn from_matrix(source: &OpenTable, catalog: &Catalog, reporter: &mut Reporter) -> Option<Table> {
    let is_chosen = |name: &str| {
        source.line.columns.iter().flat_map(|(_, names)| names).any(|own| loose_form(&own.text) == loose_form(name))
    };
    let values = |row: &Row, name: &str| row[1..].iter().filter(|cell| is_value(cell, name, catalog)).count();
    let names = || {
        catalog
            .attributes
            .iter()
            .map(|(name, _)| name.as_str())
            .filter(|name| is_chosen(name) || !source.line.chooses("attribute"))
    };
    let is_of_labels = |row: &Row| row[1..].iter().any(|cell| catalog.is_label(cell.bare()));
    let is_header = |row: &Row| {
        !is_of_labels(row)
            && row[1..]
                .iter()
                .all(|cell| !columns::is_figure(cell) || names().any(|name| is_value(cell, name, catalog)))
    };
    let table = source.find_header(|row| {
        names().map(|name| values(row, name)).max().filter(|&most| most > 1 && is_header(row)).unwrap_or(0)
    })?;
    let is_captioned = |name: &str| {
        table
            .title
            .iter()
            .flatten()
            .chain(&table.header[..1])
            .any(|cell| loose_form(cell.bare()).contains(&loose_form(name)))
    };
    let name = names().max_by_key(|name| (values(&table.header, name), is_captioned(name)))?;
    let labels = (0..table.header.len())
        .rev()
        .max_by_key(|&at| table.column(at).filter(|cell| is_value(cell, name, catalog)).count())?;
    if table.column(labels).any(|cell| catalog.is_label(cell.bare()))
        || !table.column(labels).any(|cell| is_value(cell, name, catalog))
    {
        return None;
    }
    let corner = &table.header[labels];
    let rows_are_targets = reporter.ok(caption::rows_are_targets(corner, table.title.iter().flatten()))?;
    let (first, second) = if rows_are_targets { ("to", "from") } else { ("from", "to") };
    let text = |text: &str, at: &Cell| Cell::of_text(text, at.span.clone());
    let own = if source.line.chooses("attribute") { "" } else { "attribute" };
    let header = table.header[..labels]
        .iter()
        .cloned()
        .chain([first, second, "time", own].map(|title| text(title, corner)))
        .collect();
    let mut rows = Vec::new();
    for row in table.rows.iter().filter(|row| row.len() > labels) {
        for (cell, title) in
            row.iter().zip(&table.header).skip(labels + 1).filter(|(cell, title)| !cell.is_empty() && !title.is_empty())
        {
            let pair = [text(&title.text, cell), cell.clone(), text(&cell_names::spelling(name), cell)];
            rows.push(row[..=labels].iter().cloned().chain(pair).collect());
        }
    }
    let title = table.title.iter().cloned().chain([vec![corner.clone()]]).collect();
    Some(Table { delimiter: table.delimiter, title, header, rows })
}

/// The statements of the rows that name a known attribute, the wide before the narrow; and whether there are others.
pub fn statements(
    records: &Records,
    within: &Selection,
    clock: &Clock,
    catalog: &Catalog,
    reporter: &mut Reporter,
) -> (Vec<Statement>, bool) {
    let time = records.column(Field::SetupTime);
    let headed = time.and_then(|time| time.heading.unit.clone().filter(Measure::is_time).zip(Some(&time.span)));
    let titled = reporter.ok(caption::unit(records.table.title.iter().flatten())).flatten();
    let unit = headed.or(titled.map(|(unit, cell)| (unit, &cell.span)));
    let unit = unit.and_then(|(unit, span)| reporter.ok(clock.unit(Some(&unit), span)).flatten());
    let mut reader =
        RuleReader { catalog, within, seen: HashMap::new(), unknown: Vec::new(), unknown_machines: Vec::new() };
    let mut has_others = false;
    let mut statements = records.read_rows(reporter, |record| {
        let Some(attribute) = known_attribute(record, catalog)? else {
            has_others = true;
            return record.needed(Field::FromProduct).map(|_| Vec::new());
        };
        let Some((setup, cell)) = list::written(
            record,
            record.raw(Field::FromProduct).map(Cell::bare) == record.raw(Field::ToProduct).map(Cell::bare),
        )?
        else {
            return Ok(Vec::new());
        };
        let setup = if let WrittenSetup::Takes(time) = setup { WrittenSetup::Takes(time.or_in(unit)) } else { setup };
        Ok(Vec::from_iter(reader.rule(record, attribute, setup, cell)?))
    });
    statements.sort_by_key(narrowness);
    let values: Vec<&str> = catalog.attributes.iter().flat_map(|(_, values)| values.names()).collect();
    strangers::report(&reader.unknown, "value of an attribute", &values, &records.line, reporter);
    let machines: Vec<&str> = catalog.machines.names().collect();
    strangers::report(&reader.unknown_machines, "machine", &machines, &records.line, reporter);
    (statements, has_others)
}

fn narrowness(statement: &Statement) -> [bool; 3] {
    let StatementKind::Setup { machines, source: SetupSource::By { change, .. } } = &statement.kind else {
        return [false; 3];
    };
    [&change.from, &change.to, machines].map(|side| matches!(side, Selection::Named(_)))
}

fn known_attribute(record: Record<'_>, catalog: &Catalog) -> Result<Option<Word>, Fault> {
    let Some(name) = record.name(Field::Attribute)? else { return Ok(None) };
    if catalog.values_of(&name.text).is_some() {
        return Ok(Some(name));
    }
    let help = match listing(catalog.attributes.iter().map(|(name, _)| name.as_str())) {
        none if none.is_empty() => "attributes are the columns of the table `products`".into(),
        known => format!("the products have {known}"),
    };
    let fault = Fault::new(&name.span, format!("no product has the attribute `{}`", excerpt(&name.text)));
    record.reject(Field::Attribute, fault.help(help)).map(|()| None)
}

struct RuleReader<'a> {
    catalog: &'a Catalog,
    /// The machines of the statement that names the table.
    within: &'a Selection,
    /// What each change was given, and where.
    seen: HashMap<[String; 4], (WrittenSetup, usize)>,
    unknown: Vec<Word>,
    unknown_machines: Vec<Word>,
}

impl RuleReader<'_> {
    fn rule(
        &mut self,
        record: Record<'_>,
        attribute: Word,
        setup: WrittenSetup,
        cell: &Cell,
    ) -> Result<Option<StatementKind>, Fault> {
        let key = [Field::Machine, Field::Attribute, Field::FromProduct, Field::ToProduct];
        let key = key.map(|field| record.raw(field).map_or("*".into(), |cell| loose_form(cell.bare())));
        if let Some((_, place)) = self.seen.insert(key, (setup, cell.span.start)).filter(|(other, _)| *other != setup) {
            let fault =
                Fault::new(&cell.span, format!("two rows disagree on this change of `{}`", excerpt(&attribute.text)));
            return Err(fault.earlier(place).help("keep one, or tell them apart in a `machine` column"));
        }
        let from = self.values(record.cell(Field::FromProduct)?, &attribute);
        let to = self.values(record.cell(Field::ToProduct)?, &attribute);
        let source = SetupSource::By { keyword: None, attribute, change: Change { from, to, both_ways: false, setup } };
        Ok(self.machines(record.cell(Field::Machine)?).map(|machines| StatementKind::Setup { machines, source }))
    }

    fn values(&mut self, cell: Option<&Cell>, attribute: &Word) -> Selection {
        let is_known = |name: &str| self.catalog.values_of(&attribute.text).is_some_and(|values| values.mentions(name));
        let is_any = |cell: &&Cell| cell.bare() == "*" || (cell.bare().eq_ignore_ascii_case("any") && !is_known("any"));
        let Some(cell) = cell.filter(|cell| !is_any(cell)) else { return Selection::All };
        let words = cell_names::list(cell, &["|"], is_known);
        self.unknown.extend(words.iter().filter(|word| !is_known(&word.text)).cloned());
        Selection::Named(words)
    }

    /// `None` if the row is for none of the plant's.
    fn machines(&mut self, cell: Option<&Cell>) -> Option<Selection> {
        let is_known = |name: &str| self.catalog.knows_machine(name);
        let Some(Selection::Named(mut words)) = cell.map(|cell| machine_selection(cell, is_known)) else {
            return Some(self.within.clone());
        };
        self.unknown_machines.extend(words.extract_if(.., |word| !is_known(&word.text)));
        self.catalog.groups.spell_out(&mut words);
        if let Selection::Named(within) = self.within {
            words.retain(|word| within.iter().any(|own| loose_form(&own.text) == loose_form(&word.text)));
        }
        (!words.is_empty()).then_some(Selection::Named(words))
    }
}
