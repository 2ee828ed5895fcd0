//! What each machine does, in order.

use super::{Aside, Digest, Row, Subject, Table, Value};
use crate::plant::MachineId;
use crate::schedule::{RunId, Setup};
use crate::wording::{count, some_of};

/// Shares of a machine's working time up to the makespan, in whole percent.
struct Utilisation {
    producing: f64,
    setups: f64,
    idle: f64,
}

/// Of a machine or a resource.
pub struct WorkList {
    pub name: String,
    pub load: String,
    /// Of its working time, for runs and for setups.
    pub percentages: Option<(f64, f64)>,
    /// `None` if it has no work.
    pub next: Option<String>,
    pub table: Table,
}

impl Digest<'_> {
    /// The machines', and then the resources'.
    pub fn work_lists(&self) -> impl Iterator<Item = WorkList> {
        let machines = self.plant.machines.iter_enumerated().map(|(id, machine)| WorkList {
            name: machine.name.to_string(),
            load: self.load_text(id),
            percentages: self.utilisation(id).map(|shares| (shares.producing, shares.setups)),
            next: self.next_text(id),
            table: self.work_list(id).without_empty_columns(),
        });
        machines.chain(self.plant.resources.indices().map(|id| self.work_list_of_crew(id)))
    }

    /// Of [`Self::run_row`].
    pub(super) fn run_headings(&self) -> Vec<&'static str> {
        let order = self.has_orders.then_some("Order");
        ["Start", "End"].into_iter().chain(order).chain(["Product", "Step", "Volume", "Technology"]).collect()
    }

    pub(super) fn run_row(&self, id: RunId) -> Row {
        let run = self.run(id);
        let mut cells = vec![Value::Moment(run.start), Value::Moment(run.end)];
        cells.extend(self.order_cells(run.order));
        cells.push(self.step_name(id).map(Value::name).into());
        cells.extend([Value::Number(self.report.volume(run)), self.telling_tech(run.tech).map(Value::name).into()]);
        let is_late = self.run_late_by(id).is_some();
        Row { subject: Subject::Order { order: run.order, is_late }, cells }
    }

    /// The machine's runs, setups and downtime. Columns that stay empty are still there.
    pub fn work_list(&self, machine: MachineId) -> Table {
        let mut rows = Vec::new();
        let available = self.plant.rules.available[machine];
        let visits = self.schedule.visits(machine);
        rows.extend(
            (available > self.plant.now() && !visits.is_empty())
                .then(|| Aside::Stop.row(self.plant.now(), available, "not available".into())),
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
                let crew = self.plant.rules.crew[machine].iter().map(|need| &self.plant.resources[need.resource].name);
                let crew: String = crew.map(|name| format!(", with {name}")).collect();
                let what = format!("setup {}{crew}", self.setup_text(setup, visit.run));
                add(setup.start, Aside::Setup.row(setup.start, setup.end, what));
            }
            let mut row = self.run_row(visit.run);
            row.cells.push(Value::prose(self.list_notes(visit.run, Some(machine))));
            add(run.start, row);
        }
        Table::new([self.run_headings(), vec!["Notes"]].concat(), rows)
    }

    /// "Cola -> Water, 2 h"
    pub(super) fn setup_text(&self, setup: Setup, run: RunId) -> String {
        format!("{}, {}", self.changeover(setup.from, self.run(run).tech), self.times.duration(setup.work))
    }

    /// The order's note, and then the run's.
    pub(super) fn list_notes(&self, id: RunId, machine: Option<MachineId>) -> String {
        let note = self.plant.orders[self.run(id).order].note.iter().map(ToString::to_string);
        note.chain(self.run_notes(id, machine)).collect::<Vec<_>>().join("; ")
    }

    /// What else there is to know of a run. A reader at `machine` is also told of the others that it holds.
    pub fn run_notes(&self, id: RunId, machine: Option<MachineId>) -> Vec<String> {
        let run = self.run(id);
        let mut notes = Vec::new();
        notes.extend(self.change_note(id));
        notes.extend(run.is_pass_through().then(|| "pass-through".into()));
        let held = &self.plant.techs[run.tech].machines;
        if machine.is_some() && held.len() > 1 {
            let others: Vec<_> = held.iter().filter(|&&other| Some(other) != machine).collect();
            let names = others.into_iter().map(|&other| self.plant.machines[other].name.to_string());
            notes.push(format!("with {}", some_of(names, 4)));
        }
        let needs = self.need_names(run.tech);
        notes.extend((needs.len() > 0).then(|| format!("needs {}", some_of(needs, 4))));
        notes.extend(self.is_pinned(id).then(|| "pinned".into()));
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
        notes.extend(self.run_late_by(id).map(|late| format!("{} late", self.times.duration(late))));
        notes
    }

    /// `None` for a machine that has no work.
    fn utilisation(&self, machine: MachineId) -> Option<Utilisation> {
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
