//! The chain of runs, setups and waits that sets the makespan.

use super::gaps::{Cause, Gap};
use super::{Aside, Digest, Row, Table, Value};
use crate::plant::{Interval, MachineId};
use crate::schedule::RunId;
use crate::schedule::timing::{Hold, Wait};

impl Digest<'_> {
    /// Walks back from the last run, always to what it had to wait for.
    pub fn critical_chain(&self) -> Table {
        let runs = self.schedule.runs();
        let mut rows = Vec::new();
        let mut next = runs.indices().max_by(|&a, &b| runs[a].end.total_cmp(&runs[b].end));
        while let Some(id) = next {
            let mut row = self.run_row(id);
            row.cells.push(Value::Name(self.place(runs[id].tech)));
            rows.push(row);
            let Gap { held, stop, idle } = self.gap_before(id);
            rows.extend(
                idle.map(|idle| Aside::Wait.row(idle.start, idle.end, "idle, for no reason in the plant".into())),
            );
            rows.extend(stop.map(|stop| Aside::Stop.row(stop.start, stop.end, self.stop_text(id, stop))));
            next = match held {
                Some((span, cause)) => self.follow_cause(id, span, cause, &mut rows),
                None => self.follow_wait(id, &mut rows),
            };
        }
        rows.reverse();
        Table::new([self.run_headings(), vec!["On"]].concat(), rows).without_empty_columns()
    }

    /// Leads on to the run that frees the resource or yields the item, if there is one.
    fn follow_cause(&self, id: RunId, span: Interval, cause: Cause, rows: &mut Vec<Row>) -> Option<RunId> {
        let ending = self.run_that_ends(cause, id, span.end);
        let (start, what) = match (cause, ending) {
            (Cause::Resource(own), Some(_)) => (span.end, format!("{} comes free", self.plant.resources[own].name)),
            (Cause::Item(own), Some(_)) => (span.end, format!("{} comes into stock", self.plant.items[own].name)),
            _ => (
                if cause.sets_the_start() { self.plant.now() } else { span.start },
                self.cause_text(id, cause, span.end),
            ),
        };
        rows.push(Aside::Wait.row(start, span.end, what));
        if ending.is_some() || cause.sets_the_start() { ending } else { self.follow_wait(id, rows) }
    }

    /// Adds the rows of the run's longest wait, latest first, and gives the run at its beginning.
    fn follow_wait(&self, id: RunId, rows: &mut Vec<Row>) -> Option<RunId> {
        let Wait { hold, until } = self.waits[id];
        match hold {
            Hold::Release => {
                let what = if self.waits_for_the_past(id) {
                    "what is done or frozen".into()
                } else {
                    format!("waiting for the release of {}", self.plant.orders[self.run(id).order].name)
                };
                rows.extend((until > 0.0).then(|| Aside::Wait.row(0.0, until, what)));
                None
            }
            Hold::Predecessor { run, wait } => {
                let what = format!(
                    "wait after {}",
                    self.plant.operation_name(self.run(run).order, self.plant.techs[self.run(run).tech].step)
                );
                rows.extend((wait > 0.0).then(|| Aside::Wait.row(self.run(run).end, until, what)));
                Some(run)
            }
            Hold::Machine { machine, previous, setup: _ } => {
                rows.extend(self.preparation(id, machine, previous).into_iter().flatten());
                previous
            }
        }
    }

    /// The setup, the stop before it, and the time before the machine is available.
    fn preparation(&self, id: RunId, machine: MachineId, previous: Option<RunId>) -> [Option<Row>; 3] {
        let name = &self.plant.machines[machine].name;
        let free = previous.map_or(self.plant.rules.available[machine], |run| self.run(run).end);
        let setup = self.report.setup_before(machine, id);
        let changeover = |from| format!("setup {} on {name}", self.changeover(from, self.run(id).tech));
        let stop = setup.filter(|setup| setup.start > free);
        [
            setup.map(|setup| Aside::Setup.row(setup.start, setup.end, changeover(setup.from))),
            stop.map(|setup| match self.awaited_crew(id, machine, free) {
                Some(crew) => {
                    Aside::Wait.row(free, setup.start, format!("{name} waits for {}", self.plant.resources[crew].name))
                }
                None => Aside::Stop.row(free, setup.start, format!("{name} is stopped")),
            }),
            (previous.is_none() && free > self.plant.now())
                .then(|| Aside::Stop.row(self.plant.now(), free, format!("{name} is not available"))),
        ]
    }
}
