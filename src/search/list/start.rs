//! The lists that a search starts from.

use super::{ListSearch, Timed};
use crate::plant::Objective;
use crate::problem::{Feature, Operation};
use crate::schedule::serial::{Activity, producers_first, routings_together};
use crate::schedule::{Lot, Schedule};
use crate::search::dispatch::{by_urgency, dispatch};
use crate::search::tour;

impl ListSearch<'_> {
    /// The best of a dispatched list, a trip through its routings, and the incumbent's schedule. Each is offered at once.
    pub(super) fn first_list(&mut self) -> Option<Timed> {
        let lots = dispatch(self.tables, &by_urgency(self.tables))
            .or_else(|| Some(self.incumbent.best()?.lots(self.problem)))?;
        let mut best = self.list_of(&lots);
        self.offer(&best);
        if let Some(trip) = self.shortest_trip(&best.list).filter(|trip| self.beats(trip, &best)) {
            best = trip;
            self.offer(&best);
        }
        self.take_over(&mut best);
        Some(best)
    }

    /// So that there is a schedule at once.
    pub fn offer_first_list(&mut self) {
        self.first_list();
    }

    pub(super) fn random_list(&mut self) -> Option<Timed> {
        let mut operations = self.tables.needed.clone();
        self.mover.random.shuffle(&mut operations);
        Some(self.list_of(&dispatch(self.tables, &operations)?))
    }

    fn list_of(&mut self, lots: &[Lot]) -> Timed {
        let lots = routings_together(self.problem, &producers_first(self.problem, lots));
        self.time(lots.into_iter().map(Activity::Run).collect())
    }

    /// The list that surely gives the schedule again, and simpler ones that may.
    pub(super) fn lists_of(&self, schedule: &Schedule) -> [Vec<Activity>; 3] {
        let exact = schedule.activities(self.problem);
        let lots: Vec<Lot> = exact.iter().filter_map(Activity::lot).collect();
        let [together, plain] =
            [routings_together(self.problem, &lots), lots].map(|lots| lots.into_iter().map(Activity::Run).collect());
        [together, plain, exact]
    }

    /// Where routings may not wait, the time that each adds depends only on the one before it. Their best order
    /// is then a travelling salesman's trip (Piehler, 1960).
    fn shortest_trip(&mut self, list: &[Activity]) -> Option<Timed> {
        /// The trip takes the square of this in time.
        const MOST_ROUTINGS: usize = 500;
        let operations = &self.problem.operations;
        let own = |activity: &Activity| activity.lot().map(|lot| &operations[lot.operation]);
        let is_rigid =
            |own: &Operation| own.predecessors.is_empty() || (own.predecessors.len() == 1 && own.within == own.wait);
        let mut routings: Vec<&[Activity]> =
            list.chunk_by(|_, next| own(next).is_some_and(|next| !next.predecessors.is_empty())).collect();
        let is_chain = |pair: &[Activity]| {
            own(&pair[1]).zip(pair[0].lot()).is_some_and(|(next, lot)| next.predecessors == [lot.operation])
        };
        let suits = self.problem.objective() == Objective::Makespan
            && self.problem.has(Feature::LongestWaits)
            && (4..=MOST_ROUTINGS).contains(&routings.len())
            && operations.iter().all(is_rigid)
            && routings.iter().all(|routing| routing.windows(2).all(is_chain));
        if !suits {
            return None;
        }
        routings.insert(0, &[]);
        let mut legs = Vec::new();
        for (position, from) in routings.iter().enumerate() {
            let mut end = |to: &[Activity]| self.time([from, to].concat()).tally.figures.makespan;
            let own_end = end(&[]);
            legs.push(
                routings
                    .iter()
                    .enumerate()
                    .map(|(other, to)| if other == position { f64::INFINITY } else { end(to) - own_end })
                    .collect::<Vec<f64>>(),
            );
            if self.effort.limit.is_reached() {
                return None;
            }
        }
        // What all ways into a routing have in common says nothing about which is near.
        for to in 0..legs.len() {
            let mean =
                legs[1..].iter().map(|row| row[to]).filter(|leg| leg.is_finite()).sum::<f64>() / legs.len() as f64;
            legs.iter_mut().for_each(|row| row[to] -= mean);
        }
        for row in &mut legs {
            let least = row.iter().copied().fold(f64::INFINITY, f64::min);
            row.iter_mut().for_each(|leg| *leg -= least);
        }
        // Each cooling takes its heat from the trip that it starts with.
        for _ in 0..2 {
            let trip = tour::shorten(&legs, 5_000 * legs.len(), &mut self.mover.random);
            legs = trip.iter().map(|&from| trip.iter().map(|&to| legs[from][to]).collect()).collect();
            routings = trip.iter().map(|&stop| routings[stop]).collect();
        }
        Some(self.time(routings.concat()))
    }
}
