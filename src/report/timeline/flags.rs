//! Releases, due dates and deadlines, as rows of flags beside the machines.

use super::Timeline;
use crate::plant::OrderId;
use crate::wording::{count, some_of};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FlagKind {
    Release,
    Due,
    Deadline,
}

impl FlagKind {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Release => "release",
            Self::Due => "due",
            Self::Deadline => "deadline",
        }
    }

    pub fn noun(self) -> &'static str {
        if self == Self::Due { "due date" } else { self.heading() }
    }
}

/// All orders that share a time.
pub struct Flag {
    pub time: f64,
    pub orders: usize,
    /// Whether it is a due date that any of them misses.
    pub is_missed: bool,
    /// The longest first. Each names or counts its orders, or the late ones.
    pub labels: Vec<String>,
    pub tip: String,
}

pub struct FlagRow {
    pub kind: FlagKind,
    /// By time. A label goes to the left of its flag, where the work that it concerns lies, or else to the right.
    pub flags: Vec<Flag>,
    /// Orders whose time lies before or after the chart.
    pub outside: usize,
}

impl FlagRow {
    /// Counts what the row does not tell, if `unlabelled` orders stand at flags that had no room for a label.
    pub fn left_out(&self, unlabelled: usize) -> Option<String> {
        let all = self.outside + self.flags.iter().map(|flag| flag.orders).sum::<usize>();
        let of_all = |some: usize| format!("{some} of {}", count(all, self.kind.noun()));
        match (self.outside, unlabelled) {
            (0, 0) => None,
            (outside, 0) => Some(format!("{} outside the chart", of_all(outside))),
            (0, _) => Some(format!("{} without a label", of_all(unlabelled))),
            (outside, _) => Some(format!("{} outside the chart and {unlabelled} without a label", of_all(outside))),
        }
    }
}

impl Timeline<'_> {
    /// Only the kinds that the plant has.
    pub fn flag_rows(&self) -> Vec<FlagRow> {
        let rows = [FlagKind::Release, FlagKind::Due, FlagKind::Deadline].map(|kind| self.flag_row(kind));
        rows.into_iter().filter(|row| row.outside + row.flags.len() > 0).collect()
    }

    pub fn flag_time(&self, kind: FlagKind, order: OrderId) -> Option<f64> {
        let rules = &self.digest.plant.rules;
        match kind {
            FlagKind::Release => Some(rules.window[order].release).filter(|&time| time > 0.0),
            FlagKind::Due => rules.due[order].map(|due| due.time),
            FlagKind::Deadline => Some(rules.window[order].deadline).filter(|time| time.is_finite()),
        }
    }

    pub fn shows(&self, time: f64) -> bool {
        (self.span.start..=self.span.end).contains(&time)
    }

    fn flag_row(&self, kind: FlagKind) -> FlagRow {
        let all = self.digest.plant.orders.indices().filter_map(|order| Some((self.flag_time(kind, order)?, order)));
        let (mut shown, outside): (Vec<_>, Vec<_>) = all.partition(|&(time, _)| self.shows(time));
        shown.sort_by(|a, b| a.0.total_cmp(&b.0));
        let flags = shown.chunk_by(|a, b| a.0 == b.0).map(|group| self.flag(kind, group));
        FlagRow { kind, flags: flags.collect(), outside: outside.len() }
    }

    fn flag(&self, kind: FlagKind, group: &[(f64, OrderId)]) -> Flag {
        const MOST_IN_A_LABEL: usize = 8;
        const MOST_IN_A_TIP: usize = 30;
        let (digest, time) = (self.digest, group[0].0);
        let names = |most| some_of(group.iter().map(|&(_, order)| digest.plant.orders[order].name.to_string()), most);
        let late = group.iter().filter(|&&(_, order)| kind == FlagKind::Due && digest.late_by(order).is_some());
        let late: Vec<String> = late.map(|&(_, order)| digest.plant.orders[order].name.to_string()).collect();
        let (all, total) = (group.len(), count(group.len(), digest.order_noun()));
        let are_alike = late.is_empty() || late.len() == all;
        // A flag that is missed never counts its orders without saying how many of them are late.
        let labels = [
            (are_alike && all <= MOST_IN_A_LABEL).then(|| names(MOST_IN_A_LABEL)),
            (!are_alike && late.len() <= 2).then(|| format!("{} late, of {total}", late.join(", "))),
            (!are_alike).then(|| format!("{} of {all} late", late.len())),
            (all > 1).then(|| if late.is_empty() { total } else { format!("{} late", late.len()) }),
        ];
        let (is_missed, late) = (!late.is_empty(), (!are_alike).then(|| some_of(late.into_iter(), MOST_IN_A_TIP)));
        let when = if kind == FlagKind::Release { digest.times.moment(time) } else { digest.times.cutoff(time) };
        let tip = format!("{} {when}\n{}", kind.heading(), names(MOST_IN_A_TIP));
        let tip = tip + &late.map(|names| format!("\nLate: {names}")).unwrap_or_default();
        Flag { time, orders: group.len(), is_missed, labels: labels.into_iter().flatten().collect(), tip }
    }
}
