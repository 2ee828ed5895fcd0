//! The families that tables name. Where each order has its own routing, its product is a family too.

use std::collections::HashMap;

use super::{Catalog, Entry};
use crate::input::statement::{Change, Selection, SetupSource, Statement, StatementKind, Word, WrittenSetup};
use crate::input::text::duration::Duration;

impl Catalog {
    /// Whether a product or a family is called so.
    pub fn is_label(&self, name: &str) -> bool {
        self.products.mentions(name) || self.labels.mentions(name)
    }

    /// For a product that the rates give no family.
    pub fn suggest_family(&mut self, product: &str, family: &Word) {
        if self.products.mentions(&family.text) || self.typed_labels.mentions(&family.text) {
            return;
        }
        self.labels.insert(&family.text, ());
        self.skipped_families.push(family.clone());
        for position in self.positions_made_as(product) {
            let entry = &mut self.entries[position];
            entry.family = entry.family.take().or(entry.step_families.is_empty().then(|| family.clone()));
        }
    }

    /// `statements` are all the plant's others.
    pub fn families(&self, statements: &mut [Statement]) -> Vec<StatementKind> {
        let has_setups = statements.iter().any(|statement| {
            matches!(&statement.kind, StatementKind::Setup { source, .. } if !matches!(source, SetupSource::By { .. } | SetupSource::Needs(_)))
        });
        let entries = || self.entries.iter().filter(|entry| entry.is_declared);
        let of_steps = |entry: &'_ Entry| entry.step_families.clone();
        let own = entries()
            .flat_map(|entry| entry.family.clone().zip(Some(entry.name.clone())).into_iter().chain(of_steps(entry)));
        let kinds = entries().filter_map(|entry| entry.job_of.clone().zip(Some(entry.name.clone())));
        let kinds: Vec<_> = kinds.filter(|(kind, _)| has_setups && !self.is_declared(&kind.text)).collect();
        let mut families = gathered(own.chain(kinds.clone()));
        // A family that is called like its one product says nothing new.
        families.retain(|(name, members)| !matches!(&members[..], [only] if only.text == name.text));
        statements.iter_mut().for_each(|statement| self.set_for_a_job(statement));
        let is_plain = |job: &Word| {
            self.products
                .get(&job.text)
                .is_some_and(|at| self.entries[at].family.is_none() && self.entries[at].steps.is_empty())
        };
        let alike =
            gathered(kinds.into_iter().filter(|(_, job)| is_plain(job))).into_iter().filter(|(_, jobs)| jobs.len() > 1);
        let families = families.into_iter().map(|(name, members)| StatementKind::Family { name, members });
        families.chain(alike.map(|(kind, _)| no_changeover_within(kind))).collect()
    }

    /// A machine that is set for a product, or a family, is set for the first of its jobs there.
    fn set_for_a_job(&self, statement: &mut Statement) {
        let StatementKind::Initial { machines: Selection::Named(machines), label } = &mut statement.kind else {
            return;
        };
        let is_named = |word: &Word| word.text.eq_ignore_ascii_case(&label.text);
        let jobs = || {
            self.entries.iter().filter(|entry| entry.is_job && entry.job_of.iter().chain(&entry.family).any(is_named))
        };
        let here = jobs().find(|job| machines.iter().all(|machine| job.uses(&machine.text))).or(jobs().next());
        if let Some(job) = here.filter(|_| !self.is_declared(&label.text)) {
            label.text = job.name.text.clone();
        }
    }
}

/// Each family with its members, from pairs of the two.
fn gathered(pairs: impl Iterator<Item = (Word, Word)>) -> Vec<(Word, Vec<Word>)> {
    let mut families: Vec<(Word, Vec<Word>)> = Vec::new();
    let mut positions = HashMap::new();
    for (family, member) in pairs {
        let position = *positions.entry(family.text.to_lowercase()).or_insert(families.len());
        families.extend((position == families.len()).then(|| (family, Vec::new())));
        families[position].1.push(member);
    }
    families
}

/// Two jobs of one product follow each other as two orders of it would.
fn no_changeover_within(kind: Word) -> StatementKind {
    let side = Selection::Named(vec![kind]);
    let change =
        Change { from: side.clone(), to: side, both_ways: false, setup: WrittenSetup::Takes(Duration::plain(0.0)) };
    StatementKind::Setup { machines: Selection::All, source: SetupSource::Pairs(change) }
}
