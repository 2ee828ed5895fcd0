//! Resources: units pass from each holder to those that start after its end (Artigues et al., 2003).
//!
//! Such a flow holds a unit through pauses. Where one holder can work while another pauses, each *era* between two
//! edges of their stops has a flow of its own, among the holders that work in it.

use std::collections::HashMap;

use super::holders::{Ahead, HolderId, Relation};
use super::moments::{cut_at_edges, works_in};
use super::pairs::Pairs;
use super::precedence::Ancestors;
use super::{Builder, negated};
use crate::milp::Term;
use crate::plant::{Calendar, Interval, Objective, Resource, ResourceId};

/// A holder in one flow.
struct Member {
    holder: HolderId,
    units: f64,
    /// A sum that is 1 if it takes part, and else 0.
    presence: Vec<Term>,
}

/// The calendars whose edges part the eras; none if one flow is enough. Each holder comes with whether it may pause.
pub fn calendars_of_eras<'a>(
    resource: &Resource,
    holders: impl Iterator<Item = (&'a Calendar, bool)>,
) -> Vec<&'a Calendar> {
    let (mut calendars, mut any_pauses) = (Vec::new(), false);
    for (calendar, may_pause) in holders {
        any_pauses |= may_pause && calendar.has_stops();
        calendars.extend((!calendars.contains(&calendar)).then_some(calendar));
    }
    if any_pauses && calendars.len() > 1 && !resource.is_kept { calendars } else { Vec::new() }
}

impl Builder<'_> {
    pub(super) fn share_resources(&mut self, pairs: &Pairs, ancestors: &Ancestors) {
        let mut relations = HashMap::new();
        for (id, resource) in self.problem.resources.iter_enumerated() {
            let (holders, capacity) = (self.holders_of(id), f64::from(resource.units));
            let stints = holders.iter().map(|&(holder, _)| &self.holders[holder].stint);
            let calendars = calendars_of_eras(resource, stints.map(|stint| (stint.calendar, stint.may_pause)));
            let whole = Interval { start: self.modes.origin, end: self.modes.end };
            let eras: Vec<Option<Interval>> = match calendars.is_empty() {
                true => vec![None],
                false => cut_at_edges(whole, calendars.into_iter()).into_iter().map(Some).collect(),
            };
            for (number, era) in (1..).zip(eras) {
                let name = format!("{}_{number}", id.index() + 1);
                let members = self.members(&name, &holders, era, capacity);
                let mut related = Vec::new();
                for (first, a) in members.iter().enumerate() {
                    for (second, b) in members.iter().enumerate().skip(first + 1) {
                        let relate = || self.relate(a.holder, b.holder, pairs, ancestors);
                        related.push((first, second, *relations.entry((a.holder, b.holder)).or_insert_with(relate)));
                    }
                }
                if !self.keep_rivals_apart(&members, &related, capacity) {
                    self.pass_units_on(&name, &members, &related, capacity);
                }
            }
            self.limit_work(resource, &holders);
        }
    }

    /// With their units. One that needs more than there are cannot work.
    fn holders_of(&mut self, resource: ResourceId) -> Vec<(HolderId, f64)> {
        let mut holders = Vec::new();
        for (id, holder) in self.holders.iter_enumerated() {
            let Some(need) = holder.needs.iter().find(|need| need.resource == resource) else { continue };
            if need.units <= self.problem.resources[resource].units {
                holders.push((id, f64::from(need.units)));
            } else {
                self.milp.at_most("units", [(holder.stint.exists, 1.0)], 0.0);
            }
        }
        holders
    }

    /// None if there are units enough for all of them at once.
    fn members(
        &mut self,
        name: &str,
        holders: &[(HolderId, f64)],
        era: Option<Interval>,
        capacity: f64,
    ) -> Vec<Member> {
        let may_work = |&&(holder, _): &&(HolderId, f64)| {
            let (stint, window) = (&self.holders[holder].stint, self.holders[holder].stint.window);
            era.is_none_or(|era| window.start < era.end && era.start < window.end && works_in(stint.calendar, era))
        };
        let holders: Vec<(HolderId, f64)> = holders.iter().filter(may_work).copied().collect();
        if holders.iter().map(|&(_, units)| units).sum::<f64>() <= capacity {
            return Vec::new();
        }
        let member = |(holder, units)| Member { holder, units, presence: self.presence(name, holder, era) };
        holders.into_iter().map(member).collect()
    }

    /// A holder takes part unless it ends before the era, or starts after it.
    fn presence(&mut self, name: &str, holder: HolderId, era: Option<Interval>) -> Vec<Term> {
        let (stint, span) = (&self.holders[holder].stint, &self.holders[holder].span);
        let mut presence = vec![(stint.exists, 1.0)];
        let Some(era) = era else { return presence };
        if stint.window.start < era.start {
            let is_known = stint.known.is_some_and(|known| self.modes.is_by(known.end, era.start));
            let (over, spared) =
                (self.milp.binary(format!("de_{name}_{}", stint.label), is_known), stint.window.end - era.start);
            self.milp.at_most("era", span.end.iter().copied().chain([(over, spared)]), span.latest);
            presence.push((over, -1.0));
        }
        if era.end < stint.window.end {
            let is_known = stint.known.is_some_and(|known| self.modes.is_by(era.end, known.start));
            let to_come = self.milp.binary(format!("ds_{name}_{}", stint.label), is_known);
            self.milp.at_least("era", [(span.start, 1.0), (to_come, self.modes.origin - era.end)], 0.0);
            presence.push((to_come, -1.0));
        }
        self.milp.at_least("era", presence.iter().copied(), 0.0);
        presence
    }

    /// Of two holders that need too much together, one is ahead. Says whether that keeps all of them apart.
    fn keep_rivals_apart(&mut self, members: &[Member], related: &[(usize, usize, Relation)], capacity: f64) -> bool {
        let mut are_all_apart = true;
        for &(first, second, Relation { ahead, are_apart }) in related {
            let (a, b) = (&members[first], &members[second]);
            if let ([Ahead::If(forward), Ahead::If(backward)], true) = (ahead, a.units + b.units > capacity) {
                let terms = [(forward, -1.0), (backward, -1.0)];
                self.milp.at_most("rivals", a.presence.iter().chain(&b.presence).copied().chain(terms), 1.0);
            } else {
                are_all_apart &= are_apart;
            }
        }
        are_all_apart
    }

    /// Each holder receives and passes on no more than it needs. All that is not received comes from the pool.
    fn pass_units_on(&mut self, name: &str, members: &[Member], related: &[(usize, usize, Relation)], capacity: f64) {
        let both_ways = related.iter().flat_map(|&(a, b, own)| [(a, b, own.ahead[0]), (b, a, own.ahead[1])]);
        let mut hand_overs: Vec<_> = both_ways.filter(|(.., ahead)| !matches!(ahead, Ahead::Never)).collect();
        // In the known schedule, each holder in turn takes what those that have ended have left.
        let known = |member: usize| self.holders[members[member].holder].stint.known.unwrap_or(Interval::NEVER);
        hand_overs.sort_by(|a, b| known(a.1).start.total_cmp(&known(b.1).start));
        let has_ended: Vec<bool> =
            hand_overs.iter().map(|&(from, to, _)| self.modes.is_by(known(from).end, known(to).start)).collect();
        let mut left: Vec<f64> = members.iter().map(|own| own.units * self.milp.start_value(&own.presence)).collect();
        let mut lacking = left.clone();
        let need = |own: &Member| own.presence.iter().map(|&(column, sign)| (column, -sign * own.units)).collect();
        let mut given: Vec<Vec<Term>> = members.iter().map(need).collect();
        let (mut received, mut pooled) = (given.clone(), Vec::new());
        for ((from, to, ahead), has_ended) in hand_overs.into_iter().zip(has_ended) {
            let known = if has_ended { left[from].min(lacking[to]) } else { 0.0 };
            (left[from], lacking[to]) = (left[from] - known, lacking[to] - known);
            let most = members[from].units.min(members[to].units);
            let flow = self.milp.real(format!("g_{name}_{}_{}", from + 1, to + 1), most, known);
            match ahead {
                Ahead::If(column) => self.milp.at_most("hand", [(flow, 1.0), (column, -most)], 0.0),
                Ahead::Unless(column) => self.milp.at_most("hand", [(flow, 1.0), (column, most)], most),
                Ahead::Always | Ahead::Never => {}
            }
            given[from].push((flow, 1.0));
            received[to].push((flow, 1.0));
        }
        for (given, received) in given.into_iter().zip(received) {
            pooled.extend(negated(&received));
            self.milp.at_most("give", given, 0.0);
            self.milp.at_most("take", received, 0.0);
        }
        self.milp.at_most("units", pooled, capacity);
    }

    /// Only raises the LP bound: the units' work fits in the makespan.
    fn limit_work(&mut self, resource: &Resource, holders: &[(HolderId, f64)]) {
        if self.problem.objective() == Objective::Makespan && !holders.is_empty() {
            let share =
                |&(id, units): &(HolderId, f64)| (self.holders[id].stint.work, units / f64::from(resource.units));
            let load: Vec<Term> = holders.iter().map(share).collect();
            let alike = self.problem.machines.position(|machine| *machine.calendar == resource.calendar);
            self.fit_in_makespan("energy", alike, load, 0.0);
        }
    }
}
