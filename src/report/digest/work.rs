//! What each machine does, in order.

use super::{Aside, Digest, Row, Subject, Table, Value};
use crate::plant::MachineId;
use crate::schedule::RunId;
use crate::wording::{count, some_of};

/// Shares of a machine's working time up to the makespan, in whole percent.
pub struct Utilisation {
    pub producing: f64,
    pub setups: f64,
    pub idle: f64,
}

impl Digest<'_> {
    /// Of [`Self::run_row`].
    pub(super) fn run_headings(&self) -> Vec<&'static str> {
        let order = self.has_orders.then_some("Order");
        ["Start", "End"].into_iter().chain(order).chain(["Product", "Volume", "Technology"]).collect()
    }

    pub(super) fn run_row(&self, id: RunId) -> Row {
        let run = self.run(id);
        let mut cells = vec![Value::Moment(run.start), Value::Moment(run.end)];
        cells.extend(self.order_cells(run.order));
        cells.extend([Value::Number(self.report.volume(run)), self.telling_tech(run.tech).map(Value::name).into()]);
        let is_late = self.past_due(run.order, run.end).is_some();
        Row { subject: Subject::Order { order: run.order, is_late }, cells }
    }

    /// The machine's runs, setups and downtime. Columns that stay empty are still there.
    pub fn work_list(&self, machine: MachineId) -> Table {
        let mut rows = Vec::new();
        let available = self.plant.rules.available[machine];
        let visits = self.schedule.visits(machine);
        rows.extend(
            (available > 0.0 && !visits.is_empty()).then(|| Aside::Stop.row(0.0, available, "not available".into())),
        );
        let downtime = self.plant.rules.calendar[machine].downtime();
        let mut downtime = downtime.iter().skip_while(|stop| stop.end <= available).peekable();
        let mut add = |start: f64, row: Row| {
            while let Some(stop) = downtime.next_if(|stop| stop.start < start) {
                rows.push(Aside::Stop.row(stop.start, stop.end, "down".into()));
            }
            rows.push(row);
        };
        for visit in visits {
            let run = self.run(visit.run);
            if let Some(setup) = visit.setup {
                let (what, work) = (self.changeover(setup.from, run.tech), self.times.duration(setup.work));
                add(setup.start, Aside::Setup.row(setup.start, setup.end, format!("setup {what}, {work}")));
            }
            let mut row = self.run_row(visit.run);
            row.cells.push(Value::prose(self.run_notes(visit.run, Some(machine)).join("; ")));
            add(run.start, row);
        }
        Table::new([self.run_headings(), vec!["Notes"]].concat(), rows)
    }

    /// What else there is to know of a run. A reader at `machine` is also told of the others that it holds.
    pub fn run_notes(&self, id: RunId, machine: Option<MachineId>) -> Vec<String> {
        let run = self.run(id);
        let mut notes = Vec::new();
        notes.extend(run.is_pass_through().then(|| "pass-through".into()));
        let held = &self.plant.techs[run.tech].machines;
        if machine.is_some() && held.len() > 1 {
            let others: Vec<_> = held.iter().filter(|&&other| Some(other) != machine).collect();
            let names = others.into_iter().map(|&other| self.plant.machines[other].name.to_string());
            notes.push(format!("with {}", some_of(names, 4)));
        }
        match run.pauses(self.plant)[..] {
            [] => {}
            [pause] => {
                let [start, end] = [pause.start, pause.end].map(|time| self.times.moment_after(run.start, time));
                notes.push(format!("pauses {start} to {end}"));
            }
            ref pauses => {
                let total = self.times.duration(pauses.iter().map(|pause| pause.length()).sum());
                notes.push(format!("{}, {total} in all", count(pauses.len(), "pause")));
            }
        }
        notes.extend(self.past_due(run.order, run.end).map(|late| format!("{} late", self.times.duration(late))));
        notes
    }

    /// `None` for a machine that has no work.
    pub fn utilisation(&self, machine: MachineId) -> Option<Utilisation> {
        let (plant, visits) = (self.plant, self.schedule.visits(machine));
        let whole =
            plant.rules.calendar[machine].work_between(plant.rules.available[machine], self.schedule.makespan());
        let percent = |time: f64| (100.0 * time / whole).round().clamp(0.0, 100.0) + 0.0;
        let producing: f64 = visits.iter().map(|visit| self.run(visit.run).work(plant)).sum();
        let setups: f64 = visits.iter().filter_map(|visit| Some(visit.setup?.work)).sum();
        (!visits.is_empty() && whole > 0.0).then(|| Utilisation {
            producing: percent(producing),
            setups: percent(setups),
            idle: percent(whole - producing - setups),
        })
    }

    /// "12 runs, 84% utilisation, 8% setups, 8% idle"
    pub fn load_text(&self, machine: MachineId) -> String {
        let runs = self.schedule.visits(machine).len();
        match self.utilisation(machine) {
            Some(Utilisation { producing, setups, idle }) => {
                format!("{}, {producing}% utilisation, {setups}% setups, {idle}% idle", count(runs, "run"))
            }
            None if runs == 0 => "not used".into(),
            None => count(runs, "run"),
        }
    }

    /// "A-17 (Cola) at Mon 4 Jan 06:00, then A-18 (Cola)"
    pub fn next_text(&self, machine: MachineId) -> Option<String> {
        let mut runs = self.schedule.visits(machine).iter().map(|visit| self.run(visit.run));
        let first = runs.next()?;
        let then = runs.next().map(|run| format!(", then {}", self.order_label(run.order))).unwrap_or_default();
        Some(format!("{} at {}{then}", self.order_label(first.order), self.times.moment(first.start)))
    }
}
