//! An account of the rows of rates that were skipped.

use super::RateReader;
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
        let entries = &self.catalog.entries;
        let skipped = self
            .unordered
            .iter()
            .map(|&product| &entries[product])
            .filter(|entry| !records.line.ignores(&entry.name.text));
        for entry in skipped.take(MOST_COMPARED / self.routings.len().max(1)) {
            let mut ordered = self.routings.keys().map(|&product| &entries[product]).filter(|other| other.is_declared);
            let meant = ordered.find(|other| {
                other.machines.is_disjoint(&entry.machines) && strangers::is_close(&entry.name.text, &other.name.text)
            });
            let Some(meant) = meant else { continue };
            let fault = Fault::new(
                &entry.name.span,
                format!("`{}` is skipped, as it is not ordered", excerpt(&entry.name.text)),
            );
            let ignore = records.line.how_to_ignore(&entry.name.text);
            reporter.caution(fault.help(format!("did you mean `{}`? If not, {ignore}", excerpt(&meant.name.text))));
        }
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
