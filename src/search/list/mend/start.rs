//! The lists that a repair starts from.

use index_vec::{IndexVec, index_vec};

use super::{Mended, Mender};
use crate::plant::PlannedRun;
use crate::problem::OperationId;
use crate::schedule::serial::{Activity, in_order_of_starts, producers_first, routings_together};
use crate::schedule::{Schedule, SetupStart};
use crate::search::adopt::{EarlierRun, carry_over};
use crate::search::dispatch::dispatch;

impl Mender<'_> {
    /// The planned sequences, with new work as late in the list as its due date and its successors allow.
    pub(super) fn carried_over(&mut self) -> Option<Mended> {
        let (tables, problem) = (self.search.tables, self.search.problem);
        let earlier = |run: &PlannedRun| {
            let end = problem.techs[run.tech?].calendar.finish(run.start, run.work);
            Some(EarlierRun { order: run.order, tech: run.tech, start: run.start, end })
        };
        let (mut lots, missing) =
            carry_over(tables, &self.counter.planned.iter().filter_map(earlier).collect::<Vec<_>>());
        self.counter.count(lots.iter().map(|lot| Some((lot.operation, lot.tech))));
        let mut times = vec![0.0; lots.len()];
        for (index, run) in self.counter.planned.iter().enumerate() {
            self.counter.position_of(index).into_iter().for_each(|position| times[position] = run.start);
        }
        let mut latest: IndexVec<OperationId, f64> = index_vec![f64::INFINITY; problem.operations.len()];
        lots.iter().zip(&times).rev().for_each(|(lot, &time)| latest[lot.operation] = time);
        for &id in problem.by_precedence.iter().rev().filter(|id| missing.contains(id)) {
            let own = &tables.operations[id];
            let end = own.successors.iter().map(|&later| latest[later]).fold(own.due.min(own.latest_end), f64::min);
            let is_pinned = own.predecessors.is_empty() && problem.plant().rules.window[own.order].at.is_some();
            let holds_nothing = own.modes.iter().all(|mode| problem.techs[mode.tech].machines.is_empty());
            latest[id] =
                if is_pinned && holds_nothing { f64::MIN } else { own.latest_start.min(end - own.least_length()) };
        }
        for lot in dispatch(tables, &missing)? {
            let position = times.partition_point(|&time| time < latest[lot.operation]);
            lots.insert(position, lot);
            times.insert(position, latest[lot.operation]);
        }
        let sorted = producers_first(problem, &lots);
        let setups = problem
            .plant()
            .earlier_plan()
            .iter()
            .flat_map(|plan| &plan.setups)
            .map(|&(machine, time)| SetupStart { machine, time })
            .collect::<Vec<_>>();
        let with_setups =
            (sorted == lots && !setups.is_empty()).then(|| in_order_of_starts(problem, &lots, &times, &setups));
        let plain =
            [routings_together(problem, &sorted), sorted].map(|lots| lots.into_iter().map(Activity::Run).collect());
        self.best_of(plain.into_iter().chain(with_setups))
    }

    pub(super) fn best_list_of(&mut self, schedule: &Schedule) -> Option<Mended> {
        self.search.tables.allows(&schedule.lots(self.search.problem)).then_some(())?;
        self.best_of(self.search.lists_of(schedule).into_iter().rev())
    }

    fn best_of(&mut self, lists: impl Iterator<Item = Vec<Activity>>) -> Option<Mended> {
        let all: Vec<Mended> =
            lists.map(|list| Mended { moves: self.count(&list), timed: self.search.time(list) }).collect();
        let is_better = |a: &Mended, b: &Mended| {
            self.beats(a, b) || (!self.beats(b, a) && a.timed.list.len() <= b.timed.list.len())
        };
        all.into_iter().reduce(|best, other| if is_better(&other, &best) { other } else { best })
    }
}
