//! Dispatching by apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997): a machine that falls
//! free takes the operation that is most urgent for its length, needs least setup, and suits the machine best.

use index_vec::{IndexVec, index_vec};

use super::tables::{Tables, excess, greatest, least};
use crate::plant::MachineId;
use crate::problem::OperationId;
use crate::random::Random;
use crate::schedule::Lot;
use crate::schedule::timing::Timer;

/// A machine chooses among about so many of the most urgent operations, so that a huge plant takes no longer for each.
const MOST_CANDIDATES: usize = 400;

/// What each consideration counts against the logarithm of an operation's weight for its length.
#[derive(Debug, Clone, Copy)]
pub struct Rule {
    /// For each mean work of slack, of setup, and of waiting for the operation.
    slack: f64,
    setup: f64,
    idling: f64,
    /// For the logarithm of how much slower the machine is than the operation's quickest.
    slowness: f64,
    /// How many times its length an operation is expected to take, with its wait in the queue.
    lead_time: f64,
}

impl Rule {
    pub const USUAL: Self = Self { slack: 0.2, setup: 1.7, idling: 2.5, slowness: 4.0, lead_time: 2.0 };

    /// No values suit every plant, so the search tries some.
    pub fn varied(self, random: &mut Random) -> Self {
        let Self { slack, setup, idling, slowness, lead_time } = self;
        let vary = |value: f64| value * 3_f64.powf(random.unit() - random.unit());
        let [slack, setup, idling, slowness, lead_time] = [slack, setup, idling, slowness, lead_time].map(vary);
        Self { slack, setup, idling, slowness, lead_time }
    }
}

/// A lot whose predecessors have been dispatched, in the queue of its first machine.
struct Queued {
    lot: Lot,
    slot: u32,
    ready: f64,
    latest_start: f64,
    /// The part of its priority that does not change.
    merit: f64,
}

struct Station {
    /// The most urgent last.
    queue: Vec<Queued>,
    slot: u32,
    free: f64,
    /// When it next chooses. Infinite while its queue is empty.
    wakes: f64,
}

struct Dispatcher<'a> {
    tables: &'a Tables<'a>,
    rule: Rule,
    mean_work: f64,
    stations: IndexVec<MachineId, Station>,
    /// Each operation's due date and weight, with those that it takes on from the operations after it.
    dues: IndexVec<OperationId, (f64, f64)>,
    ends: IndexVec<OperationId, Option<f64>>,
    steps: u64,
}

/// The lots and the steps taken. `None` if some operation cannot be made in one run on a machine.
pub fn dispatch(tables: &Tables<'_>, rule: Rule) -> Option<(Vec<Lot>, u64)> {
    let mut dispatcher = Dispatcher::new(tables, rule);
    let (mut timer, mut lots) = (Timer::new(tables.problem), Vec::new());
    let needed = |operations: &[OperationId]| operations.iter().filter(|&&id| tables.operations[id].is_needed).count();
    let mut awaited: IndexVec<OperationId, usize> =
        tables.operations.iter().map(|table| needed(&table.predecessors)).collect();
    let mut first: Vec<OperationId> = tables.needed.iter().copied().filter(|&id| awaited[id] == 0).collect();
    first.sort_by(|&a, &b| dispatcher.dues[b].0.total_cmp(&dispatcher.dues[a].0));
    first.into_iter().for_each(|id| dispatcher.enqueue(id));
    while let Some(lot) = dispatcher.next_lot() {
        let run = timer.place(lot);
        timer.record(run);
        dispatcher.record(lot, run.end);
        lots.push(lot);
        for &later in &tables.operations[lot.operation].successors {
            awaited[later] -= 1;
            if awaited[later] == 0 && tables.operations[later].is_needed {
                dispatcher.enqueue(later);
            }
        }
    }
    (lots.len() == tables.needed.len()).then_some((lots, dispatcher.steps))
}

impl<'a> Dispatcher<'a> {
    fn new(tables: &'a Tables<'a>, rule: Rule) -> Self {
        let quickest = |id: OperationId| tables.operations[id].modes.first().map_or(0.0, |mode| mode.work);
        let own = tables.operations.iter().map(|table| (least(table.due, table.deadline), table.weight));
        let mut dues: IndexVec<OperationId, (f64, f64)> = own.collect();
        for &id in tables.problem.by_precedence.iter().rev() {
            let (table, (due, weight)) = (&tables.operations[id], dues[id]);
            for &earlier in &table.predecessors {
                dues[earlier] = (
                    least(dues[earlier].0, due - rule.lead_time * quickest(id) - table.wait),
                    greatest(dues[earlier].1, weight),
                );
            }
        }
        let stations = tables.problem.machines.iter().map(|machine| Station {
            queue: Vec::new(),
            slot: machine.initial_slot() as u32,
            free: machine.available,
            wakes: f64::INFINITY,
        });
        let mean_work = tables.needed.iter().map(|&id| quickest(id)).sum::<f64>() / tables.needed.len() as f64;
        Self {
            tables,
            rule,
            mean_work,
            stations: stations.collect(),
            dues,
            ends: index_vec![None; tables.operations.len()],
            steps: 0,
        }
    }

    fn enqueue(&mut self, id: OperationId) {
        let (tables, table, (due, weight)) = (self.tables, &self.tables.operations[id], self.dues[id]);
        let ready = table
            .predecessors
            .iter()
            .filter_map(|&earlier| self.ends[earlier])
            .fold(table.release, |ready, end| greatest(ready, end + table.wait));
        for mode in table.modes.iter().filter(|mode| tables.techs[mode.tech].has_room_for(mode.work)) {
            let Some(holding) = tables.techs[mode.tech].holdings.first() else { continue };
            let (lot, station) = (tables.lot(id, mode, 1.0), &mut self.stations[holding.machine]);
            let weight = if weight > 0.0 { weight } else { tables.mean_weight };
            let merit = (weight / lot.work).ln() - self.rule.slowness * (lot.work / table.modes[0].work).ln();
            // Without a due date it is less urgent than any with one.
            let latest_start = least(due, tables.opening() + tables.forbidden) - lot.work;
            let position = station.queue.partition_point(|other| self.dues[other.lot.operation].0 >= due);
            station.queue.insert(position, Queued { lot, slot: holding.slot, ready, latest_start, merit });
            station.wakes = least(station.wakes, greatest(station.free, ready));
            self.steps += 30;
        }
    }

    fn next_lot(&mut self) -> Option<Lot> {
        loop {
            let (machine, station) =
                self.stations.iter_mut_enumerated().min_by(|a, b| a.1.wakes.total_cmp(&b.1.wakes))?;
            let now = Some(station.wakes).filter(|time| time.is_finite())?;
            let (mut best, mut first_ready) = (None, f64::INFINITY);
            let first = station.queue.len().saturating_sub(MOST_CANDIDATES);
            station.queue.extract_if(first.., |queued| self.ends[queued.lot.operation].is_some()).for_each(drop);
            for queued in &station.queue[first..] {
                let setup = self.tables.setup(machine, station.slot, queued.slot);
                let loss = self.rule.slack * excess(queued.latest_start, now)
                    + self.rule.setup * setup
                    + self.rule.idling * excess(queued.ready, now + setup);
                let priority = queued.merit - loss / self.mean_work;
                if best.is_none_or(|(_, highest)| priority > highest) {
                    best = Some((queued.lot, priority));
                }
                first_ready = least(first_ready, queued.ready);
            }
            self.steps += (20 + station.queue.len() - first) as u64;
            match best {
                Some((lot, _)) if first_ready <= now => return Some(lot),
                None if first > 0 => {}
                _ => station.wakes = first_ready,
            }
        }
    }

    fn record(&mut self, lot: Lot, end: f64) {
        self.ends[lot.operation] = Some(end);
        for holding in &self.tables.techs[lot.tech].holdings {
            let station = &mut self.stations[holding.machine];
            // A machine chooses when it can work again, not when it stops.
            let free =
                self.tables.problem.machines[holding.machine].calendar.place(end, 1e-6 * self.mean_work, true).start;
            (station.slot, station.free, station.wakes) = (holding.slot, free, greatest(station.wakes, free));
        }
    }
}
