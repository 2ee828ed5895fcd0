//! An account of the rows of rates that were skipped.

use std::collections::HashMap;

use super::RateReader;
use crate::input::tables::fields::Field;
use crate::input::tables::record::Record;
use crate::input::tables::rows::Records;
use crate::input::tables::strangers;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::listing;
use crate::input::text::reporter::Reporter;
use crate::wording::{count, excerpt};

impl RateReader<'_> {
    /// A skipped product that is called nearly like an ordered one, and has only machines that this lacks.
    pub(super) fn doubt_misspelt(&self, records: &Records, reporter: &mut Reporter) {
        const MOST_COMPARED: usize = 200_000;
        let (entries, strays) = (&self.catalog.entries, self.stray_steps(records));
        let skipped = self.unordered.iter().filter(|&&product| !records.line.ignores(&entries[product].name.text));
        for (position, product) in skipped.enumerate() {
            let entry = &entries[*product];
            let ordered = self.routings.keys().take_while(|_| position * self.routings.len() < MOST_COMPARED);
            let mut ordered = ordered.map(|&product| &entries[product]).filter(|other| other.is_declared);
            let alike = ordered.find(|other| {
                other.machines.is_disjoint(&entry.machines) && strangers::is_close(&entry.name.text, &other.name.text)
            });
            let Some(meant) = alike.or(strays.get(product).map(|&owner| &entries[owner])) else { continue };
            let fault = Fault::new(
                &entry.name.span,
                format!("`{}` is skipped, as it is not ordered", excerpt(&entry.name.text)),
            );
            let ignore = records.line.how_to_ignore(&entry.name.text);
            reporter.caution(fault.help(format!("did you mean `{}`? If not, {ignore}", excerpt(&meant.name.text))));
        }
    }

    /// Each product of one row whose step would complete the routing beside it, and that routing's product.
    fn stray_steps(&self, records: &Records) -> HashMap<usize, usize> {
        let (field, names) = if records.is_by_order {
            (Field::Order, &self.catalog.jobs)
        } else {
            (Field::Product, &self.catalog.products)
        };
        let row = |record: Record<'_>| {
            Some((names.get(record.raw(field)?.bare())?, record.raw(Field::Step)?.number(records.style).ok()?))
        };
        let rows: Vec<(usize, f64)> = records.iter().filter_map(row).collect();
        let mut counts: HashMap<usize, usize> = HashMap::new();
        rows.iter().for_each(|(product, _)| *counts.entry(*product).or_default() += 1);
        let pairs = rows
            .windows(2)
            .filter(|pair| pair[0].1 < pair[1].1)
            .flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]);
        let completes = |((stray, number), (owner, _)): &((usize, f64), (usize, f64))| {
            counts[stray] == 1 && self.routings.get(owner).is_some_and(|routing| routing.lacks_number(*number))
        };
        pairs.filter(completes).map(|((stray, _), (owner, _))| (stray, owner)).collect()
    }

    pub(super) fn note_skipped(&self, records: &Records, reporter: &mut Reporter) {
        let mut parts = Vec::new();
        if self.unordered_rows > 0 {
            let (rows, names) = (
                count(self.unordered_rows, "row"),
                listing(self.unordered.iter().map(|&product| &*self.catalog.entries[product].name.text)),
            );
            parts.push(format!("{rows} for what is not ordered ({names})"));
        }
        if self.rows_without_rate > 0 {
            parts.push(format!("{} without a rate or not capable", count(self.rows_without_rate, "row")));
        }
        if !parts.is_empty() {
            reporter.note(&format!("{}: skipped {}", records.name, parts.join(", and ")));
        }
    }
}
