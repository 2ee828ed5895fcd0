//! The resources that a row of rates needs: `2 Operators, Mould`.

use super::catalog::Catalog;
use super::cell_names;
use super::columns::is_figure;
use super::fields::Field;
use super::record::Record;
use crate::input::statement::{ResourceLine, StatementKind, Word, WrittenNeed};
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::{Names, loose_form};
use crate::input::text::table::Cell;
use crate::wording::excerpt;

pub fn in_cell(cell: &Cell, resources: &Names<()>) -> Vec<WrittenNeed> {
    let need = |piece: Word| {
        let counted = piece.text.split_once([' ', '×']).filter(|_| resources.get_exact(&piece.text).is_none());
        let counted = counted.and_then(|(count, name)| Some((count.trim_end_matches('x').parse().ok()?, name.trim())));
        let Some((units, name)) = counted else { return WrittenNeed { resource: piece, units: 1 } };
        let name = name.strip_prefix("x ").or(name.strip_prefix("× ")).unwrap_or(name);
        WrittenNeed { resource: cell_names::whole(&Cell::of_text(name, piece.span.clone())), units }
    };
    let pieces = cell_names::list(cell, &[",", "+", ";"], |name| resources.mentions(name));
    pieces.into_iter().map(need).filter(|need| need.units > 0).collect()
}

/// A plant that lists no resources has one of each tool that `with needs` names. `declared` gains those.
pub fn of_row(
    record: Record<'_>,
    catalog: &mut Catalog,
    declared: &mut Vec<StatementKind>,
) -> Result<Vec<WrittenNeed>, Fault> {
    let Some(cell) = record.cell(Field::Needs)? else { return Ok(Vec::new()) };
    let mut needs: Vec<WrittenNeed> = Vec::new();
    for mut need in in_cell(cell, &catalog.resources) {
        // Mould 12 is not press 12.
        if let Some(column) =
            record.records.column(Field::Needs).filter(|_| !catalog.lists_resources && is_figure(cell))
        {
            need.resource.text = format!("{} {}", record.records.first_title(column), need.resource.text);
        }
        let name = &need.resource;
        let is_tool =
            !catalog.lists_resources && !cell.bare().starts_with(&format!("{} x ", need.units)) && need.units == 1;
        if is_tool && !catalog.resources.mentions(&name.text) {
            catalog.resources.insert(&name.text, ());
            declared.push(StatementKind::Resource(ResourceLine { name: name.clone(), units: 1, is_kept: false }));
        }
        let fault = |problem: &str| Fault::new(&name.span, format!("resource `{}` {problem}", excerpt(&name.text)));
        let own = |word: &Word| {
            catalog.resources.get_exact(&word.text).map_or(loose_form(&word.text), |()| word.text.clone())
        };
        if catalog.resources.get(&name.text).is_none() {
            let fault = fault("is not known").help("list it, with its units, in the table `resources`");
            record.reject(Field::Needs, fault.maybe_help(catalog.resources.advice(&name.text)))?;
        } else if needs.iter().any(|earlier| own(&earlier.resource) == own(name)) {
            record.reject(Field::Needs, fault("is listed twice").help("write `2` before its name"))?;
        } else {
            needs.push(need);
        }
    }
    Ok(needs)
}
