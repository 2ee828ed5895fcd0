//! The figures and sentences that the views share.

use super::table::{Align, Table};
use super::{Grounds, Report};
use crate::plant::{MachineId, Name, Rules, TechId};
use crate::schedule::{Run, RunId, Setup};
use crate::wording::{count, number};

/// Something that occupies a machine, or keeps it from working.
#[derive(Debug, Clone, Copy)]
pub enum Activity {
    Unavailable { until: f64 },
    Setup { setup: Setup, to: TechId },
    Run(RunId),
}

impl Report {
    /// The share of the makespan that a better schedule could save at most.
    pub(super) fn gap(&self) -> f64 {
        self.verdict.gap(crate::Objective::Makespan, &self.schedule)
    }

    pub(super) fn tech_name(&self, tech: TechId) -> &Name {
        &self.plant.techs[tech].name
    }

    pub(super) fn volume(&self, run: &Run) -> f64 {
        self.plant.techs[run.tech].rate * run.work(&self.plant)
    }

    /// What a machine is set for.
    pub(super) fn state_name(&self, state: Option<TechId>) -> Name {
        state.map_or_else(|| Name::new("clean"), |tech| self.tech_name(tech).clone())
    }

    pub(super) fn machine_names(&self, tech: TechId) -> impl Iterator<Item = &Name> {
        self.plant.techs[tech].machines.iter().map(|&machine| &self.plant.machines[machine].name)
    }

    pub(super) fn machine_list(&self, tech: TechId) -> String {
        self.machine_names(tech).map(Name::to_string).collect::<Vec<_>>().join(" + ")
    }

    pub(super) fn activities(&self, machine: MachineId) -> Vec<Activity> {
        // Initial setups are in the schedule, and windows go with the products. The others leave no trace.
        let Rules { available, initial: _, window: _, may_split: _, min_volume: _, .. } = &self.plant.rules;
        let mut activities = Vec::new();
        if available[machine] > 0.0 {
            activities.push(Activity::Unavailable { until: available[machine] });
        }
        for job in self.schedule.visits(machine) {
            activities.extend(job.setup.map(|setup| Activity::Setup { setup, to: self.schedule.runs()[job.run].tech }));
            activities.push(Activity::Run(job.run));
        }
        activities
    }

    pub(super) fn span(&self, activity: Activity) -> (f64, f64) {
        match activity {
            Activity::Unavailable { until } => (0.0, until),
            Activity::Setup { setup, .. } => (setup.start, setup.end),
            Activity::Run(id) => (self.schedule.runs()[id].start, self.schedule.runs()[id].end),
        }
    }

    /// Where a chart ends: at the makespan, or at a deadline not far beyond it.
    pub(super) fn horizon(&self) -> f64 {
        self.deadlines(1.5 * self.makespan()).last().map_or(0.0, |last| last.0).max(self.makespan())
    }

    /// The deadlines that fall within `horizon`, in order, with their products.
    pub(super) fn deadlines(&self, horizon: f64) -> Vec<(f64, &Name)> {
        let all = self
            .plant
            .orders
            .iter()
            .zip(&self.plant.rules.window)
            .map(|(product, window)| (window.deadline, &product.name));
        let mut deadlines: Vec<_> = all.filter(|&(deadline, _)| deadline <= horizon).collect();
        deadlines.sort_by(|a, b| a.0.total_cmp(&b.0));
        deadlines
    }

    pub(super) fn subtitle(&self) -> String {
        let mode = if self.plant.preemptive { "preemptive" } else { "non-preemptive" };
        format!(
            "{} on {}, {mode}",
            count(self.plant.products.len(), "product"),
            count(self.plant.machines.len(), "machine")
        )
    }

    /// The status in a word or two, and what it means.
    pub(super) fn verdict(&self) -> (&'static str, String) {
        match self.verdict.grounds {
            Grounds::BoundMet => ("Optimal", "proved, as the makespan meets the lower bound".into()),
            Grounds::SolverClaim => {
                ("Optimal", "the solver's claim, for a model that leaves out no shorter schedule".into())
            }
            Grounds::RestrictedBound(choice) => (
                "Model-optimal",
                format!("proved the best with {}; more may allow a better schedule", choice.restriction()),
            ),
            Grounds::RestrictedClaim(choice) => (
                "Model-optimal",
                format!(
                    "the solver says it is the best with {}; more may allow a shorter schedule",
                    choice.restriction()
                ),
            ),
            Grounds::None => ("Feasible", "a valid schedule; a shorter one may exist".into()),
        }
    }

    pub(super) fn gap_text(&self) -> String {
        // Rounded up, so that an open gap never reads as closed.
        let hundredths = (self.gap() * 1e4 - 0.011).ceil().max(0.0);
        format!("gap {}%", number(hundredths / 100.0))
    }

    /// How many setups there are on `machines`, and their total time.
    pub(super) fn setup_total(&self, machines: impl Iterator<Item = MachineId>) -> (usize, f64) {
        let setups = machines.flat_map(|machine| self.schedule.visits(machine)).filter_map(|job| job.setup);
        setups.fold((0, 0.0), |(count, time), setup| (count + 1, time + (setup.end - setup.start)))
    }

    /// The shares of the makespan in which the machine produces, changes over and does neither.
    pub(super) fn utilisation(&self, machine: MachineId) -> String {
        let jobs = self.schedule.visits(machine);
        if jobs.is_empty() || self.makespan() <= 0.0 {
            return "not used".into();
        }
        let percent = |time: f64| (100.0 * time / self.makespan()).round().clamp(0.0, 100.0) + 0.0;
        let producing: f64 = jobs.iter().map(|job| self.schedule.runs()[job.run].length()).sum();
        let changing = self.setup_total([machine].into_iter()).1;
        let unavailable = self.plant.rules.available[machine];
        let idle = self.makespan() - producing - changing - unavailable;
        let blocked =
            if unavailable > 0.0 { format!(", {}% unavailable", percent(unavailable)) } else { String::new() };
        format!("{}% utilisation, {}% setups, {}% idle{blocked}", percent(producing), percent(changing), percent(idle))
    }

    /// A row of a work list.
    pub(super) fn activity_row(&self, activity: Activity) -> Vec<String> {
        let (what, product, volume) = match activity {
            Activity::Unavailable { .. } => ("not available".into(), String::new(), String::new()),
            Activity::Setup { setup, to } => (
                format!("setup {} -> {}", self.state_name(setup.from), self.tech_name(to)),
                String::new(),
                String::new(),
            ),
            Activity::Run(id) => {
                let run = &self.schedule.runs()[id];
                let what = format!(
                    "{}{}",
                    self.tech_name(run.tech),
                    if run.is_pass_through() { " (pass-through)" } else { "" }
                );
                (what, self.plant.product_of(run.tech).name.to_string(), number(self.volume(run)))
            }
        };
        let (start, end) = self.span(activity);
        vec![number(start), number(end), what, product, volume]
    }

    pub(super) fn work_list(&self, machine: MachineId) -> Table {
        use Align::{Left, Right};
        let columns = vec![("Start", Right), ("End", Right), ("Work", Left), ("Product", Left), ("Volume", Right)];
        Table {
            columns,
            rows: self.activities(machine).into_iter().map(|activity| self.activity_row(activity)).collect(),
        }
    }

    pub(super) fn product_table(&self) -> Table {
        use Align::{Left, Right};
        let mut runs_of = vec![Vec::new(); self.plant.products.len()];
        self.schedule.runs().iter().for_each(|run| runs_of[self.plant.techs[run.tech].product.index()].push(run));
        let products = self.plant.products.iter().zip(&self.plant.rules.window).zip(runs_of);
        let rows = products.map(|((product, window), runs)| {
            let made = runs.iter().map(|run| self.volume(run)).sum();
            let done = runs.iter().filter(|run| !run.is_pass_through()).map(|run| run.end).reduce(f64::max);
            let used =
                product.techs.iter().filter(|&&tech| runs.iter().any(|run| run.tech == tech && !run.is_pass_through()));
            let optional = |time: Option<f64>| time.map(number).unwrap_or_default();
            vec![
                product.name.to_string(),
                number(made),
                number(product.volume),
                optional(Some(window.release).filter(|&time| time > 0.0)),
                optional(done),
                optional(Some(window.deadline).filter(|time| time.is_finite())),
                used.map(|&tech| self.tech_name(tech).to_string()).collect::<Vec<_>>().join(", "),
            ]
        });
        let numbers = ["Made", "Required", "Release", "Done at", "Deadline"].map(|heading| (heading, Right));
        let columns = [&[("Product", Left)], &numbers[..], &[("Technologies", Left)]].concat();
        Table { columns, rows: rows.collect() }.without_empty_columns()
    }
}

/// Round times for an axis from 0 to `horizon`, at most `most` steps.
pub fn ticks(horizon: f64, most: usize) -> Vec<f64> {
    let rough = horizon / most.max(1) as f64;
    if !rough.is_normal() {
        return vec![0.0];
    }
    let decade = 10_f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade).find(|&step| step >= rough).unwrap_or(10.0 * decade);
    (0..=most).map(|index| index as f64 * step).take_while(|&time| time <= horizon * (1.0 + 1e-9)).collect()
}
