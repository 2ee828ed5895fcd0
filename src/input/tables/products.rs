//! The product master. Each of its other columns is an attribute, which changeovers may go by.

use std::collections::{HashMap, HashSet};

use super::catalog::Catalog;
use super::cell_names;
use super::fields::Field;
use super::heading::Heading;
use super::record::says_nothing;
use super::rows::Records;
use super::strangers;
use crate::input::statement::{Details, DetailsLine, SetupSource, Statement, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::{listing, loose_form};
use crate::input::text::reporter::Reporter;
use crate::wording::excerpt;

pub fn statements(records: &Records, catalog: &mut Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    let attributes: Vec<(usize, Word)> =
        records.unused.iter().map(|&at| (at, cell_names::whole(&records.table.header[at]))).collect();
    attributes.iter().for_each(|(_, attribute)| _ = catalog.attribute(&attribute.text));
    let family = attributes.iter().find(|(_, attribute)| Field::Family.fits(&Heading::parse(&attribute.text)));
    let (mut given, mut unknown) = (HashMap::new(), Vec::new());
    let statements = records.read_rows(reporter, |record| {
        let product = record.needed_name(Field::Product)?;
        let filled = attributes.iter().filter_map(|(at, attribute)| Some((attribute, record.row.get(*at)?)));
        let has: Vec<(Word, Word)> = filled
            .clone()
            .filter(|(_, cell)| !says_nothing(cell))
            .map(|(name, cell)| (name.clone(), cell_names::whole(cell)))
            .collect();
        has.iter().for_each(|(name, value)| _ = catalog.attribute(&name.text).insert(&value.text, ()));
        let mut kinds = Vec::new();
        for entry in catalog.made_as(&product.text) {
            if let Some((cell, defect)) = filled.clone().find_map(|(_, cell)| Some(cell).zip(cell.defect())) {
                return Err(Fault::new(&cell.span, defect));
            }
            let step = entry.step_of(record)?;
            let mut new = Vec::new();
            for (name, value) in &has {
                let key =
                    (entry.name.text.clone(), step.as_ref().map(|step| step.text.clone()), loose_form(&name.text));
                match given.insert(key, value.clone()) {
                    None => new.push((name.clone(), value.clone())),
                    Some(earlier) if loose_form(&earlier.text) == loose_form(&value.text) => {}
                    Some(earlier) => {
                        let message = format!(
                            "two rows disagree on the `{}` of `{}`",
                            excerpt(&name.text),
                            excerpt(&product.text)
                        );
                        return Err(Fault::new(&value.span, message).earlier(earlier.span.start));
                    }
                }
            }
            let details = Details { has: new, ..Details::default() };
            kinds.push(StatementKind::Details(Box::new(DetailsLine {
                product: Some(entry.name.clone()),
                step,
                details,
            })));
        }
        let own = has.iter().find(|(name, _)| family.is_some_and(|(_, family)| family.span == name.span));
        if let Some((_, family)) = own.filter(|_| record.raw(Field::Step).is_none()) {
            catalog.suggest_family(&product.text, family);
        }
        if kinds.is_empty() && !catalog.is_declared(&product.text) {
            unknown.extend((!catalog.products.mentions(&product.text)).then(|| product.clone()));
            // Its attributes are known, though nothing in this plant may have them.
            catalog.skipped_families.push(product.clone());
            let details = Details { has, ..Details::default() };
            kinds.push(StatementKind::Details(Box::new(DetailsLine { product: Some(product), step: None, details })));
        }
        Ok(kinds)
    });
    strangers::report_slips(&unknown, "product", &unlisted(records, catalog), &records.line, reporter);
    statements
}

/// Those attributes that no changeover goes by stay among the unused columns. If any does, each product needs a row.
pub fn compare_with_changeovers<'a>(
    records: &mut Records,
    catalog: &Catalog,
    statements: impl Iterator<Item = &'a Statement>,
) {
    let used = statements.filter_map(|statement| match &statement.kind {
        StatementKind::Setup { source: SetupSource::By { attribute, .. }, .. } => Some(loose_form(&attribute.text)),
        _ => None,
    });
    let used: HashSet<String> = used.collect();
    let is_used = |title: &str| used.contains(&loose_form(title)) || Field::Family.fits(&Heading::parse(title));
    let unused = records.unused.len();
    records.unused.retain(|&at| !is_used(&cell_names::whole(&records.table.header[at]).text));
    let lacking = unlisted(records, catalog).into_iter().filter(|name| catalog.made_as(name).next().is_some());
    let lacking: Vec<&str> = lacking.filter(|name| !records.line.ignores(name)).collect();
    if let Some(first) = lacking.first().filter(|_| !used.is_empty() && records.unused.len() < unused) {
        let message =
            format!("changeovers go by attributes, but there is no row for {}", listing(lacking.iter().copied()));
        let help = format!("add one; a row with only its name says that `{}` has none", excerpt(first));
        records.excused.get_mut().push(Fault::new(&records.table.header[0].span, message).help(help));
    }
}

/// What the orders and the machines' states name, and the table does not.
fn unlisted<'a>(records: &Records, catalog: &'a Catalog) -> Vec<&'a str> {
    let listed: HashSet<String> =
        records.cells(Field::Product).map(|cell| loose_form(&cell_names::whole(cell).text)).collect();
    catalog.wanted.names().filter(|name| !listed.contains(&loose_form(name))).collect()
}
